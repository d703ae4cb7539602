// A raster as heights, in the units of a case.

import type { Georeference } from '../../model/georeference.js';
import { clamp, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import { remarkOnStretch } from './cylinders.js';
import { isNoHeight, suspectAmong } from './marks.js';
import { checkRasterSize, extentOf, geometryOf, rasterFrom, type Raster, type RasterAxis } from './raster.js';
import { sizeOf, type KnownUnit, type RasterSource, type Span, type Unit } from './source.js';
import { declaredInWkt, FEET, METRES } from './units.js';

/** In raster cells: headers round their numbers. */
const COVER_TOLERANCE = 1e-3;
/** The two kinds of foot differ by less. */
const SAME_UNIT = 1e-5;

type Box = Pick<Grid, 'x' | 'y'>;

function describeBox({ x, y }: Box): string {
  return [x, y].map((range) => `[${range.map((value) => formatNumber(value, 10)).join(', ')}]`).join(' × ');
}

/** The cells whose centres lie between two positions, and one more at each end. */
function spanOver({ count, first, step }: RasterAxis, bounds: readonly number[]): Span {
  const places = bounds.map((position) => (position - first) / step);
  return [
    clamp(Math.floor(Math.min(...places)), 0, count - 1),
    clamp(Math.ceil(Math.max(...places)) + 1, 1, count),
  ];
}

export class BedFile {
  /** What was converted, and what was assumed. */
  readonly remarks = new Set<string>();
  readonly geometry: Omit<Raster, 'values'>;
  private readonly x: RasterAxis;
  private readonly y: RasterAxis;
  private readonly lengthFactor: number;

  /** `unit` is the case's. `scale` is its own factor for the heights, in place of the one from the file's unit. */
  constructor(
    readonly source: RasterSource,
    private readonly file: string,
    private readonly unit: KnownUnit = METRES,
    private readonly scale?: number,
  ) {
    const { x, y, isRotated, lengthUnit } = source.declared;
    if (isRotated)
      throw new InputError(`the raster is rotated; turn it to north with "gdalwarp '${file}' bed.tif"`, {
        file,
      });
    if (!x?.step || !y?.step)
      throw new InputError(
        'the TIFF does not say where it lies; keep its world file (.tfw) beside it, or place it with gdal_translate -a_ullr',
        { file },
      );
    for (const doubt of source.doubts ?? []) this.remarks.add(doubt);
    const factor = (this.lengthFactor = this.factorFor('coordinates', lengthUnit));
    [this.x, this.y] = [x, y].map(({ count, first, step }) => ({
      count,
      first: factor * first,
      step: factor * step,
    }));
    this.geometry = geometryOf(this.x, this.y);
  }

  /** What puts the case's coordinates back on the file's map. */
  get georeference(): Georeference | undefined {
    const { system, lengthUnit: { metres } = {} } = this.source.declared;
    if (!system && !metres) return undefined;
    // NetCDF may count kilometres in a system of metres.
    const ofSystem = declaredInWkt(system?.wkt ?? '').lengthUnit?.metres;
    return metres && ofSystem && Math.abs(metres / ofSystem - 1) > SAME_UNIT
      ? { ...system, scale: (this.lengthFactor * ofSystem) / metres, metres: ofSystem }
      : { ...system, scale: this.lengthFactor, metres: metres || undefined };
  }

  /** The cells that a domain needs. It reads no others. */
  over(domain: Box): Raster {
    this.checkCover(domain);
    this.checkStretch(domain);
    const [columns, rows] = [spanOver(this.x, domain.x), spanOver(this.y, domain.y)];
    checkRasterSize(sizeOf(columns), sizeOf(rows), this.file);
    const values = this.heightsOf(this.source.read({ columns, rows }));
    const cut = ({ first, step }: RasterAxis, span: Span): RasterAxis => ({
      count: sizeOf(span),
      first: first + span[0] * step,
      step,
    });
    return rasterFrom(
      cut(this.x, columns),
      cut(this.y, rows),
      (column, row) => values[row * sizeOf(columns) + column],
    );
  }

  private factorFor(what: string, declared?: Unit): number {
    if (!declared) return 1;
    if (declared.isNoLength)
      throw new InputError(
        `its ${what} are in "${declared.name}", which is not a unit of length${what === 'heights' ? '; if they are the bed all the same, give the factor that converts them as scale under [bed]' : ''}`,
        { file: this.file },
      );
    const factor = (declared.metres ?? NaN) / this.unit.metres;
    if (Math.abs(factor - 1) < SAME_UNIT) return 1;
    this.remarks.add(
      factor
        ? `its ${what} are in ${declared.name}, and are converted to ${this.unit.name}`
        : `its ${what} are in "${declared.name}", which is not known, and are taken to be in ${this.unit.name}${what === 'heights' ? '; scale under [bed] converts them' : ''}`,
    );
    return factor || 1;
  }

  /** In place. */
  private heightsOf(values: Float64Array): Float64Array {
    const { scale = 1, offset = 0, noData } = this.source.declared;
    // The mark is text, which an f32 matches only once that is rounded too.
    const rounded = Math.fround(noData ?? NaN);
    values.forEach((value, at) => {
      if (value === noData || value === rounded || isNoHeight(value * scale)) values[at] = NaN;
    });
    const suspect = suspectAmong(values, scale !== 1);
    let balance = 0;
    values.forEach((value, at) => {
      values[at] = value * scale + offset;
      balance += Math.sign(values[at]) || 0;
    });
    if (suspect)
      this.remarks.add(
        `it holds ${suspect}, which is taken as a height; if that marks no data, keep the file's .msk or .aux.xml beside it, or declare it with gdal_translate -a_nodata ${suspect}`,
      );
    const factor = this.heightFactor(balance > 0);
    if (factor !== 1) values.forEach((value, at) => (values[at] = factor * value + 0));
    return values;
  }

  private heightFactor(isMostlyPositive: boolean): number {
    const { heightUnit, lengthUnit, isDepth } = this.source.declared;
    const { scale, unit, remarks } = this;
    if (scale !== undefined) {
      if (heightUnit?.metres && Math.abs(heightUnit.metres / unit.metres - 1) > SAME_UNIT)
        remarks.add(
          `its heights are in ${heightUnit.name}, and the case's scale of ${scale} takes the place of their conversion`,
        );
      return isDepth === true ? -Math.abs(scale) : scale;
    }
    const isInFeet = /f(ee|oo)t/i.test(lengthUnit?.name ?? '');
    if (!heightUnit && (isInFeet || unit === FEET) && this.lengthFactor !== 1)
      remarks.add(
        `it does not give the unit of its heights, which are taken to be in ${unit.name}; if they are in ${isInFeet ? 'feet too, set scale = 0.3048' : 'metres, set scale = "1 / 0.3048"'} under [bed]`,
      );
    const isDownward = isDepth === 'perhaps' ? isMostlyPositive : isDepth;
    if (isDepth === 'perhaps')
      remarks.add(
        `it calls its values depths, but does not say which way they count; most are ${isDownward ? 'positive, so they are taken as depths below 0' : 'negative, so they are taken as heights'}, and scale = ${isDownward ? 1 : -1} under [bed] would say otherwise`,
      );
    return (isDownward ? -1 : 1) * this.factorFor('heights', heightUnit);
  }

  private checkStretch(domain: Box): void {
    const { cylinder } = this.source.declared;
    if (!cylinder) return;
    const centre = [domain.x, domain.y].map(
      ([low, high], axis) =>
        ((low + high) / 2 - this.lengthFactor * cylinder.origin[axis]) * this.unit.metres,
    );
    const remark = remarkOnStretch(cylinder, centre, this.file);
    if (remark) this.remarks.add(remark);
  }

  private checkCover(domain: Box): void {
    const { geometry, file } = this;
    const extent = extentOf(geometry);
    const covers = (outer: readonly number[], inner: readonly number[], spacing: number): boolean =>
      outer[0] <= inner[0] + COVER_TOLERANCE * spacing && outer[1] >= inner[1] - COVER_TOLERANCE * spacing;
    if (covers(extent.x, domain.x, geometry.dx) && covers(extent.y, domain.y, geometry.dy)) return;
    const converted =
      this.lengthFactor === 1
        ? ''
        : `, once converted from ${this.source.declared.lengthUnit!.name} to ${this.unit.name},`;
    throw new InputError(
      `the raster spans ${describeBox(extent)}${converted} and does not cover the domain ${describeBox(domain)}`,
      { file },
    );
  }
}
