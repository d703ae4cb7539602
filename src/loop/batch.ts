// The time loop of the backends that run on the host. shaders/time-step.ts is the GPU's.

import { feedingPeak, lateralLines } from '../model/laterals/lateral.js';
import { feedingWeight, LANDING_SLACK, recordOf, timeStepRule, type Problem } from '../model/problem.js';
import { SIDES } from '../model/boundaries/kinds.js';
import type { Edge, Moment } from '../model/boundaries/edges.js';
import { meanOver, stepAlong, valueAt, type DriveWindow } from '../model/boundaries/knots.js';
import { FORESIGHT } from '../model/boundaries/longest-steps.js';
import type { Clock, Retakes } from '../model/state.js';
import { STEP_FACTOR, isRetaken, type TakenStep } from '../model/stepping/retakes.js';

export interface Batch {
  readonly clock: Clock;
  readonly retakes: Retakes;
  readonly maxSpeed: number;
  /** That of the `fixed` ghosts. */
  readonly fixedSpeed: number;
  readonly maxSteps: number;
  readonly targetTime: number;
  readonly drives?: DriveWindow;
  /** Steps to take in place of its own. */
  readonly timeSteps?: readonly TakenStep[];
}

/** The first unphysical cell of a stage, and its state as the backend holds it. */
export interface FaultyCell {
  readonly cell: [number, number];
  readonly q: Float64Array;
}

export interface BatchResult {
  readonly clock: Clock;
  readonly retakes: Retakes;
  readonly maxSpeed: number;
  /** The largest speed that a step started with. */
  readonly peakSpeed: number;
  /** The Δt that it chose, or would have chosen, for each step. */
  readonly ownSteps: TakenStep[];
  readonly fault?: FaultyCell;
}

export interface Step extends TakenStep {
  /** How many came before it. */
  readonly count: number;
  /** Once this share of the step has passed. */
  readonly timeAfter: (share: number) => number;
  readonly momentAfter: (share: number) => Moment;
  /** For each of `SIDES`: the mean of its discharge over the step, or 0. */
  readonly discharges: readonly number[];
  /** The mean of each of `lateralLines` over the step. */
  readonly laterals: readonly number[];
}

/** Speeds are the largest λ of the cells, and of the ghosts that follow a rule. */
export interface Stepper {
  /** Fills the ghosts, and gives the speed of those that follow a rule. */
  begin(moment: Moment): number;
  /** Gives the new state's speed, which is not finite after a fault. */
  step(step: Step): number;
  /** Goes back to the start of a step that has failed. */
  undo(): void;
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
  const momentAt = (time: number): Moment => ({ time, driven: valuesAt(time) });
  const feeding = lateralLines(problem).map((line) => feedingWeight(problem) * feedingPeak(line));
  /** The most that the wave speed of a ghost or of a cell that is fed may gain between two times. */
  const surge = (from: number, to: number): number => {
    const [before, after] = [valuesAt(from), valuesAt(to)];
    const gains = edges.map(({ side }, n) => {
      const { weight, factor, power } = recordOf(problem, side).drive!.surge;
      return factor * (problem.parameters[weight] * Math.abs(after[n] - before[n])) ** power;
    });
    const largest = (n: number): number => Math.max(Math.abs(before[n]), Math.abs(after[n]));
    return Math.max(...gains, ...feeding.map((weight, n) => Math.cbrt(weight * largest(edges.length + n))));
  };

  const inlets = SIDES.map((side) =>
    edges.findIndex((edge) => edge.side === side && edge.kind === 'discharge'),
  );
  const ownSteps: TakenStep[] = [];
  let { time, steps } = batch.clock;
  let { stepFactor, count } = batch.retakes;
  let peakSpeed = batch.maxSpeed;
  let maxSpeed = Math.max(batch.maxSpeed, batch.fixedSpeed, stepper.begin(momentAt(time)));
  while (Number.isFinite(maxSpeed) && ownSteps.length < maxSteps && time < targetTime) {
    const given = timeSteps?.[ownSteps.length];
    stepFactor = given?.stepFactor ?? stepFactor;
    const retakes = given?.retakes ?? count;
    let own = stepFactor * timeStepAt(maxSpeed);
    if (drives) {
      own = stepAlong(drives.knots, time, own, targetTime);
      if (Math.min(time + Math.max(FORESIGHT * own, given?.dt ?? 0), targetTime) > drives.horizon) break;
      own = Math.min(own, stepFactor * timeStepAt(surge(time, Math.min(time + own, targetTime))));
    }
    const lands = targetTime - time <= own * (1 + LANDING_SLACK);
    const dt = given?.dt ?? (lands ? targetTime - time : own);
    const end = lands ? targetTime : time + dt;
    const timeAfter = (share: number): number => (share === 0 ? time : end - (1 - share) * dt);
    peakSpeed = Math.max(peakSpeed, maxSpeed);
    const speed = stepper.step({
      count: steps,
      dt,
      stepFactor,
      retakes,
      timeAfter,
      momentAfter: (share) => momentAt(timeAfter(share)),
      discharges: inlets.map((edge) => (edge < 0 ? 0 : meanOver(drives!.knots[edge], time, end))),
      laterals: feeding.map((_, n) => meanOver(drives!.knots[edges.length + n], time, end)),
    });
    if (!Number.isFinite(speed) && !given && isRetaken(problem, stepFactor)) {
      stepper.undo();
      [stepFactor, count] = [stepFactor * STEP_FACTOR.afterFault, count + 1];
      continue;
    }
    ownSteps.push({ dt: own, stepFactor, retakes });
    maxSpeed = Math.max(speed, batch.fixedSpeed);
    stepFactor = Math.min(1, stepFactor * STEP_FACTOR.afterStep);
    time = end;
    steps++;
  }
  return {
    clock: { time, steps },
    retakes: { stepFactor, count },
    maxSpeed,
    peakSpeed,
    ownSteps,
    fault: stepper.fault,
  };
}
