// How a statistic takes in a sample, in f64, and what it then shows. shaders/statistics/rules.ts has the same rules.
//
// A sample is the expression's value at the end of a step, and runs in a straight line from one to the next. Until its
// start a statistic holds only the latest one, so no step has to land on the start.

import {
  HELD,
  heldNumbers,
  isSum,
  NOT_YET,
  takesCondition,
  type Statistic,
  type Timing,
} from './statistic.js';

/** Forgets all that came before. */
export const FRESH: Timing = { early: 1, span: 0, elapsed: 0, weight: 1 };

function sampleOf(statistic: Statistic, value: number): number {
  if (takesCondition(statistic)) return value ? 1 : 0;
  return Number.isFinite(value) ? value : NaN;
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
      return (early > 0 ? 0 : held) + (span * (atStart(last) + now)) / 2;
    case 'first':
      // The sample that is nearer to the start stands for it.
      if (early > 1 / 2) return now ? 0 : NOT_YET;
      return held === NOT_YET && now ? elapsed : held;
  }
}

/** `row` has the held numbers of each cell, and `values` the expression's. */
export function gatherRow(
  statistic: Statistic,
  row: Float64Array,
  values: Float64Array,
  timing: Timing,
): void {
  const [width, sums] = [heldNumbers(statistic), isSum(statistic)];
  for (let i = 0, at = 0; i < values.length; i++, at += width) {
    const now = sampleOf(statistic, values[i]);
    if (!sums) row[at] = gathered(statistic, row[at], NaN, now, timing);
    else {
      // After a jump of the state no time has passed, and the sample before it counts for nothing.
      const last = timing.span === 0 ? now : row[at + HELD.last];
      row[at] = gathered(statistic, row[at] + row[at + HELD.remainder], last, now, timing);
      row[at + HELD.remainder] = 0;
      row[at + HELD.last] = now;
    }
  }
}

/** The field itself, which is NaN where it has no value yet. */
export function showStatistic(statistic: Statistic, row: Float64Array, time: number): Float64Array {
  const { kind, start } = statistic;
  const width = heldNumbers(statistic);
  const shown = new Float64Array(row.length / width).fill(NaN);
  for (let i = 0, at = 0; time >= start && i < shown.length; i++, at += width) {
    if (kind !== 'first') shown[i] = width > 1 ? row[at] + row[at + HELD.remainder] : row[at];
    else if (row[at] !== NOT_YET) shown[i] = start + row[at];
  }
  return shown;
}
