// The time loop on a slab of rows. One thread has one slab, and a run on one thread has the whole grid as its slab.
// Every cell goes through the same operations wherever the slabs are cut, so their number cannot change a bit.

import { ghostSource } from '../model/boundaries.js';
import { fillRowGhosts, layoutOf, mirrorRow } from '../model/ghosts.js';
import { GHOSTS, interior } from '../model/grid.js';
import { LANDING_SLACK, physicsOf, timeStepAt, type Problem } from '../model/problem.js';
import type { Clock } from '../model/state.js';
import { createScheme } from './create-scheme.js';
import { Exchange } from './exchange.js';
import type { RowAt } from './scheme.js';

/** Plain data, for a worker. */
export interface SlabPlan {
  /** Of its fields only `bed` is looked at, and only for whether there is one. */
  readonly problem: Problem;
  readonly index: number;
  /** The first row of each slab, and then ny. */
  readonly cuts: readonly number[];
  /** The padded rows of the state with its ghost rows, then the same for Heun's intermediate state. */
  readonly states: readonly ArrayBufferLike[];
  /** Like `BedRows`, with holes where other slabs are. */
  readonly bed: readonly Float64Array[];
  /** Absent for a slab that is alone. */
  readonly exchange?: SharedArrayBuffer;
}

export interface Batch {
  readonly clock: Clock;
  readonly maxSpeed: number;
  readonly maxSteps: number;
  readonly targetTime: number;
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

/** Row j of a state, for the slab's own rows and its ghost rows. */
export function rowsOfSlab({ problem, index, cuts, states }: SlabPlan, state: number): RowAt {
  const length = (problem.grid.nx + 2 * GHOSTS) * layoutOf(problem).width;
  const rows = Array.from(
    { length: cuts[index + 1] - cuts[index] + 2 * GHOSTS },
    (_, n) => new Float64Array(states[state], n * length * Float64Array.BYTES_PER_ELEMENT, length),
  );
  return (j) => rows[j - cuts[index] + GHOSTS];
}

/** Gives the function that takes a batch of steps. */
export function createSlab(plan: SlabPlan): (batch: Batch) => BatchResult {
  const { problem, index, cuts, bed } = plan;
  const { grid, boundaries } = problem;
  const [first, end] = cuts.slice(index);
  const layout = layoutOf(problem);
  const physics = physicsOf(problem);
  const scheme = createScheme({ problem, physics, bed });
  const exchange = plan.exchange && new Exchange(plan);
  const [state, predictor] = plan.states.map((_, n): RowAt | undefined => rowsOfSlab(plan, n));
  const ghostRows = [first - 1, first - 2, end, end + 1];
  const rate = new Float64Array(grid.nx * layout.width);
  const speeds = new Float64Array(grid.nx);
  let maxSpeed = 0;
  let fault: BatchResult['fault'];

  /** Left and right along all rows, then bottom and top along all columns. Says whether every slab is sound. */
  function fillGhosts(rows: RowAt): boolean {
    for (let j = first - GHOSTS; j < end + GHOSTS; j++) fillRowGhosts(problem, layout, rows(j));
    maxSpeed = fault ? NaN : maxSpeed;
    if (exchange) maxSpeed = exchange.meet(rows, maxSpeed);
    for (const j of ghostRows) {
      const side = j < 0 ? boundaries.bottom : j >= grid.ny ? boundaries.top : undefined;
      const source = side ? ghostSource(side, j, grid.ny) : j;
      if (side === 'fixed') continue;
      rows(j).set(source >= first && source < end ? rows(source) : exchange!.row(source));
      if (side === 'wall') mirrorRow(layout, rows(j));
    }
    return !Number.isNaN(maxSpeed);
  }

  /** target = source + dt·L(source), or for Heun's second stage the mean of that and the old target. */
  function stage(source: RowAt, target: RowAt, dt: number, averages: boolean): boolean {
    const offset = GHOSTS * layout.width;
    scheme.begin({ state: source, firstRow: first, step: averages ? { start: target, dt } : undefined });
    maxSpeed = 0;
    for (let j = first; j < end && !fault; j++) {
      const from = source(j);
      const to = target(j);
      scheme.rate(j, rate);
      if (averages)
        for (let k = 0, c = offset; k < rate.length; k++, c++) to[c] = (to[c] + (from[c] + dt * rate[k])) / 2;
      else for (let k = 0, c = offset; k < rate.length; k++, c++) to[c] = from[c] + dt * rate[k];
      inspect(interior(to, layout.width), j);
    }
    return fillGhosts(target);
  }

  /** Folds a new row into the largest wave speed, and looks for an unphysical cell. */
  function inspect(row: Float64Array, j: number): void {
    physics.waveSpeeds(row, speeds);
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

  function step(dt: number): boolean {
    if (!predictor) return stage(state!, state!, dt, false);
    return stage(state!, predictor, dt, false) && stage(predictor, state!, dt, true);
  }

  return ({ clock, maxSteps, targetTime, timeSteps, maxSpeed: startingSpeed }) => {
    const ownSteps: number[] = [];
    let { time, steps } = clock;
    let peakSpeed = (maxSpeed = startingSpeed);
    let isSound = fillGhosts(state!);
    for (let taken = 0; isSound && taken < maxSteps && time < targetTime; taken++, steps++) {
      const own = timeStepAt(problem, maxSpeed);
      const lands = targetTime - time <= own * (1 + LANDING_SLACK);
      const dt = timeSteps?.[taken] ?? (lands ? targetTime - time : own);
      if (timeSteps) ownSteps.push(own);
      peakSpeed = Math.max(peakSpeed, maxSpeed);
      time = lands ? targetTime : time + dt;
      isSound = step(dt);
    }
    return { clock: { time, steps }, maxSpeed, peakSpeed, ownSteps, fault };
  };
}
