// A step that leaves an unphysical state is taken again with a smaller step factor, which multiplies Δt.

import { accelerates, sensesShocks, type Problem } from '../problem.js';
import { SCHEMES } from '../schemes.js';
import type { Retakes } from '../state.js';

/** A failed step multiplies the step factor by `afterFault`, and a good one by `afterStep`, up to 1. Below `least` the run fails. */
export const STEP_FACTOR = { afterFault: 1 / 2, afterStep: 1.05, least: 1 / 64 } as const;

/**
 * Under this step factor θ = 1 at every corner. Without that, no Δt keeps the density positive ahead of a sharp contact of
 * 1000:1 under `gf4`, or in some supersonic starts under `gf2`.
 */
export const FIRST_ORDER_STEP_FACTOR = 1 / 16;

/** The sensors of `gf4` are multiplied by min(1, this/κ). With a quarter, slow shocks are noisy. */
export const FOURTH_ORDER_SENSOR_GAIN = 1 / 2;

/**
 * The term `coldGas` gives up the total energy to keep the pressure positive. Where steps are retaken, it waits for this
 * many: a pressure that gravity drains fails at any Δt, and few other runs fail so often.
 */
export const RETAKES_BEFORE_COLD_GAS = 5;

export const NO_RETAKES: Retakes = { stepFactor: 1, count: 0 };

export interface TakenStep {
  readonly dt: number;
  readonly stepFactor: number;
  /** How many tries the run has rejected before it. */
  readonly retakes: number;
}

export function retakesSteps(problem: Problem): boolean {
  return SCHEMES[problem.scheme].retakes === true && problem.dt === undefined && sensesShocks(problem);
}

export function waitsForColdGas(problem: Problem): boolean {
  return accelerates(problem) && retakesSteps(problem);
}

/** Whether a step that failed with this step factor gets another try. */
export function isRetaken(problem: Problem, stepFactor: number): boolean {
  return retakesSteps(problem) && stepFactor * STEP_FACTOR.afterFault >= STEP_FACTOR.least;
}
