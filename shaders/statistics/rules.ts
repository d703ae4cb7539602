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
  holds,
  NOT_YET,
  takesCondition,
  TIMING_PARTS,
  UNMET,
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

/** Finds `start`: the sample where the part of the step that counts begins. */
const startFrom = (before: string): string =>
  `let start = either(${before}, either(raised(${before}, timing.early * gap(now, ${before})), now, timing.early == 1), timing.early > 0);`;

/** Finds `share`, for which a condition holds in that part. */
const SHARE_OF_SPAN = wgsl`
  ${startFrom('last')}
  let ends = vec2f(plainOf(start), plainOf(now));
  let hasHeld = (ends.x > 0) | (ends.y > 0);
  let share = (max(ends.x, 0) + max(ends.y, 0)) / select(1, abs(ends.x) + abs(ends.y), hasHeld);`;

/** Kahan's sum, which starts from `empty`. `gain` may read `base` and `remainder`. */
const compensated = (empty: string, gain: string): string => wgsl`
  let base = either(held, ${empty}, timing.early > 0);
  let remainder = select(plainOf(heldRemainder), 0, timing.early > 0);
  let gain = rounding(select(${gain}, 0, timing.early == 1) + remainder);
  let next = raised(base, gain);
  let left = gain - gap(next, base);`;

/** Each finds `next` from `held`, `last` and `now`. */
const RULES: Record<Statistic['kind'], string> = {
  greatest: `${startFrom('held')} let next = higher(start, now);`,
  least: `${startFrom('held')} let next = lower(start, now);`,
  mean: compensated(
    'now',
    'timing.weight * ((gap(now, base) - remainder) - 0.5 * (1 - timing.early) * gap(now, last))',
  ),
  duration: SHARE_OF_SPAN + compensated('sampleOf(0)', 'timing.span * share'),
  first: wgsl`
  ${SHARE_OF_SPAN}
  let arrival = max(timing.elapsed - timing.span * select(share, 1, ends.x > 0), 0);
  let next = either(held, sampleOf(select(${NOT_YET}f, arrival, hasHeld)), (timing.early > 0) | (plainOf(held) < 0));`,
};

/** Statements for the cell (i, row), after those that find its `sampled` and `isUndefined`. Its floats start at `place`. */
export function gatherRule(problem: Problem, statistic: Statistic, place: number): string {
  const at = (number: number): string => `${place} + ${number} * SAMPLE_FLOATS, i, row`;
  const mayBeLost = statistic !== GREATEST_DEPTH && !takesCondition(statistic);
  return wgsl`
  let now = ${takesCondition(statistic) ? `either(sampled, sampleOf(${UNMET}), isUndefined)` : 'sampled'};
  let timing = ${timingOf(problem, statistic)};
  let held = heldSample(${at(HELD.value)});
#if ${holds(statistic, 'remainder')}
  let heldRemainder = heldSample(${at(HELD.remainder)});
#endif
#if ${holds(statistic, 'last')}
  let last = heldSample(${at(HELD.last)});
#endif
  ${RULES[statistic.kind]}
  let isLostNow = ${mayBeLost ? 'isUndefined | (isLostSample(held) & (timing.early < 1))' : 'false'};
  holdSample(${at(HELD.value)}, next, isLostNow);
#if ${holds(statistic, 'remainder')}
  holdSample(${at(HELD.remainder)}, sampleOf(left), isLostNow);
#endif
#if ${holds(statistic, 'last')}
  holdSample(${at(HELD.last)}, now, isLostNow);
#endif`;
}
