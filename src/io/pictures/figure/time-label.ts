import { formatNumber } from '../../../model/messages/wording.js';

/** The times of a movie's frames. */
export interface FrameSeries {
  readonly first: number;
  readonly interval: number;
  readonly last: number;
}

/** The decimals that tell frames apart, and up to two more if those make every time exact. */
function decimalsFor(first: number, interval: number): number {
  const least = Math.max(0, Math.ceil(-Math.log10(interval) - 1e-9));
  const isExact = (decimals: number): boolean =>
    [first, interval].every((time) => Math.abs(Number(time.toFixed(decimals)) - time) < 1e-6 * interval);
  return [least, least + 1, least + 2].find(isExact) ?? least + 1;
}

/** All times of a series have the same decimals and the same exponent. */
export function formatTime(time: number, series?: FrameSeries): string {
  if (!series) return formatNumber(time);
  const { first, interval, last } = series;
  const exponent = last > 0 && (last < 1e-3 || last >= 1e7) ? Math.floor(Math.log10(last)) : 0;
  const unit = 10 ** exponent;
  const digits = (time / unit).toFixed(decimalsFor(first / unit, Math.max(interval / unit, 1e-15)));
  return exponent === 0 ? digits : `${digits}e${exponent}`;
}
