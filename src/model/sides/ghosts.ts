import { GHOSTS } from '../grid.js';
import { equationOf, type Problem } from '../problem.js';
import type { RowSpan } from '../state.js';
import { ghostSource, type BoundaryKind } from './boundaries.js';

type Domain = Pick<Problem, 'grid' | 'boundaries'>;

/** How the numbers of one cell are laid out, and which of them a wall negates. */
export interface CellLayout {
  readonly width: number;
  readonly vector?: readonly [number, number];
}

export function layoutOf(problem: Problem): CellLayout {
  const { fields, vector } = equationOf(problem);
  return { width: fields.length, vector };
}

/** Turns a row into its image in a wall below or above it. */
export function mirrorRow({ width, vector }: CellLayout, row: Float64Array): Float64Array {
  if (vector) for (let k = vector[1]; k < row.length; k += width) row[k] *= -1;
  return row;
}

/** Fills the left and right ghosts of one padded row. `fixed` ghosts keep what they hold. */
export function fillRowGhosts({ grid, boundaries }: Domain, layout: CellLayout, row: Float64Array): void {
  for (let depth = 1; depth <= GHOSTS; depth++) {
    copyCell(boundaries.left, -depth, grid.nx, layout, row);
    copyCell(boundaries.right, grid.nx - 1 + depth, grid.nx, layout, row);
  }
}

/** The side that row `j` lies behind, if it is a ghost row, and the row that it comes from. */
export function rowOrigin({ grid, boundaries }: Domain, j: number): { kind?: BoundaryKind; source: number } {
  const kind = j < 0 ? boundaries.bottom : j >= grid.ny ? boundaries.top : undefined;
  return { kind, source: kind ? ghostSource(kind, j, grid.ny) : j };
}

/** Makes `row` the padded row `j`, from a source whose left and right ghosts are filled. */
export function copyRow(
  domain: Domain,
  layout: CellLayout,
  j: number,
  row: Float64Array,
  rowAt: (j: number) => Float64Array,
): void {
  const { kind, source } = rowOrigin(domain, j);
  if (kind !== 'fixed') row.set(rowAt(source));
  if (kind === 'wall') mirrorRow(layout, row);
}

/** Fills all ghosts of a padded grid: left and right along all rows, then bottom and top along all columns. */
export function fillGhosts(domain: Domain, layout: CellLayout, rows: readonly Float64Array[]): void {
  const rowAt = (j: number): Float64Array => rows[j + GHOSTS];
  for (const row of rows) fillRowGhosts(domain, layout, row);
  for (const j of ghostRowsOf({ first: 0, end: domain.grid.ny })) copyRow(domain, layout, j, rowAt(j), rowAt);
}

export function ghostRowsOf({ first, end }: RowSpan): number[] {
  return [first - 1, end, first - 2, end + 1];
}

function copyCell(kind: BoundaryKind, i: number, nx: number, layout: CellLayout, row: Float64Array): void {
  const { width, vector } = layout;
  const to = (i + GHOSTS) * width;
  const from = (ghostSource(kind, i, nx) + GHOSTS) * width;
  for (let k = 0; k < width; k++) row[to + k] = row[from + k];
  if (kind === 'wall' && vector) row[to + vector[0]] *= -1;
}
