// The time loop of the backends that run on the host. shaders/time-step.ts is the GPU's.

import { LANDING_SLACK, timeStepRule, type Problem } from '../problem.js';
import { SURGE, type Edge } from '../sides/driven-sides.js';
import { valueAt, type DriveWindow } from '../sides/knots.js';
import type { Clock } from '../state.js';

export interface Batch {
  readonly clock: Clock;
  readonly maxSpeed: number;
  /** That of the `fixed` ghosts. */
  readonly fixedSpeed: number;
  readonly maxSteps: number;
  readonly targetTime: number;
  readonly drives?: DriveWindow;
  /** Steps to take in place of its own. */
  readonly timeSteps?: readonly number[];
}

/** The first unphysical cell of a stage, and its state as the backend holds it. */
export interface FaultyCell {
  readonly cell: [number, number];
  readonly q: Float64Array;
}

export interface BatchResult {
  readonly clock: Clock;
  readonly maxSpeed: number;
  /** The largest speed that a step started with. */
  readonly peakSpeed: number;
  /** The Δt that it chose, or would have chosen, for each step. */
  readonly ownSteps: number[];
  readonly fault?: FaultyCell;
}

export interface Step {
  /** How many came before it. */
  readonly count: number;
  readonly dt: number;
  /** The driven sides' values, once this share of the step has passed. */
  readonly valuesAfter: (share: number) => number[];
}

/** Speeds are the largest λ of the cells and of the driven sides' ghosts. */
export interface Stepper {
  /** Fills the ghosts, and gives the speed of the driven ones. */
  begin(values: number[]): number;
  /** Gives the new state's speed, which is not finite after a fault. */
  step(step: Step): number;
  readonly fault?: FaultyCell;
}

export function takeBatch(
  problem: Problem,
  edges: readonly Edge[],
  stepper: Stepper,
  batch: Batch,
): BatchResult {
  const { maxSteps, targetTime, drives, timeSteps } = batch;
  const timeStepAt = timeStepRule(problem);
  const valuesAt = (time: number): number[] => drives?.knots.map((knots) => valueAt(knots, time)) ?? [];
  /** The most that a ghost's wave speed may gain between two times. */
  const surge = (from: number, to: number): number => {
    const [before, after] = [valuesAt(from), valuesAt(to)];
    const gains = edges.map(({ kind }, n) => {
      const change = problem.parameters.gravity * Math.abs(after[n] - before[n]);
      return SURGE[kind].factor * change ** SURGE[kind].power;
    });
    return Math.max(...gains);
  };

  const ownSteps: number[] = [];
  let { time, steps } = batch.clock;
  let peakSpeed = batch.maxSpeed;
  let maxSpeed = Math.max(batch.maxSpeed, batch.fixedSpeed, stepper.begin(valuesAt(time)));
  for (let taken = 0; Number.isFinite(maxSpeed) && taken < maxSteps && time < targetTime; taken++, steps++) {
    let own = timeStepAt(maxSpeed);
    if (drives) {
      if (Math.min(time + Math.max(own, timeSteps?.[taken] ?? 0), targetTime) > drives.horizon) break;
      own = timeStepAt(Math.max(maxSpeed, surge(time, Math.min(time + own, targetTime))));
    }
    const lands = targetTime - time <= own * (1 + LANDING_SLACK);
    const dt = timeSteps?.[taken] ?? (lands ? targetTime - time : own);
    const end = lands ? targetTime : time + dt;
    ownSteps.push(own);
    peakSpeed = Math.max(peakSpeed, maxSpeed);
    maxSpeed = stepper.step({ count: steps, dt, valuesAfter: (share) => valuesAt(end - (1 - share) * dt) });
    maxSpeed = Math.max(maxSpeed, batch.fixedSpeed);
    time = end;
  }
  return { clock: { time, steps }, maxSpeed, peakSpeed, ownSteps, fault: stepper.fault };
}
