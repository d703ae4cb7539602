// The dispatches of one time step:   ghosts and Δt → stage → (ghosts → stage)… → dye → statistics

import { correctsInSweep } from '../../../shaders/schemes/fourth-order/passes.js';
import type { Route } from '../../model/stepping/routes.js';
import { needs } from '../../model/terms.js';
import type { Dispatch } from '../device/pipeline.js';
import { kernelRoutes } from '../state/layout.js';
import type { Launch } from '../tuning/tuning.js';
import { planGhosts } from './ghosts.js';
import { planLayers } from './layers.js';
import type { StepResources } from './resources.js';
import { planStage } from './stages.js';

const MOST_CELLS_WITHOUT_GHOST_PASS = 2 ** 16;

export interface StepPlan {
  readonly launch: Launch;
  readonly routes: readonly (readonly Route[])[];
  /** From each copy of the state, an even step and an odd one. They end in the next entry's copy. */
  readonly steps: readonly (readonly (readonly Dispatch[])[])[];
}

/** Whether the corner pass can stand in for the ghost pass. It then starts the step, and so must come first and cannot know Δt. */
function findsOwnGhosts({ corners, state, sides, context: { problem } }: StepResources): boolean {
  const isSmall =
    state.bands.length === 1 && problem.grid.nx * problem.grid.ny <= MOST_CELLS_WITHOUT_GHOST_PASS;
  return corners !== undefined && isSmall && !sides && !problem.solid && !needs(problem, 'readsClock');
}

export async function planSteps(all: StepResources, launch: Launch): Promise<StepPlan> {
  const resources = launch.kernel === 'two-pass' ? all : { ...all, corners: undefined };
  const { corners } = resources;
  const findsGhosts = findsOwnGhosts(resources);
  const { tuning } = launch;
  const context = {
    ...all.context,
    tuning,
    findsGhosts,
    correctsInSweep: correctsInSweep(all.context.problem, tuning),
  };
  const routes = kernelRoutes(context.problem, corners ? 'two-pass' : 'fused');
  const [ghosts, stages, layers] = await Promise.all([
    findsGhosts ? [] : Promise.all(routes[0].map((_, stage) => planGhosts(resources, stage))),
    Promise.all(routes[0].map((route, stage) => planStage(resources, { ...context, stage, route }))),
    planLayers(resources, context),
  ]);
  const steps = routes.map((ofStep) => {
    const flow = ofStep.flatMap((route, n) => [...(ghosts[n]?.[route.from] ?? []), ...stages[n](route)]);
    return [false, true].map((isOdd) => layers(flow, ofStep.at(-1)!.to, isOdd));
  });
  return { launch, routes, steps };
}
