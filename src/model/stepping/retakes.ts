// A step that leaves an unphysical state is taken again with more caution, which is a factor on Δt.

import { sensesShocks, type Problem } from '../problem.js';
import { SCHEMES } from '../schemes.js';
import type { Retakes } from '../state.js';

/** A failed step multiplies the caution by `afterFault`, and a good one by `afterStep`, up to 1. Below `least` the run fails. */
export const CAUTION = { afterFault: 1 / 2, afterStep: 1.05, least: 1 / 64 } as const;

/**
 * Under this caution, the alarm of `gf4` also heeds the change of a gas's density. Its wide stencil would otherwise empty the
 * cells ahead of a sharp contact of 1000:1 at any Δt. A contact of 100:1 does not take the caution so low.
 */
export const DENSITY_ALARM_CAUTION = 1 / 20;

export const NO_RETAKES: Retakes = { caution: 1, count: 0 };

export interface TakenStep {
  readonly dt: number;
  readonly caution: number;
}

export function retakesSteps(problem: Problem): boolean {
  return SCHEMES[problem.scheme].retakes === true && problem.dt === undefined && sensesShocks(problem);
}

/** Whether a step that failed with this caution gets another try. */
export function isRetaken(problem: Problem, caution: number): boolean {
  return retakesSteps(problem) && caution * CAUTION.afterFault >= CAUTION.least;
}
