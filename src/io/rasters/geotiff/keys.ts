// The keys that name a GeoTIFF's coordinate system.

import type { CoordinateSystem } from '../../../model/georeference.js';

export type GeoKeyValues = NonNullable<CoordinateSystem['geoKeys']>;

export const KEY_TAGS = { directory: 34735, numbers: 34736, text: 34737 };
export const KEYS = {
  model: 1024,
  rasterType: 1025,
  geographic: 2048,
  projected: 3072,
  citation: 3073,
  unit: 3076,
  unitSize: 3077,
};
export const MODELS = { projected: 1, geographic: 2 };
export const RASTER_TYPES = { area: 1, point: 2 };
export const USER_DEFINED = 32767;
/** In the citation, ESRI and GDAL write well-known text after this where the keys cannot name a system. */
export const WKT_PREFIX = 'ESRI PE String = ';

/** From the three tags. After the directory's heading, each key has its number, a tag, a count and a place. */
export function geoKeysIn(directory: number[] = [], numbers: number[] = [], text = ''): GeoKeyValues {
  const keys: Record<string, GeoKeyValues[string]> = {};
  for (let at = 4; at + 3 < directory.length; at += 4) {
    const [key, tag, count, place] = directory.slice(at, at + 4);
    const measures = numbers.slice(place, place + count);
    if (key && tag === 0) keys[key] = place;
    else if (tag === KEY_TAGS.numbers && measures.every(Number.isFinite)) keys[key] = measures;
    else if (tag === KEY_TAGS.text) keys[key] = text.slice(place, place + count).replace(/\|?\0?$/, '');
  }
  return keys;
}

export function systemOfKeys(geoKeys: GeoKeyValues): CoordinateSystem | undefined {
  const wkt = String(geoKeys[KEYS.citation]).split(WKT_PREFIX)[1];
  const isNamed = [KEYS.geographic, KEYS.projected].some((key) => geoKeys[key]);
  return isNamed || wkt ? { geoKeys, ...(wkt && { wkt }) } : undefined;
}

/** The other way. Without keys there are no tags. */
export function tagsOfKeys(keys?: GeoKeyValues): {
  directory?: Uint16Array;
  numbers?: Float64Array;
  text?: string;
} {
  if (!keys) return {};
  const numbers: number[] = [];
  let text = '';
  const entries = Object.entries(keys).flatMap(([key, value]) => {
    if (typeof value === 'number') return [Number(key), 0, 1, value];
    if (typeof value !== 'string')
      return [Number(key), KEY_TAGS.numbers, value.length, numbers.push(...value) - value.length];
    // Places count bytes, and a bar ends a text.
    const plain = `${value.replace(/[^ -~]/g, '_')}|`;
    return [Number(key), KEY_TAGS.text, plain.length, (text += plain).length - plain.length];
  });
  return {
    directory: Uint16Array.of(1, 1, 0, entries.length / 4, ...entries),
    numbers: Float64Array.from(numbers),
    text,
  };
}
