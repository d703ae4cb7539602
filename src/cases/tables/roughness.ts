// Reads a Manning's n that varies with the place: an expression, or a raster.

import { headOf, wholeOf } from '../../io/data-file.js';
import { isNpy } from '../../io/numpy/npy.js';
import { rangeOf } from '../../io/pictures/colour-maps.js';
import { BedFile } from '../../io/rasters/bed-file.js';
import { resample } from '../../io/rasters/raster.js';
import { openRaster } from '../../io/rasters/read.js';
import { unitOfGravity } from '../../io/rasters/units.js';
import { formatNumber } from '../../model/messages/wording.js';
import type { Field, Problem } from '../../model/problem.js';
import { npyField } from '../arrays.js';
import { finderOf, openDataFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { readField } from './fields.js';
import { readNumber } from './values.js';

/** The least of the usual marks for no data, such as 99, 255 and 65535. */
const LIKELY_MARK = 99;

type Subject = Pick<Problem, 'grid' | 'parameters'>;

function fromFile(
  entry: Entry,
  { grid, parameters }: Subject,
  scope: Scope,
  options: CaseOptions,
): ArrayLike<number> {
  const { file, nodata, scale, variable } = entry.table(['file', 'nodata', 'scale', 'variable']);
  if (!file) throw entry.mistake('file is missing');
  const [missing, factor = 1] = [nodata, scale].map((given) => given && readNumber(given, scope));
  if (options.roughness)
    return readField(Entry.from(options.roughness, { key: 'roughness' }), grid, scope)
      .data as ArrayLike<number>;
  const [contents, path] = [openDataFile(file, options.readFile), file.text()];
  if (isNpy(headOf(contents, 64)))
    return Float64Array.from(npyField(wholeOf(contents, path), path, grid).data as ArrayLike<number>, (n) =>
      Number.isNaN(n) ? (missing ?? n) : factor * n,
    );
  const source = openRaster(contents, path, finderOf(options.readFile), variable?.text());
  const raster = new BedFile(source, path, unitOfGravity(parameters.gravity), factor).over(grid);
  const values = resample(raster, grid, path, missing ?? -Infinity);
  if (!values.includes(-Infinity)) return values;
  throw entry.mistake(`${path} has no data inside the domain; give the n of such cells as nodata`);
}

/** Nothing where it is one number. */
export function readRoughness(
  entry: Entry,
  subject: Subject,
  scope: Scope,
  options: CaseOptions,
): Field | undefined {
  if (entry.value instanceof Map)
    return { data: fromFile(entry, subject, scope, options), location: entry.location };
  const { uses } = entry.blame(() => scope.term(entry.formula(), ['x', 'y', 'b']));
  return uses.size > 0 ? readField(entry, subject.grid, scope, ['x', 'y', 'b']) : undefined;
}

/** No surface has an n over about 0.5, though a building may be given 1 or more. A map of land use has such numbers everywhere. */
export function notesOnRoughness({ roughness }: Pick<Problem, 'roughness'>): string[] {
  if (typeof roughness?.data !== 'object') return [];
  const [least, greatest] = rangeOf(roughness.data);
  if (least >= 1)
    return [
      `Manning's n is ${formatNumber(least)} or more in every cell, where 0.01 to 0.2 is usual; a map of classes must be turned into values of n first`,
    ];
  return greatest >= LIKELY_MARK
    ? [
        `Manning's n reaches ${formatNumber(greatest)}, which stops the water there; if that number marks no data, declare it in the file`,
      ]
    : [];
}
