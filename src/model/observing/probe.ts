// The cells that at() interpolates between.

import { isSolidCell } from '../geometry/solid-cells.js';
import { clamp } from '../grid.js';
import type { Problem } from '../problem.js';

export interface ProbedRow {
  readonly j: number;
  readonly cells: readonly { readonly i: number; readonly share: number }[];
}

/** In cells. */
const AT_CENTRE = 1e-7;

/** The cells on either side of a position, each with its share. Past the last centre a value stays level. */
function bracket(
  position: number,
  [low, high]: readonly number[],
  count: number,
  wraps: boolean,
): [number, number][] {
  const found = ((position - low) / (high - low)) * count - 0.5;
  // At a dry cell's centre, round-off must not give a wet neighbour a share, which would then be all that counts.
  const exact = Math.abs(found - Math.round(found)) < AT_CENTRE ? Math.round(found) : found;
  const at = wraps ? exact : clamp(exact, 0, count - 1);
  const before = Math.floor(at);
  const cells: [number, number][] = [
    [(before + count) % count, 1 - (at - before)],
    [(before + 1) % count, at - before],
  ];
  return cells.filter(([, share]) => share > 0);
}

/** Only fluid cells count, so a point inside a solid has none. The shares add up to 1. */
export function rowsAround(
  problem: Pick<Problem, 'grid' | 'boundaries' | 'solid'>,
  [x, y]: readonly number[],
): ProbedRow[] {
  const { grid, boundaries } = problem;
  const columns = bracket(x, grid.x, grid.nx, boundaries.left === 'periodic');
  const rows = bracket(y, grid.y, grid.ny, boundaries.bottom === 'periodic');
  const fluid = rows.flatMap(([j, tall]) =>
    columns.filter(([i]) => !isSolidCell(problem, i, j)).map(([i, wide]) => ({ i, j, share: tall * wide })),
  );
  const isAllFluid = fluid.length === rows.length * columns.length;
  const total = isAllFluid ? 1 : fluid.reduce((sum, { share }) => sum + share, 0);
  return [...new Set(fluid.map(({ j }) => j))].map((j) => ({
    j,
    cells: fluid.filter((cell) => cell.j === j).map(({ i, share }) => ({ i, share: share / total })),
  }));
}
