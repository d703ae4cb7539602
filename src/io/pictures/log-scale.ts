// A logarithmic colour scale. It shows a field's magnitude, and its range stays in the field's own units.

import { ticks } from 'd3-array';
import { colourRange, type Range } from './colour-maps.js';
import { ticksOf, typeset, type Tick } from './ticks.js';

/** Of a field that reaches zero: its automatic range starts at this share of its largest magnitude. */
const DEPTH = 1e-6;

export function logColourRange([low, high]: Range): Range {
  const [a, b] = [Math.abs(low), Math.abs(high)];
  const largest = Math.max(a, b) || 1;
  return colourRange([low > 0 || high < 0 ? Math.min(a, b) : DEPTH * largest, largest], false);
}

export function logLabel(label: string, [low]: Range): string {
  return low < 0 ? `|${label}|` : label;
}

/** From 0 at the range's low end to 1 at its high end. */
export function logShare(value: number, [low, high]: Range): number {
  return Math.log(Math.abs(value) / low) / Math.log(high / low);
}

function labelOf(value: number): string {
  return value >= 1e-3 && value < 1e5 ? String(value) : typeset(value.toExponential());
}

/** At powers of ten; also at 2 and 5 times those where there is room; and evenly within a narrow range. */
export function logTicks(range: Range, count: number): Tick[] {
  const [low, high] = range.map(Math.log10);
  if (high - low < 1)
    return ticksOf(range, count).map(({ share, label }) => ({
      share: logShare(range[0] + share * (range[1] - range[0]), range),
      label,
    }));
  const [first, last] = [Math.floor(low), Math.ceil(high)];
  const exponents = ticks(first, last, Math.min(last - first, Math.max(3, count)));
  const digits = high - low < Math.max(2, count / 3) ? [1, 2, 5] : [1];
  const ticksAt = (powers: number[]): Tick[] =>
    powers
      .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
      .map((value) => ({ share: logShare(value, range), label: labelOf(value) }))
      .filter(({ share }) => Math.abs(share - 0.5) < 0.5 + 1e-3);
  const found = ticksAt(exponents);
  return found.length > 1 ? found : ticksAt([Math.ceil(low), Math.floor(high)]);
}
