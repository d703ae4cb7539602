// Points on a regular grid, one "x y z" to a line and in any order: GDAL's XYZ, and GeoClaw's topography of type 1.

import { InputError } from '../../model/messages/errors.js';
import { numbersIn } from '../tables/numerals.js';
import { readTable, tooManyColumns, widthOf, type Table } from '../tables/table.js';
import { checkRasterSize, evenAxis, rasterFrom, type RasterAxis } from './raster.js';
import { sourceOf, type RasterSource } from './source.js';
import { depthInWords, unitNamed } from './units.js';

/** The format has no way to name one, so these are what its writers use. */
const NO_DATA_MARKS = [-9999, -99999, -32767, -32768];
/** With fewer points than this share of its grid, a file is a scatter. */
const LEAST_COVER = 0.05;

const COLUMNS = ['x', 'y', 'z'];
const HEADINGS = [
  /^(x|lon|east|e$|(point|utm)_?[xe])/i,
  /^(y|lat|north|n$|(point|utm)_?[yn])/i,
  /^(z(?!one)|elev|height|depth|bed|bath|topo|alt|value|band|grid_?code|point_?z|[bh](?![a-z]))/i,
];

/** For a table that has no plainer heading for x or for y, such as one with "E (m)" and "UTM Northing". */
const AXIS_WORDS = [
  /(^|[^a-z]|coord|pos)(x|e|east(ing)?|lon(g|gitude)?|rechtswert)(?![a-z])/i,
  /(^|[^a-z]|coord|pos)(y|n|north(ing)?|lat(itude)?|hochwert)(?![a-z])/i,
];

/** For each of x, y and z, the columns that may hold it. */
function candidatesIn(names: readonly string[]): number[][] {
  const columnsThat = (fits: (name: string) => boolean): number[] =>
    names.flatMap((name, column) => (fits(name) ? [column] : []));
  const isOpen = (name: string): boolean => !HEADINGS.some((heading) => heading.test(name));
  return HEADINGS.map((heading, axis) => {
    const plain = columnsThat((name) => heading.test(name));
    return plain.length > 0
      ? plain
      : columnsThat((name) => isOpen(name) && AXIS_WORDS[axis]?.test(name.replace(/[([].*/, '')));
  });
}

/** Of the lines above the rows, the one that names the columns. */
function namesIn(table: Table): readonly string[] {
  const width = Math.max(3, widthOf(table.cellsOf(0)));
  const fitting = table.headings
    .map((cells) => cells.slice(0, widthOf(cells)))
    .filter((cells) => cells.length === width);
  const namesAxes = (cells: readonly string[]): boolean => {
    const [[x], [y]] = candidatesIn(cells);
    return x !== undefined && y !== undefined && x !== y;
  };
  return (
    fitting.findLast((cells) => cells.some((cell) => HEADINGS[0].test(cell))) ??
    fitting.findLast((cells) => namesAxes(cells) || HEADINGS[2].test(cells[2])) ??
    []
  );
}

/** Those of x, y and z: by their headings, or else the only three in that order. */
function columnsOf(table: Table, names: readonly string[]): number[] {
  const found = candidatesIn(names);
  const [x, y] = found.map(([column]) => column);
  const width = Math.max(3, names.length);
  if (width === 3 && found[0].length === 1 && found[1].length === 1) found[2] = [3 - x - y];
  const isNamed = found.every((columns) => columns.length === 1);
  const tooWide = table.lines.findIndex((_, row) => widthOf(table.cellsOf(row)) > (isNamed ? width : 3));
  if (tooWide >= 0)
    throw tooManyColumns(table, tooWide, COLUMNS, '; a line of headings can say which are x, y and z');
  return isNamed ? found.flat() : [0, 1, 2];
}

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

export function readXyz(text: string, file: string): RasterSource {
  const table = readTable(text, file, COLUMNS);
  const { lines } = table;
  const names = namesIn(table);
  const columns = columnsOf(table, names);
  const [xs, ys, zs] = numbersIn(table, columns, COLUMNS);
  if (zs.every(Number.isNaN))
    throw new InputError('a bed needs three columns, x, y and z, and this has no z', { file });
  const unplaced = xs.findIndex((x, n) => !Number.isFinite(x + ys[n]));
  if (unplaced >= 0) throw new InputError('this point lacks its x or y', { file, line: lines[unplaced] });
  const [x, y] = [axisThrough(xs, 'x', file), axisThrough(ys, 'y', file)];
  if (lines.length < LEAST_COVER * x.count * y.count)
    throw new InputError('the points are scattered; put them on a regular grid, with gdal_grid', { file });
  checkRasterSize(x.count, y.count, file);

  const raster = rasterFrom(x, y, () => NaN);
  const { values } = raster;
  zs.forEach((z, n) => {
    const cell = Math.round((ys[n] - y.first) / y.step) * x.count + Math.round((xs[n] - x.first) / x.step);
    if (!Number.isNaN(values[cell]) && values[cell] !== z)
      throw new InputError(`the point (${xs[n]}, ${ys[n]}) is given twice`, { file, line: lines[n] });
    if (!NO_DATA_MARKS.includes(z)) values[cell] = z;
  });
  const [xName = '', , zName = ''] = columns.map((column) => names[column]);
  const unitOf = (name: string): ReturnType<typeof unitNamed> =>
    unitNamed(/[([](.*)[)\]]/.exec(name)?.[1] ?? /[_ ](m|ft|feet|[kdcm]m)$/i.exec(name)?.[1]);
  const isGeographic = /^lon/i.test(xName) || undefined;
  return sourceOf(raster, {
    isGeographic,
    lengthUnit: isGeographic ? undefined : unitOf(xName),
    heightUnit: unitOf(zName),
    isDepth: /depth/i.test(zName) ? 'perhaps' : depthInWords(zName),
  });
}
