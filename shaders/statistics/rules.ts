// How a statistic takes in a sample, for the GPU and the CPU. src/model/statistics/gathering.ts says why.
//
// The backend supplies `Sample` and its operations (see samples.ts), and these:
//
//     heldAt(place, i, row) -> f32, hold(place, i, row, value)     the floats of the statistics in a cell
//     statisticSignal(place) -> f32                                each statistic's timing, and then the signals

import type { Problem } from '../../src/model/problem.js';
import {
  GREATEST_DEPTH,
  HELD,
  isSum,
  NOT_YET,
  TIMING_PARTS,
  type Statistic,
} from '../../src/model/statistics/statistic.js';
import { wgsl } from '../wgsl.js';

/** Among a step's signals, the place of the first that is no timing. */
export const timingCount = ({ statistics = [] }: Problem): number => TIMING_PARTS.length * statistics.length;

export const signalCount = (problem: Problem): number =>
  timingCount(problem) + (problem.statisticProgram?.signals.length ?? 0);

export const TIMING_STRUCT = `struct Timing { ${TIMING_PARTS.map((part) => `${part}: f32`).join(', ')} }`;

function timingOf({ statistics = [] }: Problem, statistic: Statistic): string {
  const first = TIMING_PARTS.length * statistics.indexOf(statistic);
  const parts = TIMING_PARTS.map((part, k) =>
    first < 0 || (part === 'early' && statistic.start === 0) ? '0f' : `statisticSignal(${first + k})`,
  );
  return `Timing(${parts.join(', ')})`;
}

const AT_START =
  'let start = either(held, either(raised(held, timing.early * gap(now, held)), now, timing.early == 1), timing.early > 0);';

/** Kahan's sum. `gain` may read `remainder` and `lag`, by which the step's average is under its last sample. */
const compensated = (base: string, gain: string): string => wgsl`
  let lag = 0.5 * (1 - timing.early) * gap(now, last);
  let base = either(held, ${base}, timing.early > 0);
  let remainder = select(plainOf(heldRemainder), 0, timing.early > 0);
  let gain = rounding(select(${gain}, 0, timing.early == 1) + remainder);
  let next = raised(base, gain);
  let left = gain - gap(next, base);`;

/** Each finds `next` from `held` and `now`. */
const RULES: Record<Statistic['kind'], string> = {
  greatest: `${AT_START} let next = higher(start, now);`,
  least: `${AT_START} let next = lower(start, now);`,
  mean: compensated('now', 'timing.weight * ((gap(now, base) - remainder) - lag)'),
  duration: compensated('sampleOf(0)', 'timing.span * (plainOf(now) - lag)'),
  first: wgsl`
  let isNearStart = timing.early > 0.5;
  let arrival = select(${NOT_YET}f, select(timing.elapsed, 0, isNearStart), plainOf(now) > 0);
  let next = either(held, sampleOf(arrival), isNearStart | (plainOf(held) < 0));`,
};

/** Statements for the cell (i, row), after those that find its `now` and `isUndefined`. Its floats start at `place`. */
export function gatherRule(problem: Problem, statistic: Statistic, place: number): string {
  const at = (number: number): string => `${place} + ${number} * SAMPLE_FLOATS, i, row`;
  const mayBeLost = statistic !== GREATEST_DEPTH && ['greatest', 'least', 'mean'].includes(statistic.kind);
  return wgsl`
  let timing = ${timingOf(problem, statistic)};
  let held = heldSample(${at(HELD.value)});
#if ${isSum(statistic)}
  let heldRemainder = heldSample(${at(HELD.remainder)});
  let last = heldSample(${at(HELD.last)});
#endif
  ${RULES[statistic.kind]}
  let isLostNow = ${mayBeLost ? 'isUndefined | (isLostSample(held) & (timing.early < 1))' : 'false'};
  holdSample(${at(HELD.value)}, next, isLostNow);
#if ${isSum(statistic)}
  holdSample(${at(HELD.remainder)}, sampleOf(left), isLostNow);
  holdSample(${at(HELD.last)}, now, isLostNow);
#endif`;
}
