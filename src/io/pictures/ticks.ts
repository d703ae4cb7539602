import { ticks, tickStep } from 'd3-array';
import { clamp } from '../../model/grid.js';
import type { Range } from './colour-maps.js';

/** With a true minus, and no plus in an exponent. */
export const typeset = (number: string): string => number.replaceAll('-', '−').replace('e+', 'e');

/** With as many digits as it takes to tell apart values that are `step` apart, as in 1.400001. */
export function formatTick(value: number, step: number, largest = Math.abs(value)): string {
  if (value === 0) return '0';
  const magnitude = Math.floor(Math.log10(step) + 1e-9);
  // A northing is written out.
  const text =
    largest < 1e-3 || largest >= (step < 1e5 ? 1e8 : 1e6)
      ? value.toExponential(clamp(Math.floor(Math.log10(Math.abs(value)) + 1e-9) - magnitude, 0, 16))
      : value.toFixed(clamp(-magnitude, 0, 20));
  return typeset(text);
}

export interface Tick {
  /** From 0 at the range's low end to 1 at its high end. */
  readonly share: number;
  readonly label: string;
}

/** About `count` of them, and at least two, since one alone gives no scale. */
export function ticksOf([low, high]: Range, count: number): Tick[] {
  const slack = 1e-9 * (high - low);
  const valuesFor = (wanted: number): number[] => ticks(low - slack, high + slack, wanted);
  const asked = Math.max(2, Math.floor(count));
  const wanted = [asked, 3, 4].find((each) => valuesFor(each).length >= 2) ?? asked;
  const all = valuesFor(wanted);
  // The finer step may give more than there is room for.
  const values = wanted > asked && all.length > 3 ? all.filter((_, n) => n % 2 === 0) : all;
  const [step, largest] = [tickStep(low, high, wanted), Math.max(Math.abs(low), Math.abs(high))];
  return values.map((value) => ({
    share: (value - low) / (high - low),
    label: formatTick(value, step, largest),
  }));
}

/** As many ticks as fit side by side along `length` pixels. */
export function spacedTicks(
  range: Range,
  length: number,
  widthOf: (label: string) => number,
  apart = 80,
): Tick[] {
  for (let count = length / apart; ; count--) {
    const found = ticksOf(range, count);
    const widest = Math.max(...found.map(({ label }) => widthOf(label)));
    if (found.length < 2 || (found[1].share - found[0].share) * length > widest + 12) return found;
    if (count < 2) return [found[0], found.at(-1)!];
  }
}
