// The dispatches of the scheme itself, band by band.

import type { Kernel } from '../../../shaders/kernel.js';
import { finiteVolumeKernel } from '../../../shaders/schemes/finite-volume.js';
import { earlyPasses } from '../../../shaders/schemes/fourth-order/passes.js';
import { fusedKernel } from '../../../shaders/schemes/fused.js';
import type { Route, SchemeContext, StageContext } from '../../../shaders/schemes/stage.js';
import { stripCount } from '../../../shaders/schemes/strips.js';
import { assemblyInvocations, assemblyKernel, cornerKernel } from '../../../shaders/schemes/two-pass.js';
import { SCHEMES } from '../../model/schemes.js';
import { compile, type Dispatch, type Launcher } from '../device/pipeline.js';
import type { StepResources } from './resources.js';

/** For a route with the same shape as the one that it was made for. */
export type StagePlan = (route: Route) => Dispatch[];

/** With `corners` among the resources, a stage has two passes. */
export function planStages(
  { pool, state, clock, corners, flows, scratch }: StepResources,
  context: SchemeContext,
  routes: readonly Route[],
): Promise<StagePlan[]> {
  const { problem, tuning, findsGhosts } = context;
  const { nx } = problem.grid;
  const cornerPasses = new Map<string, Promise<Launcher>>();

  const early = Promise.all(
    earlyPasses(context).map(async (pass) => ({ pass, launch: await compile(pool, pass) })),
  );

  /** The stages share one, unless the first also starts the step or the second reads more. */
  function cornerPassOf(staged: StageContext): Promise<Launcher> {
    const kernel = cornerKernel(staged, findsGhosts && staged.stage === 0 ? clock.tick : undefined);
    if (!cornerPasses.has(kernel.code)) cornerPasses.set(kernel.code, compile(pool, kernel));
    return cornerPasses.get(kernel.code)!;
  }

  function cellKernelOf(staged: StageContext): Kernel {
    const scheme = SCHEMES[problem.scheme];
    switch (scheme.family) {
      case 'corner':
        return corners ? assemblyKernel(staged) : fusedKernel(staged);
      case 'face':
        return finiteVolumeKernel(staged, scheme.reconstructs);
    }
  }

  async function planStage(route: Route, stage: number): Promise<StagePlan> {
    const staged = { ...context, stage, route };
    const [passes, cornerPass, cellPass] = await Promise.all([
      early,
      corners && cornerPassOf(staged),
      compile(pool, cellKernelOf(staged)),
    ]);
    return ({ start, from, to }) =>
      state.bands.flatMap(({ uniform, copies, rows }, n) => {
        const buffers = {
          band: uniform,
          clock: clock.buffer,
          ...scratch,
          corners,
          flows: flows?.bands[n].copies[0],
          state: copies[from],
          next: copies[to],
          start: copies[start],
        };
        const first = passes.map(({ pass, launch }) => launch(buffers, pass.invocations(rows)));
        if (!cornerPass) return [...first, cellPass(buffers, stripCount(tuning, nx, rows))];
        return [
          ...first,
          cornerPass(buffers, stripCount(tuning, nx, rows + 1)),
          cellPass(buffers, assemblyInvocations(context, rows)),
        ];
      });
  }

  return Promise.all(routes.map(planStage));
}
