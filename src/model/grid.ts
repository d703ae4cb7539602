export const MAX_CELLS_PER_SIDE = 16_384;

/** The host's rows have room for this many ghost cells on each side. A run fills only those of its `ghostDepth`. */
export const GHOSTS = 5;

/** A uniform Cartesian grid. Cell (0, 0) is at the lower left. */
export interface Grid {
  readonly nx: number;
  readonly ny: number;
  readonly x: readonly [number, number];
  readonly y: readonly [number, number];
}

/** In an axisymmetric case x runs along the axis, and y is the radius. */
export const GEOMETRIES = ['planar', 'axisymmetric'] as const;
export type Geometry = (typeof GEOMETRIES)[number];

export interface Spacing {
  dx: number;
  dy: number;
}

export const countAlong = ({ nx, ny }: Grid, axis: number): number => (axis === 0 ? nx : ny);

export function cellSize({ nx, ny, x, y }: Grid): Spacing {
  return { dx: (x[1] - x[0]) / nx, dy: (y[1] - y[0]) / ny };
}

export function cellArea(grid: Grid): number {
  const { dx, dy } = cellSize(grid);
  return dx * dy;
}

export function centreX({ nx, x }: Grid, i: number): number {
  return x[0] + (i + 0.5) * ((x[1] - x[0]) / nx);
}

export function centreY({ ny, y }: Grid, j: number): number {
  return y[0] + (j + 0.5) * ((y[1] - y[0]) / ny);
}

export function cellCentres(grid: Grid): { x: Float64Array; y: Float64Array } {
  return {
    x: Float64Array.from({ length: grid.nx }, (_, i) => centreX(grid, i)),
    y: Float64Array.from({ length: grid.ny }, (_, j) => centreY(grid, j)),
  };
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** The runs of indices under `count` for which something holds. */
export function runsWhere(count: number, holds: (n: number) => boolean): { first: number; end: number }[] {
  const runs: { first: number; end: number }[] = [];
  for (let n = 0; n < count; n++) {
    if (!holds(n)) continue;
    if (runs.at(-1)?.end === n) runs.at(-1)!.end++;
    else runs.push({ first: n, end: n + 1 });
  }
  return runs;
}

/** A row of `nx` cells and its ghosts, with `width` numbers per cell. */
export function paddedRow(nx: number, width: number): Float64Array {
  return new Float64Array((nx + 2 * GHOSTS) * width);
}

/** The view of a padded row with only `depth` ghosts on each side. */
export function withGhosts(row: Float64Array, width: number, depth: number): Float64Array {
  return row.subarray((GHOSTS - depth) * width, row.length - (GHOSTS - depth) * width);
}

/** The view of a padded row without its ghosts. */
export function interior(row: Float64Array, width: number): Float64Array {
  return withGhosts(row, width, 0);
}

/** A 1D grid has no shape of its own, and is drawn as a band this many times as long as wide. */
const BAND_ASPECT = 4;

export function aspectOf({ nx, ny, x, y }: Grid): number {
  return ny === 1 ? BAND_ASPECT : nx === 1 ? 1 / BAND_ASPECT : (x[1] - x[0]) / (y[1] - y[0]);
}

/** Row j of the bed, with `depth` ghosts on each side. */
export function bedRow(bed: readonly Float64Array[], j: number, depth = 0): Float64Array {
  return withGhosts(bed[j + GHOSTS], 1, depth);
}
