// What a gesture covers, in the case's own coordinates.

import type { Point } from '../../model/geometry/solid.js';
import { cellSize, centreX, centreY, clamp, type Grid } from '../../model/grid.js';

export type Tool = 'body' | 'erase' | 'dye';

export interface Stroke {
  readonly tool: Tool;
  /** A tap has one. */
  readonly points: readonly Point[];
  readonly radius: number;
}

/** Radii, as shares of the picture's shorter side. A tap gives a body that is large enough to shed vortices. */
const BRUSHES: Record<Tool, { line: number; tap: number }> = {
  body: { line: 0.018, tap: 0.125 },
  erase: { line: 0.05, tap: 0.16 },
  dye: { line: 0.04, tap: 0.1 },
};
/** In cells. A wall under two cells thick may leak. */
const LEAST_RADIUS = 1.6;

/** `visible` is the part of the domain on show. In 1D only the position along the grid counts. */
export function strokeOf(
  tool: Tool,
  path: readonly Point[],
  grid: Grid,
  visible: Pick<Grid, 'x' | 'y'> = grid,
): Stroke {
  const { dx, dy } = cellSize(grid);
  const [width, height] = [visible.x, visible.y].map(([low, high]) => high - low);
  const [side, cell] =
    grid.ny === 1
      ? [width / 3, dx]
      : grid.nx === 1
        ? [height / 3, dy]
        : [Math.min(width, height), Math.max(dx, dy)];
  const points = path.map(([x, y]): Point => [
    grid.nx > 1 ? x : centreX(grid, 0),
    grid.ny > 1 ? y : centreY(grid, 0),
  ]);
  const share = BRUSHES[tool][path.length === 1 ? 'tap' : 'line'];
  return { tool, points, radius: Math.max(share * side, LEAST_RADIUS * cell) };
}

/** The share of each cell that a stroke covers. Its edge is a cell wide. */
export function coverOf({ points, radius }: Stroke, grid: Grid): Float32Array {
  const { nx, ny } = grid;
  const { dx, dy } = cellSize(grid);
  const edge = Math.max(nx > 1 ? dx : 0, ny > 1 ? dy : 0);
  const cellsNear = (a: number, b: number, origin: number, size: number, count: number): number[] =>
    [Math.min(a, b) - radius - edge, Math.max(a, b) + radius + edge].map((at) =>
      clamp(Math.floor((at - origin) / size), 0, count - 1),
    );
  const cover = new Float32Array(nx * ny);
  for (const [n, [ax, ay]] of points.entries()) {
    const [bx, by] = points[n + 1] ?? points[n];
    const [ex, ey] = [bx - ax, by - ay];
    const [[left, right], [bottom, top]] = [
      cellsNear(ax, bx, grid.x[0], dx, nx),
      cellsNear(ay, by, grid.y[0], dy, ny),
    ];
    for (let j = bottom; j <= top; j++) {
      for (let i = left; i <= right; i++) {
        const [x, y] = [centreX(grid, i) - ax, centreY(grid, j) - ay];
        const along = clamp((x * ex + y * ey) / (ex * ex + ey * ey) || 0, 0, 1);
        const share = 0.5 + (radius - Math.hypot(x - along * ex, y - along * ey)) / edge;
        cover[j * nx + i] = clamp(share, cover[j * nx + i], 1);
      }
    }
  }
  return cover;
}
