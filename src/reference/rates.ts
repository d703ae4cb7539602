// dq/dt and Φ of a state that is only looked at, found without holding that state.

import { cellIndex, gather } from '../model/block.js';
import { equationOf, type Problem } from '../model/problem.js';
import { edgesOf } from '../model/boundaries/edges.js';
import { momentAt } from '../model/boundaries/knots.js';
import type { RowSpan, StartingState } from '../model/state.js';
import type { Patch, Scalar } from './patch.js';
import { Pointwise } from './pointwise.js';
import { Region } from './region.js';
import { applyScheme } from './schemes/index.js';
import { patchOf } from './weighted-patch.js';

const ROWS_PER_REGION = 8;
/** Regions this far apart come first, so that a caller who has seen enough can stop early. */
const REGION_STRIDE = 8;

/** The rows are interleaved, and only lent. */
export interface RowRates {
  readonly j: number;
  readonly rates: Float64Array;
  /** For a corner scheme: Φ at the north-eastern corner of each cell. */
  readonly residuals?: Float64Array;
}

/** From the middle on, where a case most often has its flow. */
function* spansOf(ny: number, beginsWithRow: boolean): Generator<RowSpan> {
  if (beginsWithRow) yield { first: ny >> 1, end: (ny >> 1) + 1 };
  const count = Math.ceil(ny / ROWS_PER_REGION);
  for (let offset = 0; offset < REGION_STRIDE; offset++) {
    for (let n = offset; n < count; n += REGION_STRIDE) {
      const first = ((n + (count >> 1)) % count) * ROWS_PER_REGION;
      yield { first, end: Math.min(first + ROWS_PER_REGION, ny) };
    }
  }
}

/** Whether a region's rates follow from its cells and its bed alone, wherever it lies. */
function isAnywhere(problem: Problem, { block, weights }: Patch): boolean {
  const isInner = block.first > block.depth && block.end < problem.grid.ny - block.depth;
  return isInner && !weights && !problem.userFormulas && !problem.laterals?.length && !problem.roughness;
}

function isSame(a: Scalar, b: Scalar): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

/**
 * Every row once, in regions that are spread over the grid. A scan is for a caller who may stop early. It begins with one
 * extra row, and leaves out a region that has the same rates as the one before, as most of a uniform flow has.
 */
export function* ratesOf(
  problem: Problem,
  { bed, rows, clock }: Omit<StartingState, 'layers'>,
  { isScan = false } = {},
): Generator<RowRates> {
  const { nx, ny } = problem.grid;
  const physics = new Pointwise(problem);
  const edges = edgesOf(problem, bed);
  const moment = momentAt(problem, edges, clock.time);
  const [rates, residuals] = [0, 1].map(() => new Float64Array(nx * equationOf(problem).fields.length));
  let known: Scalar[] | undefined;

  for (const span of spansOf(ny, isScan)) {
    const region = new Region(problem, bed, edges, span);
    const { block } = region;
    const [patch, q] = [patchOf(problem, block), region.allocate()];
    Array.from(region.load(q, rows));
    region.fillGhosts(q, moment);
    const heights = region.bedWithin(patch);
    if (isScan && isAnywhere(problem, patch)) {
      const inputs = [...q, heights];
      if (known?.every((values, k) => isSame(values, inputs[k]))) continue;
      known = inputs.map((values) => values.slice());
    }
    const found = applyScheme({ patch, physics, q, bed: heights, time: clock.time, dt: 0 });
    for (let j = block.first; j < block.end; j++) {
      gather(found.rates, cellIndex(block, 0, j), rates);
      if (found.residuals) gather(found.residuals, cellIndex(block, 1, j + 1), residuals);
      yield { j, rates, residuals: found.residuals && residuals };
    }
  }
}
