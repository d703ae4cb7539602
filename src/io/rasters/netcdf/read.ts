// Finds a bed among the variables of a NetCDF file, by the CF conventions.

import { InputError } from '../../../model/messages/errors.js';
import { unknownName } from '../../../model/messages/wording.js';
import { cylinderNamed } from '../cylinders.js';
import { projectedSystem } from '../epsg.js';
import { evenAxis, type RasterAxis } from '../raster.js';
import { merged, sizeOf, type Declared, type RasterSource, type Span, type Window } from '../source.js';
import { declaredInWkt, depthInWords, unitNamed } from '../units.js';

/** A variable of either kind of NetCDF file. */
export interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** Such as `f4`, `i2` or `u1`. */
  readonly type: string;
  attributeNames(): readonly string[];
  attribute(name: string): string | readonly number[] | undefined;
  isFloatAttribute(name: string): boolean;
  /** With a span for each dimension. */
  read(spans: readonly Span[]): ArrayLike<number>;
}

const BED_NAME = /^(z|b|bed|band1|elev(ation)?|topo(graphy)?|bathy(metry)?|height|altitude|dem|rose|depth)$/i;
/** What the library fills unwritten values with. */
const DEFAULT_FILL: Partial<Record<string, number>> = {
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
  i2: -32767,
  i4: -2147483647,
  u2: 65535,
  u4: 4294967295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
};

const textOf = (variable: Variable | undefined, ...names: string[]): string =>
  names.map((name) => variable?.attribute(name) ?? '').join(' ');

function numbersOf(variable: Variable, name: string): readonly number[] {
  const value = variable.attribute(name) ?? [];
  return typeof value === 'string' ? [parseFloat(value)] : value;
}

/** A value is the stored one times `scale`, plus `offset`. */
function packingOf(variable: Variable): Pick<Declared, 'scale' | 'offset'> {
  return { scale: numbersOf(variable, 'scale_factor')[0], offset: numbersOf(variable, 'add_offset')[0] };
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
  if (maps.length === 0)
    throw new InputError(
      `the file has no variable on a 2D grid; if it is a raster, convert it with "gdal_translate '${file}' bed.tif"`,
      { file },
    );
  throw new InputError(
    wanted === undefined
      ? `say which of ${names.join(', ')} is the bed, with variable under [bed]`
      : unknownName('variable', wanted, names),
    { file },
  );
}

/** Gives a stored value as it is meant, or NaN for no data. */
function screen(bed: Variable): (stored: number) => number {
  const isUnsigned = bed.type[0] === 'i' && /true/i.test(textOf(bed, '_Unsigned'));
  const asRead = (value: number): number =>
    bed.type === 'f4'
      ? Math.fround(value)
      : isUnsigned && value < 0
        ? value + 256 ** Number(bed.type[1])
        : value;
  const [fill = DEFAULT_FILL[bed.type] ?? NaN] = numbersOf(bed, '_FillValue');
  const marks = [fill, ...numbersOf(bed, 'missing_value')].map(asRead);
  const rounded = marks.filter(Boolean).map(Math.fround);
  const { scale = 1, offset = 0 } = packingOf(bed);
  const ranged = ['valid_range', 'valid_min', 'valid_max'];
  // By an older convention, a range in floats over packed integers is that of the unpacked values.
  const isUnpacked = bed.type[0] !== 'f' && ranged.some((name) => bed.isFloatAttribute(name));
  const [range, [least], [most]] = ranged.map((name) =>
    numbersOf(bed, name).map(isUnpacked ? Number : asRead),
  );
  const slack = isUnpacked ? Math.abs(scale) / 2 : 0;
  const [low, high] = [(least ?? range[0] ?? -Infinity) - slack, (most ?? range[1] ?? Infinity) + slack];
  return (stored) => {
    const value = isUnsigned ? asRead(stored) : stored;
    const judged = isUnpacked ? value * scale + offset : value;
    // The mark of a variable in f64 may be an f32, or the other way round.
    const isMarked = marks.includes(value) || (bed.type === 'f8' && rounded.includes(Math.fround(value)));
    return isMarked || judged < low || judged > high ? NaN : value;
  };
}

function depthIn(bed: Variable): Declared['isDepth'] {
  const positive = textOf(bed, 'positive').trim();
  if (positive) return /down/i.test(positive);
  if (/sea_floor_depth/.test(textOf(bed, 'standard_name'))) return true;
  return depthInWords(`${bed.name} ${textOf(bed, 'standard_name', 'long_name', 'units')}`);
}

/** From the variable that `grid_mapping` names: its code, its parameters, and its well-known text. */
function planeIn(mapping?: Variable): Declared {
  if (!mapping) return {};
  const first = (...names: string[]): number | undefined =>
    names.flatMap((name) => numbersOf(mapping, name))[0];
  const cylinder = cylinderNamed(textOf(mapping, 'grid_mapping_name'), {
    factor: first('scale_factor_at_projection_origin'),
    parallel: first('standard_parallel'),
    meridian: first('longitude_of_projection_origin', 'longitude_of_central_meridian'),
    x: first('false_easting'),
    y: first('false_northing'),
  });
  return merged(
    projectedSystem(Number(/\d+/.exec(textOf(mapping, 'epsg_code', 'EPSG_code', 'epsg'))?.[0])),
    { cylinder },
    declaredInWkt(
      textOf(mapping, 'crs_wkt') || textOf(mapping, 'spatial_ref') || textOf(mapping, 'esri_pe_string'),
    ),
  );
}

const AXIS_WORDS = {
  x: /(^|[ _])(x[a-z]?\d?|[ng]x|geox|lon\w*|east\w*|col(umn)?s?)($|[ _])/i,
  y: /(^|[ _])(y[a-z]?\d?|[ng]y|geoy|lat\w*|north\w*|rows?)($|[ _])/i,
};

/** Its attributes say more than its name. */
function directionOf(coordinate: Variable): 'x' | 'y' | undefined {
  const texts = [
    ...['axis', '_CoordinateAxisType', 'standard_name', 'units'].map((name) => textOf(coordinate, name)),
    coordinate.name,
    textOf(coordinate, 'long_name'),
  ];
  return texts.flatMap((text) => (['x', 'y'] as const).filter((axis) => AXIS_WORDS[axis].test(text)))[0];
}

function axisOf(coordinate: Variable, factor: number, file: string): RasterAxis {
  const { scale = 1, offset = 0 } = packingOf(coordinate);
  const positions = Float64Array.from(
    coordinate.read([[0, coordinate.shape[0]]]),
    (value) => factor * (value * scale + offset),
  );
  const largest = Math.max(Math.abs(positions[0]), Math.abs(positions.at(-1)!));
  return evenAxis(positions, coordinate.name, file, coordinate.type === 'f4' ? 2 ** -23 * largest : 0);
}

/** Those that say nothing of the system, or that hold it as well-known text. */
const NOT_OF_MAPPING = /^([^a-z]|long_name$|crs_wkt$|spatial_ref$)|\W/;

function systemIn(mapping?: Variable): Declared['system'] {
  const wkt = declaredInWkt(textOf(mapping, 'crs_wkt') || textOf(mapping, 'spatial_ref')).system?.wkt;
  const attributes = (mapping?.attributeNames() ?? [])
    .filter((name) => !NOT_OF_MAPPING.test(name))
    .map((name) => [name, mapping!.attribute(name) ?? ''] as const)
    .filter(([, value]) => typeof value === 'string' || value.every(Number.isFinite));
  return mapping && { wkt, gridMapping: Object.fromEntries(attributes) };
}

export function bedAmong(
  variables: readonly Variable[],
  wanted: string | undefined,
  file: string,
): RasterSource {
  const bed = chooseBed(variables, wanted, file);
  const axes = bed.dimensions
    .map((name, n) => ({ name, n, count: bed.shape[n] }))
    .filter(({ count }) => count > 1);
  if (axes.length > 2)
    throw new InputError(
      `${bed.name} varies along ${axes.map(({ name }) => name).join(', ')}, and a bed has two axes; keep one slice`,
      { file },
    );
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
  const directions = [slow, fast].map(directionOf);
  const isTransposed = directions[0] === 'x' || (directions[0] === undefined && directions[1] === 'y');
  const [alongX, alongY] = isTransposed ? [slow, fast] : [fast, slow];
  const [unitOfX, unitOfY] = [alongX, alongY].map(
    (along) => unitNamed(textOf(along, 'units'))?.metres ?? NaN,
  );
  const [x, y] = [axisOf(alongX, 1, file), axisOf(alongY, unitOfY / unitOfX || 1, file)];
  const screened = screen(bed);

  function read({ columns, rows }: Window): Float64Array {
    const [slowSpan, fastSpan] = isTransposed ? [columns, rows] : [rows, columns];
    const spans = bed.shape.map((_, n): Span =>
      n === axes[0].n ? slowSpan : n === axes[1].n ? fastSpan : [0, 1],
    );
    const [stored, width, height] = [bed.read(spans), sizeOf(columns), sizeOf(rows)];
    const values = new Float64Array(width * height);
    for (let at = 0; at < values.length; at++)
      values[at] = screened(stored[isTransposed ? (at % width) * height + Math.floor(at / width) : at]);
    return values;
  }

  // Writers say "degrees" for want of a projection too, so only numbers that could be degrees are believed.
  const units = textOf(alongX, 'units');
  const isDegrees = /^degree/i.test(units);
  const reach = ({ first, step, count }: RasterAxis): number =>
    Math.max(Math.abs(first), Math.abs(first + (count - 1) * step));
  const lengthUnit = isDegrees
    ? undefined
    : unitNamed(units || textOf(alongY, 'units').replace(/^degree.*/i, ''));
  const mapping = variables.find(({ name }) => name === textOf(bed, 'grid_mapping').split(':')[0]);
  const declared = merged(planeIn(mapping), {
    x,
    y,
    ...packingOf(bed),
    heightUnit: unitNamed(textOf(bed, 'units')),
    lengthUnit,
    system: systemIn(mapping),
    isDepth: depthIn(bed),
    isGeographic: isDegrees ? reach(x) <= 360.5 && reach(y) <= 90.5 : lengthUnit?.metres ? false : undefined,
  });
  const doubts = directions.some(Boolean)
    ? []
    : [`it does not say which axis is x, so that is taken to be ${fast.name}, and y to be ${slow.name}`];
  return { columns: x.count, rows: y.count, declared, doubts, read };
}
