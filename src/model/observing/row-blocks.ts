// Some rows of a grid as a problem of their own, so that a field can be derived without a copy of the whole state.

import { cellSize } from '../grid.js';
import type { Problem } from '../problem.js';
import type { RowSpan } from '../state.js';
import { FORCE_FIELDS } from './forces.js';

export const CELLS_PER_BLOCK = 2 ** 16;

/** The rows of `span`, with the row on either side of them if a derivative needs it. */
export function spansFor(
  { grid: { ny }, boundaries }: Problem,
  span: RowSpan,
  names: readonly string[],
): { spans: RowSpan[]; firstRow: number } {
  const margin = names.some((name) => name === 'vorticity' || FORCE_FIELDS.includes(name)) ? 1 : 0;
  const wraps = boundaries.bottom === 'periodic';
  const inner = { first: Math.max(span.first - margin, 0), end: Math.min(span.end + margin, ny) };
  const below = wraps && span.first - margin < 0 ? [{ first: ny - 1, end: ny }] : [];
  const above = wraps && span.end + margin > ny ? [{ first: 0, end: 1 }] : [];
  return { spans: [...below, inner, ...above], firstRow: inner.first - below.length };
}

export function rowsIn(spans: readonly RowSpan[]): number[] {
  return spans.flatMap(({ first, end }) => Array.from({ length: end - first }, (_, n) => first + n));
}

export function problemOfRows(problem: Problem, rows: readonly number[]): Problem {
  const { grid, boundaries, solid } = problem;
  const wraps = boundaries.bottom === 'periodic';
  return {
    ...problem,
    grid: { ...grid, ny: rows.length, y: [0, rows.length * cellSize(grid).dy] },
    boundaries: wraps ? { ...boundaries, bottom: 'extrapolate', top: 'extrapolate' } : boundaries,
    solid: solid && { ...solid, row: (n) => solid.row(rows[n]) },
  };
}
