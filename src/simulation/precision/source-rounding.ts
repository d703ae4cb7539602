// Whether f32 can work out a case's own physics. The lowering keeps the digits of most expressions, but not of all: a phase
// that is the product of a place and a time loses them late in a run, and a large unit can leave the range of f32.

import { rowEvaluator } from '../../model/expressions/evaluate.js';
import { isSolidCell } from '../../model/geometry/solid-cells.js';
import { bedRow } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { fieldScales } from '../../model/precision/reference.js';
import type { Problem } from '../../model/problem.js';
import { pointsOf } from '../../model/sources/rows.js';
import { describeWritten } from '../../model/sources/user.js';
import type { StartingState } from '../../model/state.js';
import type { Survey } from './survey.js';

const ROWS = 8;
const SHARES_OF_RUN = [0, 0.381966, 1];

/** A start is often an equilibrium, where a source is all rounding. So it is tried this share of the signal away. */
const NUDGE = 0.03;

/** Of an expression's mean size. */
const LARGEST_ERROR = 1e-3;

/** A clause on the first expression that f32 gets wrong, if there is one. */
export function sourceRounding(
  problem: Problem,
  { bed, rows }: StartingState,
  { reference, signal }: Survey,
): string | undefined {
  if (!problem.userProgram) return undefined;
  const { nodes, written, sides } = problem.userProgram;
  const { nx, ny } = problem.grid;
  const scales = fieldScales(problem, reference);
  const roots = written.map(({ id }) => id);
  const evaluators = [false, true].map((inF32) => rowEvaluator(nodes, roots, nx, inF32));
  // A side's value counts from its origin, and may never leave it. The flow's own variation then sets its size.
  const ofSides = Object.values(sides).flatMap((values) => Object.values(values));
  const floors = roots.map(
    (id) => Math.min(signal, 1) * Math.abs(ofSides.find((value) => value?.id === id)?.origin ?? 0),
  );
  const sums = written.map(() => ({ size: 0, error: 0 }));
  const q = new Float64Array(nx * scales.length);
  for (let n = 0; n < Math.min(ROWS, ny); n++) {
    const j = Math.floor(((n + 0.5) * ny) / Math.min(ROWS, ny));
    rows(j, q);
    const nudged = q.map(
      (value, at) =>
        value + NUDGE * Math.min(signal, 1) * (value || scales[at % scales.length]) * Math.sin(at + j),
    );
    for (const share of SHARES_OF_RUN) {
      const points = pointsOf(problem, { j, t: share * problem.endTime }, nudged, bedRow(bed, j));
      const [exact, rounded] = evaluators.map((evaluate) => evaluate(points));
      sums.forEach((sum, k) =>
        exact[k].forEach((value, i) => {
          if (!Number.isFinite(value) || isSolidCell(problem, i, j)) return;
          sum.size += Math.abs(value) + floors[k];
          sum.error += Math.abs(rounded[k][i] - value);
        }),
      );
    }
  }
  const k = sums.findIndex(({ size, error }) => !(error <= LARGEST_ERROR * size));
  if (k < 0) return undefined;
  const share = sums[k].error / sums[k].size;
  return `${describeWritten(written[k])} ${share < 0.5 ? `is off by ${formatNumber(100 * share, 2)}% in f32` : 'has no digit left in f32'}`;
}
