/** The one that is nearest to zero, if all have the same sign, and otherwise zero. */
export function minmod(a: number, b: number, c: number, d = c): number {
  return Math.max(Math.min(a, b, c, d), 0) + Math.min(Math.max(a, b, c, d), 0);
}
