// The dispatches of the scheme itself, band by band.

import { addedWaterPass, crossingsPass } from '../../../shaders/boundaries/crossings.js';
import { kernelSource, type Kernel, type Pass } from '../../../shaders/kernel.js';
import { finiteVolumeKernel } from '../../../shaders/schemes/finite-volume.js';
import { earlyPasses } from '../../../shaders/schemes/fourth-order/passes.js';
import { fusedKernel } from '../../../shaders/schemes/fused.js';
import type { SchemeContext, StageContext } from '../../../shaders/schemes/stage.js';
import { stripCount } from '../../../shaders/schemes/strips.js';
import { assemblyInvocations, assemblyKernel, cornerKernel } from '../../../shaders/schemes/two-pass.js';
import { nearPass } from '../../../shaders/weights/near-passes.js';
import { countedInStages, countsCrossings } from '../../model/boundaries/crossings.js';
import { SCHEMES } from '../../model/schemes.js';
import type { Route } from '../../model/stepping/routes.js';
import { compile, type Dispatch, type Launcher } from '../device/pipeline.js';
import type { KernelName } from '../state/layout.js';
import type { StepResources } from './resources.js';

/** For a route with the same shape as the one that it was made for. */
export type StagePlan = (route: Route) => Dispatch[];

/** The passes of one stage, in order. `tick` is for a corner pass that starts the step. */
export function stagePasses(context: StageContext, kernel: KernelName, tick: number): Pass[] {
  const { problem, tuning, findsGhosts, stage } = context;
  const scheme = SCHEMES[problem.scheme];
  const inStrips = (pass: Kernel, moreRows = 0): Pass => ({
    ...pass,
    invocations: (rows) => stripCount(tuning, problem.grid.nx, rows + moreRows),
  });
  // They read the stage's state, which the last pass may overwrite.
  const parts = [
    ...(problem.solid ? [nearPass(context)] : []),
    ...(countsCrossings(problem) ? [crossingsPass(context)] : []),
    ...(countedInStages(problem).length > 0 ? [addedWaterPass(context)] : []),
  ];
  switch (scheme.family) {
    case 'face':
      return [...parts, inStrips(finiteVolumeKernel(context, scheme.reconstructs))];
    case 'corner':
      if (kernel === 'fused') return [...earlyPasses(context), ...parts, inStrips(fusedKernel(context))];
      return [
        ...earlyPasses(context),
        inStrips(cornerKernel(context, findsGhosts && stage === 0 ? tick : undefined), 1),
        ...parts,
        { ...assemblyKernel(context), invocations: (rows) => assemblyInvocations(context, rows) },
      ];
  }
}

/** With `corners` among the resources, the corners have a pass of their own. */
export function planStages(
  { pool, state, clock, corners, flows, maps, scratch, crossings, layers, nearEntries }: StepResources,
  context: SchemeContext,
  routes: readonly Route[],
): Promise<StagePlan[]> {
  const compiled = new Map<string, Promise<Launcher>>();

  /** Stages share the passes that are the same. */
  function launcherOf(pass: Pass): Promise<Launcher> {
    const source = kernelSource(pass);
    if (!compiled.has(source)) compiled.set(source, compile(pool, pass));
    return compiled.get(source)!;
  }

  async function planStage(route: Route, stage: number): Promise<StagePlan> {
    const passes = stagePasses({ ...context, stage, route }, corners ? 'two-pass' : 'fused', clock.tick);
    const launchers = await Promise.all(passes.map(launcherOf));
    return ({ start, from, to }) =>
      state.bands.flatMap(({ uniform, copies, rows }, n) => {
        const buffers = {
          band: uniform,
          clock: clock.buffer,
          ...scratch,
          corners,
          crossings,
          flows: flows?.bands[n].copies[0],
          dye: layers.dye?.bands[n].copies[0],
          maps: maps[n],
          state: copies[from],
          next: copies[to],
          start: copies[start],
        };
        return passes.map((pass, k) => launchers[k](buffers, pass.invocations(rows, nearEntries[n])));
      });
  }

  return Promise.all(routes.map(planStage));
}
