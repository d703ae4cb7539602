// Terrain often comes in longitude and latitude, which the solver would take for metres.

import { rangeOf } from '../../io/pictures/colour-maps.js';
import type { BedFile } from '../../io/rasters/bed-file.js';
import { utmZoneAt } from '../../io/rasters/cylinders.js';
import type { Grid } from '../../model/grid.js';

const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-4;

function looksLikeDegrees({ x, y }: Grid, bed: Float64Array, spacing?: number): boolean {
  if (x[0] < -180.5 || x[1] > 360.5 || y[0] < -90.5 || y[1] > 90.5) return false;
  const [low, high] = rangeOf(bed);
  const isDeeperThanWide = Math.max(high - low, -low) > Math.max(x[1] - x[0], y[1] - y[0]);
  const isInArcSeconds =
    spacing !== undefined && spacing < 1 && isWhole(3600 * spacing) && !isWhole(10_000 * spacing);
  return isDeeperThanWide || isInArcSeconds;
}

/** A note if a bed from `file` is in degrees, by its raster's own word or else by its looks. */
export function noteOnDegrees(
  grid: Grid,
  bed: Float64Array,
  file: string,
  raster?: BedFile,
): string | undefined {
  const isGeographic = raster?.source.declared.isGeographic;
  if (!(isGeographic ?? looksLikeDegrees(grid, bed, raster?.geometry.dy))) return undefined;
  const { x, y } = grid;
  const utm = utmZoneAt((x[0] + x[1]) / 2, (y[0] + y[1]) / 2);
  const source = !raster || raster.source.isGeoClaw ? 'SOURCE' : `'${file}'`;
  return (
    `${file} ${isGeographic ? 'is' : 'looks as if it were'} in degrees of longitude and latitude, but x and y must be in the units of its ` +
    `heights; project it with "gdalwarp -s_srs EPSG:4326 -t_srs EPSG:${utm} -r bilinear -of AAIGrid ${source} ` +
    'metres.asc", and give the domain in metres'
  );
}
