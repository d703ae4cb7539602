import { InputError } from '../../model/messages/errors.js';
import { dries, timeStepAt, type Problem } from '../../model/problem.js';
import { fastestWave, StateSampler } from '../../model/sampling.js';
import type { StartingState } from '../../model/state.js';

/** Roughly how many steps lie before the end, from the waves in the middle row of the initial state. */
export function expectedSteps(problem: Problem, { bed, clock }: StartingState, stepLimit?: number): number {
  if (stepLimit !== undefined) return stepLimit - clock.steps;
  // The water may be yet to come.
  if (dries(problem)) return Infinity;
  const { nx, ny } = problem.grid;
  let fastest: number;
  try {
    fastest = fastestWave(problem, new StateSampler(problem, bed).row, ny >> 1, ny);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The set-up will name the first cell that is wrong.
    return 0;
  }
  // That row can miss a blast, but few runs end before their fastest wave has crossed the grid.
  return Math.max((problem.endTime - clock.time) / timeStepAt(problem, fastest) || 0, nx, ny);
}
