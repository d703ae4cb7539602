// Finds a bed among the variables of a NetCDF file, by the CF conventions.

import { InputError } from '../../model/messages/errors.js';
import { unknownName } from '../../model/messages/wording.js';
import { checkRasterSize, evenAxis, rasterFrom, type Raster, type RasterAxis } from './raster.js';

/** A variable of either kind of NetCDF file. */
export interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** Such as `f4`, `i2` or `u1`. */
  readonly type: string;
  attribute(name: string): string | readonly number[] | undefined;
  read(): ArrayLike<number>;
}

const BED_NAME = /^(z|b|bed|band1|elev(ation)?|topo(graphy)?|bathy(metry)?|height|altitude|dem|rose|depth)$/i;
/** What the library fills unwritten values with. */
const DEFAULT_FILL: Partial<Record<string, number>> = {
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
  i2: -32767,
  i4: -2147483647,
};

const textOf = (variable: Variable | undefined, ...names: string[]): string =>
  names.map((name) => variable?.attribute(name) ?? '').join(' ');

function numbersOf(variable: Variable, name: string): readonly number[] {
  const value = variable.attribute(name) ?? [];
  return typeof value === 'string' ? [parseFloat(value)] : value;
}

function chooseBed(variables: readonly Variable[], wanted: string | undefined, file: string): Variable {
  const maps = variables.filter(
    ({ shape, type }) => /^[fiu]\d/.test(type) && shape.filter((count) => count > 1).length >= 2,
  );
  const names = maps.map(({ name }) => name);
  const chosen =
    wanted === undefined
      ? maps.length === 1
        ? maps
        : maps.filter(({ name }) => BED_NAME.test(name))
      : maps.filter(({ name }) => name === wanted);
  if (chosen.length === 1) return chosen[0];
  if (maps.length === 0) throw new InputError('the file has no variable on a 2D grid', { file });
  throw new InputError(
    wanted === undefined
      ? `say which of ${names.join(', ')} is the bed, with variable under [bed]`
      : unknownName('variable', wanted, names),
    { file },
  );
}

/** Packed values as heights, with NaN for no data. */
function unpacker(bed: Variable): (stored: number) => number {
  const isUnsigned = bed.type[0] === 'i' && /true/i.test(textOf(bed, '_Unsigned'));
  const asRead = (value: number): number =>
    bed.type === 'f4'
      ? Math.fround(value)
      : isUnsigned && value < 0
        ? value + 256 ** Number(bed.type[1])
        : value;
  const [fill = DEFAULT_FILL[bed.type] ?? NaN] = numbersOf(bed, '_FillValue');
  const marks = [fill, ...numbersOf(bed, 'missing_value')].map(asRead);
  const range = numbersOf(bed, 'valid_range').map(asRead);
  const [low = range[0] ?? -Infinity] = numbersOf(bed, 'valid_min').map(asRead);
  const [high = range[1] ?? Infinity] = numbersOf(bed, 'valid_max').map(asRead);
  const [[scale = 1], [offset = 0]] = [numbersOf(bed, 'scale_factor'), numbersOf(bed, 'add_offset')];
  const isDepth =
    /down/i.test(textOf(bed, 'positive')) || /sea_floor_depth/.test(textOf(bed, 'standard_name'));
  return (stored) => {
    const value = isUnsigned ? asRead(stored) : stored;
    return marks.includes(value) || value < low || value > high
      ? NaN
      : (isDepth ? -1 : 1) * (value * scale + offset);
  };
}

function axisOf(coordinate: Variable, file: string): RasterAxis {
  const [[scale = 1], [offset = 0]] = [
    numbersOf(coordinate, 'scale_factor'),
    numbersOf(coordinate, 'add_offset'),
  ];
  const positions = Float64Array.from(coordinate.read(), (value) => value * scale + offset);
  const largest = Math.max(Math.abs(positions[0]), Math.abs(positions.at(-1)!));
  return evenAxis(positions, coordinate.name, file, coordinate.type === 'f4' ? 2 ** -23 * largest : 0);
}

export function bedAmong(variables: readonly Variable[], wanted: string | undefined, file: string): Raster {
  const bed = chooseBed(variables, wanted, file);
  const axes = bed.dimensions
    .map((name, n) => ({ name, count: bed.shape[n] }))
    .filter(({ count }) => count > 1);
  if (axes.length > 2)
    throw new InputError(
      `${bed.name} varies along ${axes.map(({ name }) => name).join(', ')}, and a bed has two axes; keep one slice`,
      { file },
    );
  checkRasterSize(axes[1].count, axes[0].count, file);
  const [slow, fast] = axes.map(({ name, count }) => {
    const along = variables.filter(
      ({ dimensions, shape }) => dimensions.join() === name && shape[0] === count,
    );
    const coordinate =
      along.find((variable) => variable.name === name) ?? (along.length === 1 ? along[0] : undefined);
    if (!coordinate)
      throw new InputError(
        `the file gives no coordinates along ${name}; put the bed on a regular grid, with gdalwarp`,
        { file },
      );
    return coordinate;
  });
  const describe = (axis: Variable): string =>
    `${axis.name} ${textOf(axis, 'axis', 'standard_name', 'units')}`;
  const isTransposed = /(^|[ _])(x|lon|longitude|east|easting)($|[ _])/i.test(describe(slow));
  const [x, y] = (isTransposed ? [slow, fast] : [fast, slow]).map((coordinate) => axisOf(coordinate, file));
  const [stored, unpack] = [bed.read(), unpacker(bed)];
  if (stored.length < x.count * y.count)
    throw new InputError(`the file ends before ${bed.name} does`, { file });
  const raster = rasterFrom(x, y, (column, row) =>
    unpack(stored[isTransposed ? column * y.count + row : row * x.count + column]),
  );
  // Writers say "degrees" for want of a projection too, so only numbers that could be degrees are believed.
  const units = textOf(fast, 'units');
  const couldBeDegrees =
    Math.abs(raster.y0) <= 90.5 &&
    raster.y0 + (raster.rows - 1) * raster.dy <= 90.5 &&
    Math.abs(raster.x0) <= 360.5;
  const isGeographic = /^degree/i.test(units)
    ? couldBeDegrees
    : /^(m|met(er|re)s?)$/i.test(units)
      ? false
      : undefined;
  return { ...raster, isGeographic };
}
