// The dispatches of the scheme itself, band by band.

import { addedWaterPass, crossingsPass } from '../../../shaders/boundaries/crossings.js';
import type { Pass } from '../../../shaders/kernel.js';
import { finiteVolumeKernel } from '../../../shaders/schemes/finite-volume.js';
import { earlyPasses } from '../../../shaders/schemes/fourth-order/passes.js';
import { fusedKernel } from '../../../shaders/schemes/fused.js';
import type { StageContext } from '../../../shaders/schemes/stage.js';
import { assemblyKernel, cornerKernel } from '../../../shaders/schemes/two-pass.js';
import { nearPass } from '../../../shaders/weights/near-passes.js';
import { countedInStages, countsCrossings } from '../../model/boundaries/crossings.js';
import { SCHEMES } from '../../model/schemes.js';
import type { Route } from '../../model/stepping/routes.js';
import type { Dispatch } from '../device/pipeline.js';
import type { KernelName } from '../state/layout.js';
import { planPasses, type StepResources } from './resources.js';

/** The passes of one stage, in order. `tick` is for a corner pass that starts the step. */
export function stagePasses(context: StageContext, kernel: KernelName, tick: number): Pass[] {
  const { problem, findsGhosts, stage } = context;
  const scheme = SCHEMES[problem.scheme];

  // They read the stage's state, which the last pass may overwrite.
  const parts = [
    ...(problem.solid ? [nearPass(context)] : []),
    ...(countsCrossings(problem) ? [crossingsPass(context)] : []),
    ...(countedInStages(problem).length > 0 ? [addedWaterPass(context)] : []),
  ];
  switch (scheme.family) {
    case 'face':
      return [...parts, finiteVolumeKernel(context, scheme.reconstructs)];
    case 'corner':
      if (kernel === 'fused') return [...earlyPasses(context), ...parts, fusedKernel(context)];
      return [
        ...earlyPasses(context),
        cornerKernel(context, findsGhosts && stage === 0 ? tick : undefined),
        ...parts,
        assemblyKernel(context),
      ];
  }
}

/** With `corners` among the resources, the corners have a pass of their own. It is for any route of the same shape as the context's. */
export async function planStage(
  resources: StepResources,
  context: StageContext,
): Promise<(route: Route) => Dispatch[]> {
  const { state, corners, clock } = resources;
  const plan = await planPasses(
    resources,
    ...stagePasses(context, corners ? 'two-pass' : 'fused', clock.tick),
  );
  return ({ start, from, to }) =>
    plan(from, (n) => ({ next: state.bands[n].copies[to], start: state.bands[n].copies[start] }));
}
