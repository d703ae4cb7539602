// Well-known text for a system that a file gives only by its parameters. These are the common projections.

import type { CoordinateSystem } from '../../model/georeference.js';
import { KEYS, USER_DEFINED, type GeoKeyValues } from '../rasters/geotiff/keys.js';

/** Each with its name in NetCDF, its number in GeoTIFF, and its name in the text. */
const PROJECTIONS: readonly (readonly [cf: string, geoTiff: number, wkt: string])[] = [
  ['transverse_mercator', 1, 'Transverse_Mercator'],
  ['mercator', 7, 'Mercator_1SP'],
  ['lambert_conformal_conic', 8, 'Lambert_Conformal_Conic_2SP'],
  ['', 9, 'Lambert_Conformal_Conic_1SP'],
  ['lambert_azimuthal_equal_area', 10, 'Lambert_Azimuthal_Equal_Area'],
  ['albers_conical_equal_area', 11, 'Albers_Conic_Equal_Area'],
  ['azimuthal_equidistant', 12, 'Azimuthal_Equidistant'],
  ['stereographic', 14, 'Stereographic'],
  ['polar_stereographic', 15, 'Polar_Stereographic'],
  ['oblique_stereographic', 16, 'Oblique_Stereographic'],
];
/** By their names in the text: the keys and the attributes that may hold each. */
const PARAMETERS = {
  latitude_of_origin: [[3081, 3085, 3089], ['latitude_of_projection_origin']],
  central_meridian: [
    [3080, 3084, 3088, 3095],
    [
      'longitude_of_central_meridian',
      'longitude_of_projection_origin',
      'straight_vertical_longitude_from_pole',
    ],
  ],
  standard_parallel_1: [[3078], ['standard_parallel']],
  standard_parallel_2: [[3079], []],
  scale_factor: [
    [3092, 3093],
    ['scale_factor_at_central_meridian', 'scale_factor_at_projection_origin'],
  ],
  false_easting: [[3082, 3086, 3090], ['false_easting']],
  false_northing: [[3083, 3087, 3091], ['false_northing']],
} as const;
const MORE_KEYS = {
  angles: 2054,
  major: 2057,
  minor: 2058,
  flattening: 2059,
  meridian: 2061,
  shift: 2062,
  zone: 3074,
  projection: 3075,
};
const DEGREES = 9102;
/** By the code of their geographic system. */
const DATUMS: Partial<Record<number, Pick<Described, 'datum' | 'major' | 'flattening'>>> = {
  4326: { datum: 'WGS_1984', major: 6378137, flattening: 298.257223563 },
  4269: { datum: 'North_American_Datum_1983', major: 6378137, flattening: 298.257222101 },
  4267: { datum: 'North_American_Datum_1927', major: 6378206.4, flattening: 294.978698213898 },
  4258: { datum: 'European_Terrestrial_Reference_System_1989', major: 6378137, flattening: 298.257222101 },
};

type Parameters = Partial<Record<keyof typeof PARAMETERS, number>>;

interface Described {
  readonly projection?: string;
  readonly parameters: Parameters;
  readonly datum?: string;
  /** Of the geographic system, in the EPSG registry. */
  readonly code?: number;
  /** The ellipsoid's radii, and its inverse flattening. */
  readonly major?: number;
  readonly minor?: number;
  readonly flattening?: number;
  readonly meridian?: number;
  readonly shift: readonly number[];
}

function wktOf(described: Described, metres = 1): string | undefined {
  const { parameters, datum = 'unknown', code, major, minor = major, meridian = 0, shift } = described;
  if (!described.projection || !major) return undefined;
  const { flattening = minor === major ? 0 : major / (major - minor!) } = described;
  const hasParallel = parameters.standard_parallel_1 !== undefined;
  const projection =
    described.projection === 'Mercator_1SP' && hasParallel ? 'Mercator_2SP' : described.projection;
  const name = `"${datum.replaceAll('"', '')}"`;
  const toWgs84 = shift.length > 0 ? `,TOWGS84[${[...shift, 0, 0, 0, 0].slice(0, 7).join()}]` : '';
  const geographic =
    `GEOGCS[${name},DATUM[${name},SPHEROID["unknown",${major},${flattening}]${toWgs84}],` +
    `PRIMEM["${meridian ? 'unknown' : 'Greenwich'}",${meridian}],UNIT["degree",0.0174532925199433]` +
    `${code ? `,AUTHORITY["EPSG","${code}"]` : ''}]`;
  const listed = Object.entries(parameters).flatMap(([key, value]) =>
    value === undefined ? [] : `PARAMETER["${key}",${value}],`,
  );
  return `PROJCS["unknown",${geographic},PROJECTION["${projection}"],${listed.join('')}UNIT["${metres === 1 ? 'metre' : 'unknown'}",${metres}]]`;
}

const numbersIn = (value: unknown): number[] => [value].flat().filter((each) => typeof each === 'number');

function parametersFrom(values: Readonly<Record<string, unknown>>, format: 0 | 1): Parameters {
  return Object.fromEntries(
    Object.entries(PARAMETERS).map(([name, places]) => [
      name,
      places[format].flatMap((place) => numbersIn(values[place]))[0],
    ]),
  );
}

/** The zones of UTM have the codes 16001 to 16060 in the north, and 16101 to 16160 in the south. */
function utmZone(code = 0): Partial<Described> {
  const [, south, zone] = /^16([01])(0[1-9]|[1-5]\d|60)$/.exec(String(code)) ?? [];
  const parameters = {
    central_meridian: 6 * Number(zone) - 183,
    scale_factor: 0.9996,
    false_easting: 5e5,
    false_northing: 1e7 * Number(south),
  };
  return zone ? { projection: 'Transverse_Mercator', parameters } : {};
}

export function wktOfKeys(keys: GeoKeyValues, metres = 1): string | undefined {
  const valueOf = (name: keyof typeof MORE_KEYS): number | undefined => numbersIn(keys[MORE_KEYS[name]])[0];
  if ((valueOf('angles') ?? DEGREES) !== DEGREES) return undefined;
  const code = Number(keys[KEYS.geographic]);
  return wktOf(
    {
      projection: PROJECTIONS.find(([, number]) => number === valueOf('projection'))?.[2],
      parameters: parametersFrom(keys, 0),
      code: code < USER_DEFINED ? code : undefined,
      major: valueOf('major'),
      minor: valueOf('minor'),
      flattening: valueOf('flattening'),
      meridian: valueOf('meridian'),
      shift: numbersIn(keys[MORE_KEYS.shift]),
      ...DATUMS[code],
      ...(metres === 1 && utmZone(valueOf('zone'))),
    },
    metres,
  );
}

export function wktOfGridMapping(
  mapping: NonNullable<CoordinateSystem['gridMapping']>,
  metres?: number,
): string | undefined {
  const valueOf = (name: string): number | undefined => numbersIn(mapping[name])[0];
  const [first, second = first] = numbersIn(mapping.standard_parallel);
  const name = String(mapping.grid_mapping_name);
  const parameters = parametersFrom(mapping, 1);
  if (/conic/.test(name)) parameters.standard_parallel_2 = second;
  if (/polar/.test(name) && first !== undefined)
    Object.assign(parameters, { latitude_of_origin: first, standard_parallel_1: undefined });
  const major = valueOf('semi_major_axis') ?? valueOf('earth_radius');
  return wktOf(
    {
      projection:
        /conic/.test(name) && first === undefined
          ? undefined
          : PROJECTIONS.find(([cf]) => cf && cf === name)?.[2],
      parameters,
      datum: typeof mapping.horizontal_datum_name === 'string' ? mapping.horizontal_datum_name : undefined,
      major,
      minor: valueOf('semi_minor_axis'),
      flattening: valueOf('inverse_flattening'),
      meridian: valueOf('longitude_of_prime_meridian'),
      shift: numbersIn(mapping.towgs84),
      // As GDAL and pyproj assume.
      ...(!major && DATUMS[4326]),
    },
    metres,
  );
}
