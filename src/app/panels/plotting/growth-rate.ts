import { decimalCommaHint, parseDecimal } from '../../../io/text.js';
import { quote } from '../../../model/messages/wording.js';

export interface Line {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface Growth {
  readonly rate: number;
  /**
   * The larger of the slope's standard error and half the difference between the rates in the span's two halves. A run has
   * hardly any noise, so the second usually decides: it shows how far the curve is from an exponential.
   */
  readonly uncertainty?: number;
  readonly points: number;
  /** The fitted exponential, at the ends of the span and between them. */
  readonly curve: Line;
}

/** With fewer, the halves of a span have no slopes of their own. */
const LEAST_POINTS_FOR_UNCERTAINTY = 4;
/** A steady rise from zero stays under this factor. */
const WIDE_RANGE = 12;

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

function fitLine(
  x: readonly number[],
  y: readonly number[],
): { slope: number; at: (x: number) => number; standardError: number } {
  const [middle, level] = [mean(x), mean(y)];
  const spread = mean(x.map((t) => (t - middle) ** 2));
  const slope = mean(x.map((t, n) => (t - middle) * (y[n] - level))) / spread;
  const at = (t: number): number => level + slope * (t - middle);
  const scatter = mean(x.map((t, n) => (y[n] - at(t)) ** 2));
  return { slope, at, standardError: Math.sqrt(scatter / spread / (x.length - 2)) };
}

/** The least-squares slope of ln|y| between two times, or why there is none. */
export function fitGrowth(line: Line, [from, to]: readonly [number, number]): Growth | string {
  const isInside = (_: number, n: number): boolean => line.x[n] >= from && line.x[n] <= to;
  const [x, y] = [line.x.filter(isInside), line.y.filter(isInside)];
  if (x.length < 2) return 'the span holds fewer than two points';
  const sign = Math.sign(y[0]);
  if (!y.every((value) => value * sign > 0))
    return 'the values in the span must all be positive, or all negative';
  const logs = y.map((value) => Math.log(value * sign));
  const { slope, at, standardError } = fitLine(x, logs);
  const half = x.length >> 1;
  const drift =
    fitLine(x.slice(half), logs.slice(half)).slope - fitLine(x.slice(0, half), logs.slice(0, half)).slope;
  return {
    rate: slope,
    uncertainty:
      x.length < LEAST_POINTS_FOR_UNCERTAINTY ? undefined : Math.max(standardError, Math.abs(drift) / 2),
    points: x.length,
    curve: { x, y: x.map((t) => sign * Math.exp(at(t))) },
  };
}

/** The span that two boxes give, what is wrong with it, or nothing while a box is empty. */
export function readSpan(texts: readonly string[]): [number, number] | string | undefined {
  const wrong = texts.find((text) => text.trim() && !Number.isFinite(parseDecimal(text)));
  if (wrong) return `${quote(wrong)} is not a number${decimalCommaHint(wrong)}.`;
  const [from, to] = texts.map(parseDecimal);
  if (Number.isNaN(from + to)) return undefined;
  return from < to ? [from, to] : 'The first time of the fit must be before the second.';
}

/** Whether a line spends its time at very different sizes. A start from nearly zero, or a spike, does not count. */
export function suitsLogScale({ x, y }: Line): boolean {
  if (!y.slice(1).every((value) => value > 0)) return false;
  const rows = [...x.keys()].slice(1).sort((a, b) => y[a] - y[b]);
  const valueAtShare = (share: number): number => {
    let left = share * (x.at(-1)! - x[0]);
    return y[rows.find((n) => (left -= x[n] - x[n - 1]) <= 0)!];
  };
  return valueAtShare(0.9) > WIDE_RANGE * valueAtShare(0.1);
}
