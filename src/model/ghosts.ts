import { ghostSource, type BoundaryKind } from './boundaries.js';
import { GHOSTS } from './grid.js';
import { equationOf, type Problem } from './problem.js';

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

/** Fills all ghosts of a padded grid: left and right along all rows, then bottom and top along all columns. */
export function fillGhosts(domain: Domain, layout: CellLayout, rows: readonly Float64Array[]): void {
  const { grid, boundaries } = domain;
  for (let j = 0; j < rows.length; j++) fillRowGhosts(domain, layout, rows[j]);
  for (let depth = 1; depth <= GHOSTS; depth++) {
    copyRow(boundaries.bottom, -depth, grid.ny, layout, rows);
    copyRow(boundaries.top, grid.ny - 1 + depth, grid.ny, layout, rows);
  }
}

function copyCell(kind: BoundaryKind, i: number, nx: number, layout: CellLayout, row: Float64Array): void {
  const { width, vector } = layout;
  const to = (i + GHOSTS) * width;
  const from = (ghostSource(kind, i, nx) + GHOSTS) * width;
  for (let k = 0; k < width; k++) row[to + k] = row[from + k];
  if (kind === 'wall' && vector) row[to + vector[0]] *= -1;
}

function copyRow(
  kind: BoundaryKind,
  j: number,
  ny: number,
  layout: CellLayout,
  rows: readonly Float64Array[],
): void {
  const ghost = rows[j + GHOSTS];
  ghost.set(rows[ghostSource(kind, j, ny) + GHOSTS]);
  if (kind === 'wall') mirrorRow(layout, ghost);
}
