// The dispatches of one time step:   ghosts and Δt → dye → first stage → ghosts → second stage → dye, greatest depth

import type { Stage } from '../../../shaders/prelude.js';
import type { Dispatch } from '../device/pipeline.js';
import type { Launch } from '../tuning/tuning.js';
import { planGhosts } from './ghosts.js';
import { planLayers } from './layers.js';
import type { StepResources } from './resources.js';
import { planStages } from './stages.js';

const MOST_CELLS_WITHOUT_GHOST_PASS = 2 ** 16;

export interface StepPlan {
  readonly launch: Launch;
  /** From each copy of the state, an even step and an odd one. They end in the next entry's copy. */
  readonly steps: readonly (readonly (readonly Dispatch[])[])[];
}

/** Whether the corner pass can stand in for the ghost pass. It then starts the step, and so cannot know Δt. */
function findsOwnGhosts({ corners, state, drives, context: { problem } }: StepResources): boolean {
  const isSmall =
    state.bands.length === 1 && problem.grid.nx * problem.grid.ny <= MOST_CELLS_WITHOUT_GHOST_PASS;
  return corners !== undefined && isSmall && !drives && problem.physics.manning === 0;
}

export async function planSteps(all: StepResources, launch: Launch): Promise<StepPlan> {
  const resources = launch.kernel === 'two-pass' ? all : { ...all, corners: undefined };
  const { state, corners } = resources;
  const findsGhosts = findsOwnGhosts(resources);
  const context = { ...resources.context, tuning: launch.tuning, findsGhosts };
  const stages: Stage[] =
    context.problem.integrator === 'rk2' ? ['predictor', 'corrector'] : [corners ? 'in-place' : 'forward'];
  const [opening, ghosts, [first, second], layers] = await Promise.all([
    findsGhosts ? undefined : planGhosts(resources, true),
    findsGhosts || stages.length === 1 ? undefined : planGhosts(resources, false),
    planStages(resources, context, stages),
    planLayers(resources, context),
  ]);
  // Heun's first stage goes to the last copy, and one-pass steps take turns with the others.
  const last = state.bands[0].copies.length - 1;
  const turns = corners ? 1 : stages.length > 1 ? last : 2;
  const steps = Array.from({ length: turns }, (_, from) => {
    const to = (from + 1) % turns;
    const flow = second
      ? [...first(from, last), ...(ghosts?.[last] ?? []), ...second(last, to, from)]
      : first(from, to);
    const start = opening?.[from] ?? flow.splice(0, 1);
    return [false, true].map((isOdd) => [
      ...start,
      ...layers.before(from, isOdd),
      ...flow,
      ...layers.after(to, isOdd),
    ]);
  });
  return { launch, steps };
}
