// The dispatches of one time step:   time step → for each stage: ghosts → halos → the scheme, band by band

import { ghostInvocations, ghostKernel } from '../../shaders/boundaries.js';
import { copyKernel } from '../../shaders/copy.js';
import { finiteVolumeKernel } from '../../shaders/schemes/finite-volume.js';
import { fusedKernel } from '../../shaders/schemes/fused.js';
import type { Stage } from '../../shaders/prelude.js';
import { startBinding, type SchemeContext } from '../../shaders/schemes/stage.js';
import { stripCount } from '../../shaders/schemes/strips.js';
import { assemblyInvocations, assemblyKernel, cornerKernel } from '../../shaders/schemes/two-pass.js';
import { timeStepKernel } from '../../shaders/time-step.js';
import { GHOSTS } from '../model/grid.js';
import { SCHEMES } from '../model/schemes.js';
import type { Band, BandedState } from './banded-state.js';
import type { BufferPool } from './buffers.js';
import type { DeviceClock } from './device-clock.js';
import { VECTOR_BYTES } from './layout.js';
import { compile, type Dispatch, type Launcher } from './pipeline.js';

export interface StepResources {
  readonly pool: BufferPool;
  readonly context: SchemeContext;
  readonly state: BandedState;
  readonly clock: DeviceClock;
  /** Only for the two-pass kernel. */
  readonly corners?: GPUBuffer;
}

export interface StepPlan {
  /** The step that starts from each copy of the state. It ends in the next entry's copy. */
  readonly steps: readonly (readonly Dispatch[])[];
  /** Brings the ghosts of each copy up to date. */
  readonly ghosts: readonly (readonly Dispatch[])[];
}

export async function planSteps(resources: StepResources): Promise<StepPlan> {
  const { pool, context, state, clock, corners } = resources;
  const { problem, tuning } = context;
  const { nx } = problem.grid;
  const timeStep = await compile(pool, timeStepKernel(problem, clock.tick));
  const ghosts = await planGhosts(resources);
  const scheme = SCHEMES[problem.scheme];
  const cornerPasses = new Map<boolean, Promise<Launcher>>();

  /** Compiles a stage, and gives what lists its dispatches for any copies of the state. */
  async function planStage(stage: Stage): Promise<(from: number, to: number, start?: number) => Dispatch[]> {
    const staged = { ...context, stage };
    // The stages share a corner pass, unless the second one's differs.
    const isOwn = 'start' in startBinding(staged);
    if (corners && !cornerPasses.has(isOwn)) cornerPasses.set(isOwn, compile(pool, cornerKernel(staged)));
    const cellKernel =
      scheme.family === 'face'
        ? finiteVolumeKernel(staged, scheme.reconstructs)
        : corners
          ? assemblyKernel(staged)
          : fusedKernel(staged);
    const [cornerPass, cellPass] = await Promise.all([cornerPasses.get(isOwn), compile(pool, cellKernel)]);
    return (from, to, start = to) => [
      ...ghosts[from],
      ...state.bands.flatMap(({ uniform, copies, rows }) => {
        const buffers = {
          band: uniform,
          clock: clock.buffer,
          corners,
          state: copies[from],
          next: copies[to],
          start: copies[start],
        };
        if (!cornerPass) return [cellPass(buffers, stripCount(tuning, nx, rows))];
        return [
          cornerPass(buffers, stripCount(tuning, nx, rows + 1)),
          cellPass(buffers, assemblyInvocations(context, rows)),
        ];
      }),
    ];
  }

  const begin = timeStep({ clock: clock.buffer }, 1);
  if (problem.integrator === 'rk2') {
    const [predictor, corrector] = await Promise.all([planStage('predictor'), planStage('corrector')]);
    // The last copy is the predictor's, and the steps take turns with the others.
    const middle = ghosts.length - 1;
    const step = (from: number): Dispatch[] => [
      begin,
      ...predictor(from, middle),
      ...corrector(middle, (from + 1) % middle, from),
    ];
    return { ghosts, steps: Array.from({ length: middle }, (_, from) => step(from)) };
  }
  if (corners) return { ghosts, steps: [[begin, ...(await planStage('in-place'))(0, 0)]] };
  const forward = await planStage('forward');
  return { ghosts, steps: [0, 1].map((from) => [begin, ...forward(from, 1 - from)]) };
}

async function planGhosts({ pool, context, state }: StepResources): Promise<Dispatch[][]> {
  const { problem } = context;
  const { bands } = state;
  const fill = await compile(pool, ghostKernel(context));
  const vectors = (GHOSTS * state.rowBytes) / VECTOR_BYTES;
  const copy = await compile(pool, copyKernel(vectors, 64));
  const seams: [Band, Band][] = bands.slice(1).map((above, n) => [bands[n], above]);
  if (bands.length > 1 && problem.boundaries.top === 'periodic') seams.push([bands.at(-1)!, bands[0]]);

  return bands[0].copies.map((_, which) => {
    const rowsFrom = (band: Band, j: number): GPUBufferBinding => ({
      buffer: band.copies[which],
      offset: state.rowOffset(band, band.firstRow + j),
      size: GHOSTS * state.rowBytes,
    });
    const halos = seams.flatMap(([below, above]) => [
      copy({ state: rowsFrom(below, below.rows - GHOSTS), next: rowsFrom(above, -GHOSTS) }, vectors),
      copy({ state: rowsFrom(above, 0), next: rowsFrom(below, below.rows) }, vectors),
    ]);
    const sides = bands.map(({ uniform, copies, rows }) =>
      fill({ band: uniform, state: copies[which] }, ghostInvocations(problem.grid.nx, rows)),
    );
    return [...sides, ...halos];
  });
}
