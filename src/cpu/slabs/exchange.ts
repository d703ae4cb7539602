// Where the slabs meet after each stage, in shared memory. Each leaves its edge rows and its largest wave speed,
// waits for the others, and reads theirs. There are two sets of places, used in turn, so that a slab that runs
// ahead overwrites nothing that a slower one has yet to read.

import { GHOSTS } from '../../model/grid.js';
import type { Problem } from '../../model/problem.js';
import { layoutOf } from '../../model/sides/ghosts.js';
import type { RowAt } from '../schemes/scheme.js';

const [ARRIVED, MEETINGS] = [0, 16];
const HEADER_BYTES = 128;
/** Waking a sleeping thread takes as long as a small grid's whole stage, so a thread looks this often first. */
const LOOKS_BEFORE_SLEEP = 20_000;
/** The speed has a cache line to itself. */
const SPEED_LENGTH = 8;

const rowLength = (problem: Problem): number => (problem.grid.nx + 2 * GHOSTS) * layoutOf(problem).width;
const placeLength = (problem: Problem): number => SPEED_LENGTH + 2 * GHOSTS * rowLength(problem);

export function exchangeBytes(problem: Problem, slabs: number): number {
  return HEADER_BYTES + 2 * slabs * placeLength(problem) * Float64Array.BYTES_PER_ELEMENT;
}

interface Place {
  readonly speed: Float64Array;
  /** By their rows in the grid. */
  readonly rows: Map<number, Float64Array>;
}

export class Exchange {
  private readonly counters: Int32Array;
  private readonly index: number;
  private readonly places: Place[][];
  private readonly edgeRows: Map<number, Float64Array>[];
  private meetings = 0;

  constructor(plan: {
    problem: Problem;
    index: number;
    cuts: readonly number[];
    exchange?: SharedArrayBuffer;
  }) {
    const { problem, cuts, exchange } = plan;
    const numbers = new Float64Array(exchange!, HEADER_BYTES);
    let used = 0;
    const take = (length: number): Float64Array => numbers.subarray(used, (used += length));
    const placeFor = (first: number, end: number): Place => ({
      speed: take(SPEED_LENGTH),
      rows: new Map([first, first + 1, end - 2, end - 1].map((j) => [j, take(rowLength(problem))])),
    });
    this.counters = new Int32Array(exchange!, 0, HEADER_BYTES / 4);
    this.index = plan.index;
    this.places = [0, 1].map(() => cuts.slice(1).map((end, n) => placeFor(cuts[n], end)));
    this.edgeRows = this.places.map((places) => new Map(places.flatMap(({ rows }) => [...rows])));
  }

  /** Gives the largest of all slabs' speeds, which is NaN if any is. */
  meet(rows: RowAt, speed: number): number {
    const places = this.places[(this.meetings + 1) & 1];
    places[this.index].speed[0] = speed;
    for (const [j, row] of places[this.index].rows) row.set(rows(j));
    this.waitForAll(places.length);
    return places.reduce((largest, place) => Math.max(largest, place.speed[0]), 0);
  }

  /** Another slab's edge row, as of the last meeting. */
  row(j: number): Float64Array {
    return this.edgeRows[this.meetings & 1].get(j)!;
  }

  private waitForAll(count: number): void {
    const { counters } = this;
    const before = this.meetings;
    this.meetings = (before + 1) | 0;
    if (Atomics.add(counters, ARRIVED, 1) === count - 1) {
      Atomics.store(counters, ARRIVED, 0);
      Atomics.store(counters, MEETINGS, this.meetings);
      Atomics.notify(counters, MEETINGS);
      return;
    }
    for (let looks = 0; Atomics.load(counters, MEETINGS) === before; looks++) {
      if (looks > LOOKS_BEFORE_SLEEP) Atomics.wait(counters, MEETINGS, before);
    }
  }
}
