// The time loop on a slab of rows. One thread has one slab, and a run on one thread has the whole grid as its slab.
// Every cell goes through the same operations wherever the slabs are cut, so their number cannot change a bit.

import { GHOSTS, interior } from '../../model/grid.js';
import { LANDING_SLACK, physicsOf, stagesOf, timeStepAt } from '../../model/problem.js';
import { layoutOf } from '../../model/sides/ghosts.js';
import type { DriveWindow } from '../../model/sides/knots.js';
import type { Clock } from '../../model/state.js';
import { stepSpeeds } from '../../model/step-speeds.js';
import { DyeTransport } from '../dye.js';
import { createScheme } from '../schemes/index.js';
import type { RowAt } from '../schemes/scheme.js';
import { DrivenGhosts } from './driven-ghosts.js';
import { ghostFiller } from './ghosts.js';
import { rowsIn, spanOf, type SlabPlan } from './plan.js';

export interface Batch {
  readonly clock: Clock;
  readonly maxSpeed: number;
  readonly maxSteps: number;
  readonly targetTime: number;
  readonly drives?: DriveWindow;
  /** Steps to take in place of the slab's own. */
  readonly timeSteps?: readonly number[];
}

export interface BatchResult {
  readonly clock: Clock;
  readonly maxSpeed: number;
  /** The largest speed that a step started with. */
  readonly peakSpeed: number;
  /** For given `timeSteps`, those that it would have chosen. */
  readonly ownSteps: number[];
  /** The slab's first unphysical cell. */
  readonly fault?: { cell: [number, number]; q: Float64Array };
}

/** Gives the function that takes a batch of steps. */
export function createSlab(plan: SlabPlan): (batch: Batch) => BatchResult {
  const { problem, bed, edges, layers } = plan;
  const { first, end } = spanOf(plan);
  const layout = layoutOf(problem);
  const physics = physicsOf(problem);
  const scheme = createScheme({ problem, physics, bed });
  const findSpeeds = stepSpeeds(problem, bed);
  const fill = ghostFiller(plan);
  const driven = edges.length > 0 ? new DrivenGhosts(problem, edges, bed) : undefined;
  const [state, predictor] = plan.states.map((memory) => rowsIn(plan, memory)) as [RowAt, RowAt?];
  const [dye, deepest] = [layers.dye, layers.h_max].map((memory) => memory && rowsIn(plan, memory));
  const transport = dye && new DyeTransport(problem, { first, end }, dye, state);
  const rate = new Float64Array(problem.grid.nx * layout.width);
  const speeds = new Float64Array(problem.grid.nx);
  let maxSpeed = 0;
  let fault: BatchResult['fault'];

  /** Says whether every slab is sound. */
  function fillGhosts(rows: RowAt): boolean {
    maxSpeed = fill(rows, layout, fault ? NaN : maxSpeed, driven);
    return !Number.isNaN(maxSpeed);
  }

  function stage(source: RowAt, target: RowAt, dt: number, weight: number): boolean {
    const offset = GHOSTS * layout.width;
    scheme.begin({ state: source, firstRow: first, dt, start: weight < 1 ? state : undefined });
    maxSpeed = 0;
    for (let j = first; j < end && !fault; j++) {
      const from = source(j);
      const to = target(j);
      scheme.rate(j, rate);
      const start = state(j);
      if (weight < 1)
        for (let k = 0, c = offset; k < rate.length; k++, c++)
          to[c] = start[c] + weight * (from[c] - start[c] + dt * rate[k]);
      else for (let k = 0, c = offset; k < rate.length; k++, c++) to[c] = from[c] + dt * rate[k];
      inspect(interior(to, layout.width), j);
    }
    return fillGhosts(target);
  }

  /** Folds a new row into the largest wave speed, and looks for an unphysical cell. */
  function inspect(row: Float64Array, j: number): void {
    physics.settle?.(row);
    findSpeeds(j, row, speeds);
    let fastest = maxSpeed;
    for (let i = 0; i < speeds.length; i++) {
      if (speeds[i] <= fastest) continue;
      if (!Number.isFinite(speeds[i])) {
        fault = { cell: [i, j], q: row.slice(i * layout.width, (i + 1) * layout.width) };
        return;
      }
      fastest = speeds[i];
    }
    maxSpeed = fastest;
  }

  function sweepDye(axis: number, dt: number): void {
    if (!transport) return;
    fill(dye, { width: 1 }, 0);
    transport.sweep(axis as 0 | 1, dt);
  }

  function keepGreatestDepth(rows: RowAt): void {
    for (let j = first; j < end; j++) {
      const [q, greatest] = [state(j), rows(j)];
      for (let i = 0; i < greatest.length; i++) greatest[i] = Math.max(greatest[i], q[i * layout.width]);
    }
  }

  /** The dye takes its axes in turn, one before the flow's step and one after it. */
  function step(count: number, dt: number, end: number): boolean {
    sweepDye(count % 2, dt);
    const isSound = stagesOf(problem).every(({ weight }, n, stages) => {
      driven?.moveTo(end - (1 - (stages[n + 1]?.time ?? 1)) * dt);
      return stage(n === 0 ? state : predictor!, n === stages.length - 1 ? state : predictor!, dt, weight);
    });
    if (!isSound) return false;
    sweepDye(1 - (count % 2), dt);
    if (deepest) keepGreatestDepth(deepest);
    return true;
  }

  return ({ clock, maxSteps, targetTime, drives, timeSteps, maxSpeed: startingSpeed }) => {
    const ownSteps: number[] = [];
    let { time, steps } = clock;
    let peakSpeed = (maxSpeed = startingSpeed);
    if (driven) driven.knots = drives!.knots;
    driven?.moveTo(time);
    let isSound = fillGhosts(state);
    for (let taken = 0; isSound && taken < maxSteps && time < targetTime; taken++, steps++) {
      let own = timeStepAt(problem, maxSpeed);
      if (driven) {
        const reach = Math.min(time + Math.max(own, timeSteps?.[taken] ?? 0), targetTime);
        if (reach > drives!.horizon) break;
        own = timeStepAt(problem, Math.max(maxSpeed, driven.surge(time, Math.min(time + own, targetTime))));
      }
      const lands = targetTime - time <= own * (1 + LANDING_SLACK);
      const dt = timeSteps?.[taken] ?? (lands ? targetTime - time : own);
      if (timeSteps) ownSteps.push(own);
      peakSpeed = Math.max(peakSpeed, maxSpeed);
      time = lands ? targetTime : time + dt;
      isSound = step(steps, dt, time);
    }
    return { clock: { time, steps }, maxSpeed, peakSpeed, ownSteps, fault };
  };
}
