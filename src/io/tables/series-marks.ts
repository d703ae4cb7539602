// Values of a series that are no measurements: marks for a missing one, and values far from all the others.

import { rangeOf } from '../pictures/colour-maps.js';
import type { Quantity, SeriesColumns } from './series-columns.js';
import type { Table } from './table.js';

const MARKED_EXTREMES = [-32767, -32768, 32767, 65535];
const LARGEST_VALUE = 1e15;
/** In NOAA's buoy files, these columns have 99 for a missing value. */
const BUOY_COLUMN = /^(WSPD|GST|WVHT|DPD|APD|VIS|TIDE)\b/;
const DECLARED_MARK =
  /\b(?:missing|no.?data|fill.?value|null)(?:[ _](?:values?|data|code|flag|is|are|as|marked))*\s*[:=]?\s*(-?\d+(?:\.\d+)?)\s*(?:$|[,;.)](?!\d))|(-?\d+(?:\.\d+)?)\s*(?:=|means|marks|indicates|denotes|for|is)\s*(?:an? )?(?:missing|no.?data)/i;
/** Such as −9, −99, 99.9, 999 and −8888. Each may also be a true value. */
const LIKE_A_MARK = /^(-9(\.9+)?|9\.99+|-?99+(\.9+)?|-?(777+|888+|5555+)(\.\d)?)$/;

/** A value is far if the gap to the others is this many times their range. */
const FAR = 4;
/** The least such gap for a level, in metres or feet. A level that is otherwise flat is made up, and may leap further. */
const LEAST_GAP = { measured: 5, flat: 20 };
/** A flood may rise this many times above the rest of a record within one row. */
const GREATEST_PEAK = 200;

/** What certainly marks a missing value in this file: a long run of nines, the end of a type's range, or what it declares. */
export function markTest(table: Table, { value, time, describe }: SeriesColumns): (value: number) => boolean {
  const declared = table.remarks
    .map((line) => DECLARED_MARK.exec(line))
    .map((found) => Number(found?.[1] ?? found?.[2]));
  const isBuoy =
    typeof time !== 'number' && /^(YY|YYYY)\b/.test(describe(0)) && BUOY_COLUMN.test(describe(value));
  // "Missing values: 0" and the like count them.
  const marks = [
    ...MARKED_EXTREMES,
    ...declared.filter((mark) => mark < 0 || LIKE_A_MARK.test(String(mark))),
    ...(isBuoy ? [99] : []),
  ];
  return (stored) =>
    /^(-99\.9+|-9{3,}(\.9+)?|9{4,}(\.9+)?|999\.9+)$/.test(String(stored)) ||
    marks.includes(stored) ||
    Math.abs(stored) > LARGEST_VALUE;
}

/** The highest and the lowest value, unless it is most of the series, or lasts from its start or to its end. */
function passingExtremes(values: Float64Array): number[] {
  return rangeOf(values).filter((extreme) => {
    const lasts = [values.subarray(0, 2), values.subarray(-2)].some((end) =>
      end.every((value) => value === extreme),
    );
    return !lasts && 2 * values.filter((value) => value === extreme).length < values.length;
  });
}

/** The values that lie above or below both their neighbours by more than `least`. */
function leapsIn(values: Float64Array, least: number): Float64Array {
  return values.filter((value, n) => {
    const [before, after] = [value - values[n - 1], value - values[n + 1]];
    return Math.min(before, after) > least || Math.max(before, after) < -least;
  });
}

/**
 * The first row whose value is far from the rest. A level changes smoothly, but a flow or rain has sharp peaks and
 * long runs of zero, so a peak there must look like a mark, or dwarf a record that is never dry.
 */
export function farRow(stored: Float64Array, scale: number, quantity?: Quantity): number | undefined {
  const likeMarks = new Set([...new Set(stored)].filter((value) => LIKE_A_MARK.test(String(value))));
  const plain = stored.filter((value) => !likeMarks.has(value));
  const farAmong = (suspects: ReadonlySet<number>): number[] => {
    const others = new Set(plain.filter((value) => !suspects.has(value)));
    const [low, high] = rangeOf([...others]);
    return [...suspects].filter((value) => {
      const [gap, size] = [Math.max(low - value, value - high), Math.max(high, -low)];
      const [isLikeMark, isApart] = [likeMarks.has(value), gap > FAR * (high - low)];
      if (others.size === 0) return isLikeMark && value <= -99;
      if (quantity === 'level' && isLikeMark) return isApart && gap > LEAST_GAP.measured;
      if (quantity === 'level')
        return isApart && gap * Math.abs(scale) > LEAST_GAP[high > low ? 'measured' : 'flat'];
      if (isLikeMark) return value < 0 ? isApart || low >= 0 : size > 0 && gap > FAR * FAR * size;
      return others.size > 3 && low > 0 && gap > (value < 0 ? FAR : GREATEST_PEAK) * size;
    });
  };
  const leaps = quantity === 'level' ? leapsIn(plain, LEAST_GAP.measured / Math.abs(scale)) : [];
  const groups = [
    likeMarks,
    new Set([...likeMarks, ...leaps]),
    ...passingExtremes(plain).map((value) => new Set([value])),
  ];
  const far = new Set(groups.flatMap(farAmong));
  return far.size > 0 ? stored.findIndex((value) => far.has(value)) : undefined;
}
