// A trial of another launch on a run's own state, for the tuner.

import { UnphysicalStateError } from '../model/messages/errors.js';
import { copiesIn } from '../model/stepping/routes.js';
import { BufferPool } from './device/buffers.js';
import type { StepResources } from './plans/resources.js';
import { planSteps, type StepPlan } from './plans/step.js';
import { kernelRoutes } from './state/layout.js';
import type { Launch } from './tuning/tuning.js';

export interface Rehearsal<T> {
  /** It can be used only if the run has room for its kernel. */
  readonly rival: StepPlan;
  /** Under the present plan, and under the rival. */
  readonly results: T[];
}

/** The run itself will meet a fault, and report it then. */
function ignoreFault(error: unknown): void {
  if (!(error instanceof UnphysicalStateError)) throw error;
}

/** Does `work` under both plans, each from the present state, and returns to that state. Gives nothing without the memory, or after a fault. */
export async function rehearse<T>(
  run: { plan: StepPlan; use(plan: StepPlan): void },
  resources: StepResources,
  launch: Launch,
  work: () => Promise<T>,
): Promise<Rehearsal<T> | undefined> {
  const { pool, state, layers, crossings = [], clock, context } = resources;
  const { plan } = run;
  const scratch = new BufferPool(pool.device);
  const resetClock = clock.mark();
  const giveBack = state.borrowCopies(scratch, copiesIn(kernelRoutes(context.problem, launch.kernel)));
  const results: T[] = [];
  try {
    const live = (): GPUBuffer[] =>
      [state, ...Object.values(layers)].flatMap((part) => part!.buffersOf(part!.current)).concat(crossings);
    const saved = live().map(({ size }) => scratch.create('saved state', size));
    const lacksMemory = await scratch.check().catch(() => true);
    if (lacksMemory) return undefined;
    const rival = await planSteps(resources, launch);
    state.transfer(live(), saved);
    for (const each of [plan, rival]) {
      run.use(each);
      await work().then((result) => results.push(result), ignoreFault);
      state.current = 0;
      state.transfer(saved, live());
      resetClock();
    }
    return results.length === 2 ? { rival, results } : undefined;
  } finally {
    run.plan = plan;
    giveBack();
    scratch.destroy();
  }
}
