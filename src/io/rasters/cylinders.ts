// Maps of the whole world, such as Web Mercator, whose lengths are true at only one latitude.

import { formatNumber } from '../../model/messages/wording.js';
import type { Cylinder } from './source.js';

/** In metres. A sphere is close enough for a note. */
const EARTH_RADIUS = 6_378_137;
const DEGREE = Math.PI / 180;
const HARMLESS_STRETCH = 0.01;

/** From the distance north of the equator on the map, in radii. */
const LATITUDE_AT: Record<Cylinder['kind'], (y: number, scale: number) => number> = {
  conformal: (y, scale) => Math.atan(Math.sinh(y / scale)),
  equidistant: (y) => y,
  'equal-area': (y, scale) => Math.asin(y * scale),
};

/** By the name of its method, in well-known text or the CF conventions. A parameter that is not given is 0, or 1 for `factor`. */
export function cylinderNamed(
  method: string,
  given: Partial<Record<'factor' | 'parallel' | 'meridian' | 'x' | 'y', number>>,
): Cylinder | undefined {
  const { factor, parallel = 0, meridian = 0, x = 0, y = 0 } = given;
  const kinds = {
    conformal: /^mercator|pseudo.mercator/i,
    equidistant: /equirectangular|equidistant.cylindrical|plate.carree/i,
    'equal-area': /cylindrical.equal.area|behrmann/i,
  };
  const kind = (Object.keys(kinds) as Cylinder['kind'][]).find((name) => kinds[name].test(method));
  return kind && { kind, scale: (factor || 1) * Math.cos(parallel * DEGREE), meridian, origin: [x, y] };
}

/** The EPSG code of the UTM zone that holds a place. */
export function utmZoneAt(longitude: number, latitude: number): number {
  return (latitude >= 0 ? 32601 : 32701) + (Math.floor((longitude + 540) / 6) % 60);
}

/** `x` and `y` are in metres from the map's origin. */
export function remarkOnStretch(
  { kind, scale, meridian }: Cylinder,
  [x, y]: readonly number[],
  file: string,
): string | undefined {
  const latitude = LATITUDE_AT[kind](y / EARTH_RADIUS, scale);
  const stretch = scale / Math.cos(latitude);
  if (!(Math.abs(stretch - 1) > HARMLESS_STRETCH)) return undefined;
  const zone = utmZoneAt(meridian + x / (scale * EARTH_RADIUS) / DEGREE, latitude / DEGREE);
  const [name, lengths] =
    kind === 'conformal'
      ? ['a Mercator', 'lengths']
      : [`an ${kind} cylindrical`, 'lengths from west to east'];
  return (
    `it is in ${name} projection, whose ${lengths} at ${Math.round(Math.abs(latitude / DEGREE))}° ${latitude < 0 ? 'south' : 'north'} ` +
    `are ${formatNumber(stretch, 3)} times the true ones; project it with ` +
    `"gdalwarp -t_srs EPSG:${zone} -r bilinear -ot Float32 -dstnodata nan '${file}' metres.tif"`
  );
}
