// The dispatches of the scheme itself, band by band.

import type { Stage } from '../../../shaders/prelude.js';
import { finiteVolumeKernel } from '../../../shaders/schemes/finite-volume.js';
import { fusedKernel } from '../../../shaders/schemes/fused.js';
import { startBinding, type SchemeContext } from '../../../shaders/schemes/stage.js';
import { stripCount } from '../../../shaders/schemes/strips.js';
import { assemblyInvocations, assemblyKernel, cornerKernel } from '../../../shaders/schemes/two-pass.js';
import { SCHEMES } from '../../model/schemes.js';
import { compile, type Dispatch, type Launcher } from '../device/pipeline.js';
import type { StepResources } from './resources.js';

/** Between copies of the state. `start` is the one that the step began in. */
export type StagePlan = (from: number, to: number, start?: number) => Dispatch[];

/** With `corners` among the resources, a stage has two passes. */
export function planStages(
  { pool, state, clock, corners }: StepResources,
  context: SchemeContext,
  stages: readonly Stage[],
): Promise<StagePlan[]> {
  const { problem, tuning, findsGhosts } = context;
  const { nx } = problem.grid;
  const scheme = SCHEMES[problem.scheme];
  let shared: Promise<Launcher> | undefined;

  /** The stages share one, unless the first also starts the step or the second reads more. */
  function cornerPassOf(staged: SchemeContext): Promise<Launcher> {
    if (staged.stage === 'corrector' && (findsGhosts || 'start' in startBinding(staged)))
      return compile(pool, cornerKernel(staged));
    return (shared ??= compile(pool, cornerKernel(staged, findsGhosts ? clock.tick : undefined)));
  }

  async function planStage(stage: Stage): Promise<StagePlan> {
    const staged = { ...context, stage };
    const cellKernel =
      scheme.family === 'face'
        ? finiteVolumeKernel(staged, scheme.reconstructs)
        : (corners ? assemblyKernel : fusedKernel)(staged);
    const [cornerPass, cellPass] = await Promise.all([
      corners && cornerPassOf(staged),
      compile(pool, cellKernel),
    ]);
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

  return Promise.all(stages.map(planStage));
}
