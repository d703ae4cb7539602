// A bed's coordinate system in the words of each output format. Its vertical part is left out: few fields are heights,
// and those have been converted.

import type { Georeference } from '../../model/georeference.js';
import { projectedSystem } from '../rasters/epsg.js';
import {
  KEYS,
  MODELS,
  RASTER_TYPES,
  USER_DEFINED,
  WKT_PREFIX,
  type GeoKeyValues,
} from '../rasters/geotiff/keys.js';
import { declaredInWkt } from '../rasters/units.js';
import type { Attributes } from './classic-netcdf.js';
import { wktOfGridMapping, wktOfKeys } from './projections.js';

const FIRST_VERTICAL_KEY = 4096;
/** GDAL reads no more of a citation. */
const LONGEST_CITATION = 2399;

interface WktNode {
  readonly keyword: string;
  readonly parts: (WktNode | string)[];
}

function parseWkt(wkt: string): WktNode | undefined {
  const stack: WktNode[] = [{ keyword: '', parts: [] }];
  for (const [token, keyword] of wkt.matchAll(/(\w+)\s*\[|"(?:[^"]|"")*"|[^\s,[\]"]+|\]/g)) {
    const part = keyword ? { keyword: keyword.toUpperCase(), parts: [] } : token;
    if (token !== ']') stack.at(-1)!.parts.push(part);
    else if (stack.length > 1) stack.pop();
    if (typeof part === 'object') stack.push(part);
  }
  return childOf(stack[0], /./);
}

function childOf({ parts }: WktNode, keyword: RegExp): WktNode | undefined {
  return parts.find((part): part is WktNode => typeof part === 'object' && keyword.test(part.keyword));
}

function printWkt({ keyword, parts }: WktNode, omitted?: RegExp): string {
  const texts = parts.flatMap((part) =>
    typeof part === 'string' ? part : omitted?.test(part.keyword) ? [] : printWkt(part, omitted),
  );
  return `${keyword}[${texts.join(',')}]`;
}

function levelWkt({ wkt, geoKeys, gridMapping, metres }: Georeference): WktNode | undefined {
  const root = parseWkt(
    wkt ??
      (geoKeys ? wktOfKeys(geoKeys, metres) : gridMapping && wktOfGridMapping(gridMapping, metres)) ??
      '',
  );
  return root?.keyword.startsWith('COMP') ? childOf(root, /CR?S$/) : root;
}

function codeIn(wkt?: WktNode): number | undefined {
  const [authority, code] = (wkt && childOf(wkt, /^(AUTHORITY|ID)$/)?.parts) ?? [];
  return authority === '"EPSG"' && typeof code === 'string' ? Number(code.replaceAll('"', '')) : undefined;
}

/** Some NetCDF files give only a code, and those of Cornerflux may. */
function codeInMapping({ epsg_code, srid }: NonNullable<Georeference['gridMapping']> = {}):
  number | undefined {
  return Number(/^(?:.*EPSG.*:)?(\d+)$/i.exec(String(epsg_code ?? srid))?.[1]) || undefined;
}

export function isGeographic(system?: Georeference): boolean {
  const { wkt = '', geoKeys, gridMapping } = system ?? {};
  return (
    declaredInWkt(wkt).isGeographic ??
    (geoKeys?.[KEYS.model] === MODELS.geographic || gridMapping?.grid_mapping_name === 'latitude_longitude')
  );
}

/** A file may count in another unit than the system that its code names. */
function isInUnitOf(code: number, system: Georeference): boolean {
  const { metres = 1 } = projectedSystem(code).lengthUnit ?? {};
  return Math.abs((system.metres ?? metres) / metres - 1) < 1e-7;
}

function withUnit(keys: GeoKeyValues, system: Georeference): GeoKeyValues {
  const code = Number(keys[KEYS.projected]);
  if (!code || KEYS.unit in keys || isInUnitOf(code, system)) return keys;
  return { ...keys, [KEYS.unit]: USER_DEFINED, [KEYS.unitSize]: [system.metres!] };
}

export function geoKeysOf(system?: Georeference): GeoKeyValues | undefined {
  if (!system) return undefined;
  const cells = { [KEYS.rasterType]: RASTER_TYPES.area };
  if (system.geoKeys) {
    const level = Object.entries(system.geoKeys).filter(([key]) => Number(key) < FIRST_VERTICAL_KEY);
    return withUnit({ ...Object.fromEntries(level), ...cells }, system);
  }
  const wkt = levelWkt(system);
  const code = codeIn(wkt) ?? (system.wkt ? undefined : codeInMapping(system.gridMapping));
  const kind = isGeographic(system) ? 'geographic' : 'projected';
  if (code && code < USER_DEFINED)
    return withUnit({ [KEYS.model]: MODELS[kind], [KEYS[kind]]: code, ...cells }, system);
  const citation = wkt && WKT_PREFIX + printWkt(wkt, /^(USAGE|REMARK)$/);
  return citation && new TextEncoder().encode(citation).length <= LONGEST_CITATION
    ? { [KEYS.model]: USER_DEFINED, [KEYS.citation]: citation, ...cells }
    : undefined;
}

/** The attributes of NetCDF's grid mapping. */
export function gridMappingOf(system?: Georeference): Attributes | undefined {
  if (!system) return undefined;
  const code = Number(system.geoKeys?.[isGeographic(system) ? KEYS.geographic : KEYS.projected]);
  const isPlainCode = code > 0 && code < USER_DEFINED && isInUnitOf(code, system);
  // Only the registry knows the text of a code. GDAL looks up an `srid`, unless the mapping has a name or a text.
  if (!system.wkt && isPlainCode) return { srid: `urn:ogc:def:crs:EPSG::${code}`, epsg_code: `EPSG:${code}` };
  const wkt = system.wkt || system.geoKeys ? levelWkt(system) : undefined;
  return wkt
    ? { ...system.gridMapping, crs_wkt: printWkt(wkt), spatial_ref: printWkt(wkt) }
    : system.gridMapping;
}
