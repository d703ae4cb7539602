import type { Line } from './line-plot.js';

export interface Growth {
  readonly rate: number;
  readonly points: number;
  /** The fitted exponential, at the ends of the span and between them. */
  readonly curve: Line;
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
  const mean = (values: readonly number[]): number =>
    values.reduce((sum, value) => sum + value, 0) / values.length;
  const [time, level] = [mean(x), mean(logs)];
  const rate = mean(x.map((t, n) => (t - time) * (logs[n] - level))) / mean(x.map((t) => (t - time) ** 2));
  return {
    rate,
    points: x.length,
    curve: { x, y: x.map((t) => sign * Math.exp(level + rate * (t - time))), isFit: true },
  };
}
