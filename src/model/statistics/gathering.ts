// How a statistic takes in a sample, in f64, and what it then shows. shaders/statistics/rules.ts has the same rules.
//
// A sample is the expression's value at the end of a step, and runs in a straight line from one to the next. Until its
// start a statistic holds only the latest one, so no step has to land on the start.

import {
  HELD,
  heldNumbers,
  holds,
  NOT_YET,
  takesCondition,
  UNMET,
  type Statistic,
  type Timing,
} from './statistic.js';

/** Forgets all that came before. */
export const FRESH: Timing = { early: 1, span: 0, elapsed: 0, weight: 1 };

function sampleOf(statistic: Statistic, value: number): number {
  return Number.isFinite(value) ? value : takesCondition(statistic) ? UNMET : NaN;
}

/** The share of the line from a to b that is above zero. */
function shareAbove(a: number, b: number): number {
  return a > 0 || b > 0 ? (Math.max(a, 0) + Math.max(b, 0)) / (Math.abs(a) + Math.abs(b)) : 0;
}

function gathered({ kind }: Statistic, held: number, last: number, now: number, timing: Timing): number {
  const { early, span, elapsed, weight } = timing;
  const atStart = (before: number): number => (early === 1 ? now : before + early * (now - before));
  switch (kind) {
    case 'greatest':
      return Math.max(atStart(held), now);
    case 'least':
      return Math.min(atStart(held), now);
    case 'mean': {
      const average = (atStart(last) + now) / 2;
      return early > 0 ? average : held + weight * (average - held);
    }
    case 'duration':
      return (early > 0 ? 0 : held) + span * shareAbove(atStart(last), now);
    case 'first':
      if (early === 0 && held !== NOT_YET) return held;
      if (atStart(last) > 0) return elapsed - span;
      return now > 0 ? elapsed - span * shareAbove(atStart(last), now) : NOT_YET;
  }
}

/** `row` has the held numbers of each cell, and `values` the expression's. */
export function gatherRow(
  statistic: Statistic,
  row: Float64Array,
  values: Float64Array,
  timing: Timing,
): void {
  const width = heldNumbers(statistic);
  const [hasLast, hasRemainder] = [holds(statistic, 'last'), holds(statistic, 'remainder')];
  for (let i = 0, at = 0; i < values.length; i++, at += width) {
    const now = sampleOf(statistic, values[i]);
    // After a jump of the state no time has passed, and the sample before it counts for nothing.
    const last = hasLast && timing.span > 0 ? row[at + HELD.last] : now;
    row[at] = gathered(
      statistic,
      hasRemainder ? row[at] + row[at + HELD.remainder] : row[at],
      last,
      now,
      timing,
    );
    if (hasLast) row[at + HELD.last] = now;
    if (hasRemainder) row[at + HELD.remainder] = 0;
  }
}

/** The field itself, which is NaN where it has no value yet. */
export function showStatistic(statistic: Statistic, row: Float64Array, time: number): Float64Array {
  const { kind, start } = statistic;
  const width = heldNumbers(statistic);
  const shown = new Float64Array(row.length / width).fill(NaN);
  for (let i = 0, at = 0; time >= start && i < shown.length; i++, at += width) {
    if (kind !== 'first') shown[i] = width > HELD.remainder ? row[at] + row[at + HELD.remainder] : row[at];
    else if (row[at] !== NOT_YET) shown[i] = start + row[at];
  }
  return shown;
}
