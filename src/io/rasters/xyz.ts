// Points on a regular grid, one "x y z" to a line and in any order: GDAL's XYZ, and GeoClaw's topography of type 1.

import { InputError } from '../../model/messages/errors.js';
import { readTable } from '../table.js';
import { checkRasterSize, evenAxis, rasterFrom, type Raster, type RasterAxis } from './raster.js';

/** The format has no way to name one, so these are what its writers use. So is any value near the end of f32. */
const NO_DATA_MARKS = [-9999, -99999, -32767, -32768];
const LARGEST_HEIGHT = 1e30;
/** With fewer points than this share of its grid, a file is a scatter. */
const LEAST_COVER = 0.05;

/** Whole rows or columns may be left out, where they have no data. */
function axisThrough(coordinates: Float64Array, name: string, file: string): RasterAxis {
  const sorted = coordinates.toSorted();
  const span = sorted.at(-1)! - sorted[0];
  const distinct = sorted.filter((value, n) => n === 0 || value - sorted[n - 1] > 1e-7 * span);
  const gaps = distinct.slice(1).map((value, n) => value - distinct[n]);
  const usual = gaps.toSorted()[(gaps.length - 1) >> 1];
  const filled = [distinct[0]];
  gaps.forEach((gap, n) => {
    const parts = Math.max(1, Math.round(gap / usual));
    for (let part = 1; part <= parts; part++) filled.push(distinct[n] + (gap * part) / parts);
  });
  return evenAxis(filled, name, file);
}

export function readXyz(text: string, file: string): Raster {
  const { headings, numbers, lines } = readTable(text, file, ['x', 'y', 'z']);
  const names = headings.findLast((cells) => cells.length === 3) ?? [];
  const isYFirst = /^(y|lat|north)/i.test(names[0] ?? '') && /^(x|lon|east)/i.test(names[1]);
  const [xs, ys, zs] = (isYFirst ? [1, 0, 2] : [0, 1, 2]).map((column) =>
    Float64Array.from(lines, (_, row) => numbers[3 * row + column]),
  );
  if (zs.every(Number.isNaN))
    throw new InputError('a bed needs three columns, x, y and z, and this has no z', { file });
  const unplaced = xs.findIndex((x, n) => !Number.isFinite(x + ys[n]));
  if (unplaced >= 0) throw new InputError('this point lacks its x or y', { file, line: lines[unplaced] });
  const [x, y] = [axisThrough(xs, 'x', file), axisThrough(ys, 'y', file)];
  if (lines.length < LEAST_COVER * x.count * y.count)
    throw new InputError('the points are scattered; put them on a regular grid, with gdal_grid', { file });
  checkRasterSize(x.count, y.count, file);

  const { values, ...geometry } = rasterFrom(x, y, () => NaN);
  zs.forEach((z, n) => {
    const cell = Math.round((ys[n] - y.first) / y.step) * x.count + Math.round((xs[n] - x.first) / x.step);
    if (!Number.isNaN(values[cell]) && values[cell] !== z)
      throw new InputError(`the point (${xs[n]}, ${ys[n]}) is given twice`, { file, line: lines[n] });
    if (Math.abs(z) < LARGEST_HEIGHT && !NO_DATA_MARKS.includes(z)) values[cell] = z;
  });
  return { ...geometry, values, isGeographic: names.some((name) => /^lon/i.test(name)) || undefined };
}
