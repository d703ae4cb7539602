// The dispatches of one time step:   for each stage: ghosts → halos → the scheme, band by band
// A step's first dispatch also picks its time step.

import { ghostInvocations, ghostKernel } from '../../shaders/boundaries.js';
import { copyKernel } from '../../shaders/copy.js';
import { finiteVolumeKernel } from '../../shaders/schemes/finite-volume.js';
import { fusedKernel } from '../../shaders/schemes/fused.js';
import type { ShaderContext, Stage } from '../../shaders/prelude.js';
import { startBinding } from '../../shaders/schemes/stage.js';
import { stripCount } from '../../shaders/schemes/strips.js';
import { assemblyInvocations, assemblyKernel, cornerKernel } from '../../shaders/schemes/two-pass.js';
import { GHOSTS } from '../model/grid.js';
import { SCHEMES } from '../model/schemes.js';
import type { Band, BandedState } from './banded-state.js';
import type { BufferPool } from './buffers.js';
import type { DeviceClock } from './device-clock.js';
import { VECTOR_BYTES } from './layout.js';
import { compile, type Dispatch, type Launcher } from './pipeline.js';
import type { Launch } from './tuning.js';

const MOST_CELLS_WITHOUT_GHOST_PASS = 2 ** 16;

export interface StepResources {
  readonly pool: BufferPool;
  readonly context: ShaderContext;
  readonly state: BandedState;
  readonly clock: DeviceClock;
  /** For the two-pass kernel. */
  readonly corners?: GPUBuffer;
}

export interface StepPlan {
  readonly launch: Launch;
  /** The step that starts from each copy of the state. It ends in the next entry's copy. */
  readonly steps: readonly (readonly Dispatch[])[];
}

export async function planSteps(resources: StepResources, launch: Launch): Promise<StepPlan> {
  const { pool, state, clock } = resources;
  const { tuning } = launch;
  const corners = launch.kernel === 'two-pass' ? resources.corners : undefined;
  const { problem } = resources.context;
  const { nx, ny } = problem.grid;
  const findsGhosts =
    corners !== undefined && state.bands.length === 1 && nx * ny <= MOST_CELLS_WITHOUT_GHOST_PASS;
  const context = { ...resources.context, tuning, findsGhosts };
  const scheme = SCHEMES[problem.scheme];
  const cornerPasses = new Map<boolean, Promise<Launcher>>();

  /** Compiles a stage, and gives what lists its dispatches for any copies of the state. */
  async function planStage(stage: Stage): Promise<(from: number, to: number, start?: number) => Dispatch[]> {
    const staged = { ...context, stage };
    // The stages share a corner pass, unless the second one's differs.
    const isOwn = stage === 'corrector' && (findsGhosts || 'start' in startBinding(staged));
    const tick = findsGhosts && !isOwn ? clock.tick : undefined;
    if (corners && !cornerPasses.has(isOwn))
      cornerPasses.set(isOwn, compile(pool, cornerKernel(staged, tick)));
    const cellKernel =
      scheme.family === 'face'
        ? finiteVolumeKernel(staged, scheme.reconstructs)
        : corners
          ? assemblyKernel(staged)
          : fusedKernel(staged);
    const [cornerPass, cellPass] = await Promise.all([cornerPasses.get(isOwn), compile(pool, cellKernel)]);
    return (from, to, start = to) =>
      state.bands.flatMap(({ uniform, copies, rows }) => {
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
      });
  }

  const stages: Stage[] =
    problem.integrator === 'rk2' ? ['predictor', 'corrector'] : [corners ? 'in-place' : 'forward'];
  const [opening, ghosts, first, second] = await Promise.all([
    findsGhosts ? undefined : planGhosts(resources, true),
    findsGhosts || stages.length === 1 ? undefined : planGhosts(resources, false),
    ...stages.map(planStage),
  ]);
  // Heun's first stage goes to the last copy, and one-pass steps take turns with the others.
  const last = state.bands[0].copies.length - 1;
  const turns = corners ? 1 : stages.length > 1 ? last : 2;
  const steps = Array.from({ length: turns }, (_, from) => {
    const to = (from + 1) % turns;
    return [
      ...(opening?.[from] ?? []),
      ...(stages.length > 1
        ? [...first(from, last), ...(ghosts?.[last] ?? []), ...second(last, to, from)]
        : first(from, to)),
    ];
  });
  return { launch, steps };
}

/** For each copy of the state, what brings its ghosts up to date. */
export async function planGhosts(
  { pool, context, state, clock }: StepResources,
  startsStep: boolean,
): Promise<Dispatch[][]> {
  const { problem } = context;
  const { bands } = state;
  const vectors = (GHOSTS * state.rowBytes) / VECTOR_BYTES;
  const [first, fill, copy] = await Promise.all([
    compile(pool, ghostKernel(context, startsStep ? clock.tick : undefined)),
    ...(bands.length > 1 ? [ghostKernel(context), copyKernel(vectors, 64)] : []).map((kernel) =>
      compile(pool, kernel),
    ),
  ]);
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
    const sides = bands.map(({ uniform, copies, rows }, n) =>
      (n === 0 ? first : fill)(
        { band: uniform, clock: clock.buffer, state: copies[which] },
        ghostInvocations(problem.grid.nx, rows),
      ),
    );
    return [...sides, ...halos];
  });
}
