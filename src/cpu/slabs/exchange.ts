// Where the slabs meet after each stage. Each leaves its edge rows, and each thread its largest wave speed. They wait
// for one another, and then read. There are two sets of places, used in turn, so that a thread that runs ahead
// overwrites nothing that a slower one has yet to read.

import { cellIndex, type Plane } from '../../model/block.js';
import { ghostDepth } from '../../model/problem.js';
import { homeOf, isBorrowed } from '../../model/boundaries/ghosts.js';
import { FACES, planesOf } from '../planes.js';
import { CACHE_LINE, FLOATS, MARGIN } from '../rows.js';
import type { WorkPlan } from './plan.js';
import type { Slab } from './slab.js';

/** Counters and speeds each have a cache line to themselves. */
const [ARRIVED, MEETINGS] = [0, 16];
/** Waking a sleeping thread takes as long as a small grid's whole stage, so a thread looks this often first. */
const LOOKS_BEFORE_SLEEP = 20_000;

type Shape = Pick<WorkPlan, 'problem' | 'precision' | 'spans' | 'threads'>;
type Copy = readonly [to: Plane, from: Plane];

/** The rows that another slab may borrow. */
function edgeRowsOf({ problem, spans }: Shape): number[] {
  const layers = Array.from({ length: spans.length > 1 ? ghostDepth(problem) : 0 }, (_, n) => n);
  return [...new Set(spans.flatMap(({ first, end }) => layers.flatMap((n) => [first + n, end - 1 - n])))];
}

function placeBytes({ problem, precision }: Shape): number {
  const { width, flows, shape } = planesOf(problem, precision);
  return Math.max(width, flows === undefined ? 0 : FACES) * shape.planeBytes;
}

const headerBytes = ({ threads }: Shape): number => (2 + 2 * threads) * CACHE_LINE;

export function mailBytes(shape: Shape): number {
  return headerBytes(shape) + 2 * edgeRowsOf(shape).length * placeBytes(shape);
}

export class Exchange {
  private readonly counters: Int32Array;
  private readonly speeds: Float64Array;
  private meetings = 0;

  constructor(
    private readonly plan: WorkPlan,
    private readonly slabs: readonly Slab[],
  ) {
    this.counters = new Int32Array(plan.mail, 0, (2 * CACHE_LINE) / 4);
    this.speeds = new Float64Array(plan.mail, 2 * CACHE_LINE, (2 * plan.threads * CACHE_LINE) / 8);
  }

  /** Gives the function that swaps `count` planes from `plane` on, and gives the largest of all threads' speeds. */
  meetingFor(plane: number, count: number): (speed: number) => number {
    const { thread, threads } = this.plan;
    const copies = [0, 1].map((set) => this.copiesFor(plane, count, set));
    const slot = (set: number, owner: number): number => ((set * threads + owner) * CACHE_LINE) / 8;
    return (speed) => {
      const set = this.meetings & 1;
      const { sent, received } = copies[set];
      this.speeds[slot(set, thread)] = speed;
      for (const [to, from] of sent) to.set(from);
      this.waitForAll();
      for (const [to, from] of received) to.set(from);
      let fastest = 0;
      for (let owner = 0; owner < threads; owner++)
        fastest = Math.max(fastest, this.speeds[slot(set, owner)]);
      return fastest;
    };
  }

  private copiesFor(plane: number, count: number, set: number): { sent: Copy[]; received: Copy[] } {
    const { plan } = this;
    const { problem, precision, mail } = plan;
    const Floats = FLOATS[precision];
    const length = (count * planesOf(problem, precision).shape.planeBytes) / Floats.BYTES_PER_ELEMENT;
    const edgeRows = edgeRowsOf(plan);
    const placeOf = (j: number): Plane =>
      new Floats(
        mail as ArrayBuffer,
        headerBytes(plan) + (set * edgeRows.length + edgeRows.indexOf(j)) * placeBytes(plan),
        length,
      );
    const [sent, received]: Copy[][] = [[], []];
    for (const { block, planes } of this.slabs) {
      const rowAt = (j: number): Plane =>
        planes[plane].subarray(cellIndex(block, -MARGIN, j)).subarray(0, length);
      for (const j of edgeRows) if (j >= block.first && j < block.end) sent.push([placeOf(j), rowAt(j)]);
      for (let n = 1; n <= block.depth; n++)
        for (const j of [block.first - n, block.end - 1 + n])
          if (isBorrowed(problem, block, j)) received.push([rowAt(j), placeOf(homeOf(problem, 1, j))]);
    }
    return { sent, received };
  }

  private waitForAll(): void {
    const { counters } = this;
    const before = this.meetings;
    this.meetings = (before + 1) | 0;
    if (this.plan.threads === 1) return;
    if (Atomics.add(counters, ARRIVED, 1) === this.plan.threads - 1) {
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
