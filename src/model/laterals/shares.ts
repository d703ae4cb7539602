// Which cells an inlet feeds, and with what share of its discharge.

import type { Interval } from '../expressions/intervals.js';
import { regionOf } from '../geometry/shapes.js';
import { cellArea, cellSize, clamp, type Grid } from '../grid.js';
import { InputError } from '../messages/errors.js';
import { bedAt, type Problem } from '../problem.js';
import type { UserFormula } from '../sources/user.js';
import type { Box, Lateral } from './lateral.js';

/** A rectangle, measured in cells. */
type Piece = readonly [left: number, right: number, bottom: number, top: number];
export type Shares = Pick<Lateral, 'columns' | 'rows' | 'shares' | 'peak'>;

/** Pieces of cells are halved until there are so many, or many more while none is inside. */
const SEARCH = { pieces: 2 ** 12, mostPieces: 2 ** 18, finest: 2 ** -30 } as const;
/** In cells: a point this near to a face feeds both of its cells. */
const ON_A_FACE = 1e-9;

const isInOneCell = ([left, right, bottom, top]: Piece): boolean => right - left <= 1 && top - bottom <= 1;

/** Across its longer side, and between cells while it has several. */
function halvesOf([left, right, bottom, top]: Piece): Piece[] {
  const middle = (low: number, high: number): number =>
    high - low > 1 ? Math.floor((low + high) / 2) : (low + high) / 2;
  const [x, y] = [middle(left, right), middle(bottom, top)];
  return right - left >= top - bottom
    ? [
        [left, x, bottom, top],
        [x, right, bottom, top],
      ]
    : [
        [left, right, bottom, y],
        [left, right, y, top],
      ];
}

function sharesOf(grid: Grid, pieces: readonly Piece[]): Shares {
  const spanOf = (low: number): Box['rows'] => ({
    first: Math.floor(pieces.reduce((least, piece) => Math.min(least, piece[low]), Infinity)),
    end: Math.ceil(pieces.reduce((most, piece) => Math.max(most, piece[low + 1]), 0)),
  });
  const [columns, rows] = [spanOf(0), spanOf(2)];
  const width = columns.end - columns.first;
  const areas = new Float64Array(width * (rows.end - rows.first));
  for (const [left, right, bottom, top] of pieces)
    for (let j = Math.floor(bottom); j < top; j++)
      for (let i = Math.floor(left); i < right; i++)
        areas[(j - rows.first) * width + i - columns.first] +=
          Math.min(right - left, 1) * Math.min(top - bottom, 1);
  const total = areas.reduce((sum, area) => sum + area) * cellArea(grid);
  const shares = areas.map((area) => area / total);
  return { columns, rows, shares, peak: shares.reduce((most, share) => Math.max(most, share)) };
}

/** By the area of each cell in which a formula of x, y and b is not 0. */
export function sharesWhere(subject: Pick<Problem, 'grid' | 'bed'>, formula: UserFormula): Shares {
  const { grid } = subject;
  const { dx, dy } = cellSize(grid);
  const { term, location } = formula;
  const { boundsIn, contains } = regionOf(formula);
  const boxOf = (piece: Piece): Record<'x' | 'y' | 'b', Interval> => {
    const [left, right, bottom, top] = piece;
    const b =
      term.uses.has('b') && isInOneCell(piece)
        ? bedAt(subject, Math.floor(left), Math.floor(bottom))
        : undefined;
    return {
      x: [grid.x[0] + left * dx, grid.x[0] + right * dx],
      y: [grid.y[0] + bottom * dy, grid.y[0] + top * dy],
      b: [b ?? -Infinity, b ?? Infinity],
    };
  };
  const holdsAtCentre = (piece: Piece): boolean => {
    const [x, y, b] = Object.values(boxOf(piece)).map(([low, high]) => (low + high) / 2);
    return contains(x, y, b);
  };

  const inside: Piece[] = [];
  let open: Piece[] = [];
  const sort = (piece: Piece): void => {
    const [low, high] = boundsIn(boxOf(piece));
    if (low > 0 || high < 0) inside.push(piece);
    else if (low === 0 && high === 0) return;
    else if (isInOneCell(piece)) open.push(piece);
    else halvesOf(piece).forEach(sort);
  };
  sort([0, grid.nx, 0, grid.ny]);
  const isDone = (): boolean =>
    open.length === 0 ||
    open.length > SEARCH.mostPieces ||
    open[0][1] - open[0][0] < SEARCH.finest ||
    (open.length > SEARCH.pieces && (inside.length > 0 || open.some(holdsAtCentre)));
  while (!isDone()) {
    const quarters = open.flatMap(halvesOf).flatMap(halvesOf);
    open = [];
    quarters.forEach(sort);
  }
  const pieces = inside.concat(open.filter(holdsAtCentre));
  if (pieces.length > 0) return sharesOf(grid, pieces);
  throw new InputError('this holds over no area of the domain; for a point, write at = [x, y]', location);
}

/** Nothing for a point outside the domain. */
export function sharesAt(grid: Grid, point: readonly number[]): Shares | undefined {
  const [[left, right], [bottom, top]] = [grid.x, grid.y].map(([low, high], axis) => {
    const count = [grid.nx, grid.ny][axis];
    const place = ((point[axis] - low) / (high - low)) * count;
    return [Math.floor(place - ON_A_FACE), Math.ceil(place + ON_A_FACE)].map((end) => clamp(end, 0, count));
  });
  return left < right && bottom < top ? sharesOf(grid, [[left, right, bottom, top]]) : undefined;
}

export const meet = (a: Box, b: Box): boolean =>
  (['columns', 'rows'] as const).every((axis) => a[axis].first < b[axis].end && b[axis].first < a[axis].end);

/** Gives each the first map that has room for its box. */
export function withMaps<T extends Box>(inlets: readonly T[]): (T & { map: number })[] {
  const placed: (T & { map: number })[] = [];
  for (const inlet of inlets) {
    let map = 0;
    while (placed.some((other) => other.map === map && meet(other, inlet))) map++;
    placed.push({ ...inlet, map });
  }
  return placed;
}
