import { InputError } from '../model/errors.js';
import { centreX, centreY, clamp, type Grid } from '../model/grid.js';
import { formatNumber } from '../model/wording.js';

/** Values at the centres of a regular raster, row 0 at the lowest y. NaN is no data. */
export interface Raster {
  readonly columns: number;
  readonly rows: number;
  /** The centre of the lower left cell. */
  readonly x0: number;
  readonly y0: number;
  readonly dx: number;
  readonly dy: number;
  readonly values: Float64Array;
}

/** In raster cells: headers round their numbers. */
const COVER_TOLERANCE = 1e-3;
const SNAP_TOLERANCE = 1e-9;

function describeBox(x: readonly number[], y: readonly number[]): string {
  return [x, y].map((range) => `[${range.map((value) => formatNumber(value, 10)).join(', ')}]`).join(' × ');
}

function checkCover({ columns, rows, x0, y0, dx, dy }: Raster, grid: Grid, file: string): void {
  const x = [x0 - dx / 2, x0 + (columns - 0.5) * dx];
  const y = [y0 - dy / 2, y0 + (rows - 0.5) * dy];
  const covers = (outer: number[], inner: readonly number[], spacing: number): boolean =>
    outer[0] <= inner[0] + COVER_TOLERANCE * spacing && outer[1] >= inner[1] - COVER_TOLERANCE * spacing;
  if (covers(x, grid.x, dx) && covers(y, grid.y, dy)) return;
  throw new InputError(
    `the raster spans ${describeBox(x, y)} and does not cover the domain ${describeBox(grid.x, grid.y)}`,
    { file },
  );
}

function noData(x: number, y: number, file: string): InputError {
  const place = `x = ${formatNumber(x, 10)}, y = ${formatNumber(y, 10)}`;
  return new InputError(
    `the raster has a no-data value inside the domain, near ${place}; fill it or shrink the domain`,
    { file },
  );
}

/** A coarse grid may step over a hole, so every raster cell with its centre in the domain is looked at. */
function checkData({ columns, x0, y0, dx, dy, values }: Raster, grid: Grid, file: string): void {
  values.forEach((value, n) => {
    if (Number.isFinite(value)) return;
    const [x, y] = [x0 + (n % columns) * dx, y0 + Math.floor(n / columns) * dy];
    if (x > grid.x[0] && x < grid.x[1] && y > grid.y[0] && y < grid.y[1]) throw noData(x, y, file);
  });
}

/** The cells on either side of a position, and the weight of the second. */
function bracket(position: number, count: number): [number, number, number] {
  const nearest = Math.round(position);
  const at = clamp(Math.abs(position - nearest) < SNAP_TOLERANCE ? nearest : position, 0, count - 1);
  return [Math.floor(at), Math.ceil(at), at - Math.floor(at)];
}

/** Linear, except that a no-data neighbour outside the domain gives way to the nearer cell. */
function mix(low: number, high: number, weight: number): number {
  if (Number.isFinite(low + high)) return low + weight * (high - low);
  return weight < 0.5 ? low : high;
}

/** Bilinear values at the grid's cell centres. Past the raster's outermost centres they stay level. */
export function resample(raster: Raster, grid: Grid, file: string): Float64Array {
  checkCover(raster, grid, file);
  checkData(raster, grid, file);
  const { columns, rows, x0, y0, dx, dy, values } = raster;
  const across = Array.from({ length: grid.nx }, (_, i) => bracket((centreX(grid, i) - x0) / dx, columns));
  const out = new Float64Array(grid.nx * grid.ny);
  for (let j = 0; j < grid.ny; j++) {
    const [south, north, northWeight] = bracket((centreY(grid, j) - y0) / dy, rows);
    across.forEach(([west, east, eastWeight], i) => {
      const lower = mix(values[south * columns + west], values[south * columns + east], eastWeight);
      const upper = mix(values[north * columns + west], values[north * columns + east], eastWeight);
      const value = mix(lower, upper, northWeight);
      if (!Number.isFinite(value)) throw noData(centreX(grid, i), centreY(grid, j), file);
      out[j * grid.nx + i] = value;
    });
  }
  return out;
}
