// Marks for no data that a bed's file does not declare, or declares with other digits than it stores.

/** 100 km in millimetres. The marks from −99999999 on lie here, however their writers round them. */
const BEYOND_ANY_HEIGHT = 99_999_999;
/** What writers use, and what hardly any land is as high as. */
const USUAL_MARKS = [-9999, -99999, -32767, -32768, 32767, 65535, 1 - 2 ** 31, -(2 ** 31), 2 ** 31 - 1];

export const isNoHeight = (value: number): boolean => Math.abs(value) >= BEYOND_ANY_HEIGHT;

/** A stored value that may be a mark. In a file that `isPacked`, every integer may be a height. */
export function suspectAmong(values: Float64Array, isPacked = false): number | undefined {
  let [low, nextLow, nextHigh, high] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const value of values) {
    if (value < low) [low, nextLow] = [value, low];
    else if (value > low && value < nextLow) nextLow = value;
    if (value > high) [high, nextHigh] = [value, high];
    else if (value < high && value > nextHigh) nextHigh = value;
  }
  const isSuspect = (value: number, next: number, farthest: number): boolean => {
    const isUsual = USUAL_MARKS.includes(value);
    const looksLikeOne = isUsual || /^-?9{3,}(\.9+)?$/.test(String(Number(value.toPrecision(7))));
    return (
      (isUsual && !isPacked) ||
      (looksLikeOne &&
        Math.abs(value - next) > 2 * Math.abs(next - farthest) &&
        Math.abs(value) > 2 * Math.abs(next))
    );
  };
  return isSuspect(low, nextLow, high) ? low : isSuspect(high, nextHigh, low) ? high : undefined;
}
