import { centreX, centreY, clamp, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { formatBytes, formatNumber } from '../../model/messages/wording.js';
import { MAX_UNPACKED_BYTES } from '../data-file.js';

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

/** Call it before anything is unpacked. */
export function checkRasterSize(columns: number, rows: number, file: string): void {
  if (columns * rows * Float64Array.BYTES_PER_ELEMENT <= MAX_UNPACKED_BYTES) return;
  throw new InputError(
    `the header promises ${columns} × ${rows} values, which is over the limit of ${formatBytes(MAX_UNPACKED_BYTES)}; give the case a smaller domain, or crop or coarsen the file`,
    { file },
  );
}

/** To the outer edges of its cells. A raster of points counts as one of cells around them. */
export function extentOf({ columns, rows, x0, y0, dx, dy }: Omit<Raster, 'values'>): Pick<Grid, 'x' | 'y'> {
  // Without the last digits, which only say how the file's writer rounded.
  const span = (first: number, count: number, spacing: number): [number, number] => {
    const digits = clamp(9 - Math.floor(Math.log10(spacing)), 0, 100);
    const edge = (at: number): number => Number((first + at * spacing).toFixed(digits)) + 0;
    return [edge(-0.5), edge(count - 0.5)];
  };
  return { x: span(x0, columns, dx), y: span(y0, rows, dy) };
}

/** One axis of a file's array: where its first value is, and how far each is from the last, which may be negative. */
export interface RasterAxis {
  readonly count: number;
  readonly first: number;
  readonly step: number;
}

export function geometryOf(x: RasterAxis, y: RasterAxis): Omit<Raster, 'values'> {
  const [x0, y0] = [x, y].map(({ count, first, step }) => Math.min(first, first + (count - 1) * step));
  return { columns: x.count, rows: y.count, x0, y0, dx: Math.abs(x.step), dy: Math.abs(y.step) };
}

/** `valueAt` takes places in the file's own order. */
export function rasterFrom(
  x: RasterAxis,
  y: RasterAxis,
  valueAt: (column: number, row: number) => number,
): Raster {
  const [columns, rows] = [x.count, y.count];
  const values = new Float64Array(columns * rows);
  for (let j = 0, cell = 0; j < rows; j++) {
    const row = y.step > 0 ? j : rows - 1 - j;
    for (let i = 0; i < columns; i++) values[cell++] = valueAt(x.step > 0 ? i : columns - 1 - i, row);
  }
  return { ...geometryOf(x, y), values };
}

/** The axis through `positions`, which must be evenly spaced, but for their `rounding`. */
export function evenAxis(positions: ArrayLike<number>, name: string, file: string, rounding = 0): RasterAxis {
  const { length: count, 0: first } = positions;
  const step = (positions[count - 1] - first) / (count - 1);
  if (!Math.abs(step))
    throw new InputError(`the raster needs at least two different values of ${name}`, { file });
  for (let n = 0; n < count; n++) {
    if (Math.abs(positions[n] - (first + n * step)) <= Math.max(0.02 * Math.abs(step), rounding)) continue;
    throw new InputError(
      `${name} is not evenly spaced near ${formatNumber(positions[n], 10)}; put the data on a regular grid, with gdalwarp or gdal_grid`,
      { file },
    );
  }
  return { count, first, step };
}

const SNAP_TOLERANCE = 1e-9;

function noData(x: number, y: number, file: string): InputError {
  const place = `x = ${formatNumber(x, 10)}, y = ${formatNumber(y, 10)}`;
  return new InputError(
    `the raster has a no-data value inside the domain, near ${place}; to make such cells land, give their height as nodata under [bed], or shrink the domain`,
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

/** Linear, except that a no-data neighbour gives way to the nearer cell. */
function mix(low: number, high: number, weight: number): number {
  if (Number.isFinite(low + high)) return low + weight * (high - low);
  return weight < 0.5 ? low : high;
}

/**
 * Bilinear values at the grid's cell centres. Past the raster's outermost centres they stay level.
 * A centre in a no-data cell gets `landHeight`.
 */
export function resample(raster: Raster, grid: Grid, file: string, landHeight?: number): Float64Array {
  if (landHeight === undefined) checkData(raster, grid, file);
  const { columns, rows, x0, y0, dx, dy, values } = raster;
  const across = Array.from({ length: grid.nx }, (_, i) => bracket((centreX(grid, i) - x0) / dx, columns));
  const out = new Float64Array(grid.nx * grid.ny);
  for (let j = 0; j < grid.ny; j++) {
    const [south, north, northWeight] = bracket((centreY(grid, j) - y0) / dy, rows);
    across.forEach(([west, east, eastWeight], i) => {
      const lower = mix(values[south * columns + west], values[south * columns + east], eastWeight);
      const upper = mix(values[north * columns + west], values[north * columns + east], eastWeight);
      const value = mix(lower, upper, northWeight);
      const height = Number.isFinite(value) ? value : landHeight;
      if (height === undefined) throw noData(centreX(grid, i), centreY(grid, j), file);
      out[j * grid.nx + i] = height;
    });
  }
  return out;
}
