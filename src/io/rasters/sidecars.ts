// The small files that GDAL and ESRI keep beside a raster.

import type { DataFile } from '../data-file.js';
import { decodeText, parseDecimal } from '../text.js';
import { KEYS, MODELS } from './geotiff/keys.js';
import { merged, placement, type Declared } from './source.js';
import { declaredInWkt, depthInWords, unitNamed } from './units.js';

/** Gives a file by its path, or nothing if it is not there. */
export type FindFile = (path: string) => DataFile | undefined;

/** Each list is in order of preference. */
export function sidecarsOf(path: string): Record<'auxiliary' | 'mask' | 'world' | 'projection', string[]> {
  const [, stem = path, extension = ''] = /^(.*)\.([^./\\]+)$/.exec(path) ?? [];
  const named = (...endings: string[]): string[] =>
    endings
      .flatMap((ending) => [ending.toLowerCase(), ending.toUpperCase()])
      .map((ending) => `${stem}.${ending}`);
  return {
    auxiliary: [`${path}.aux.xml`],
    mask: [`${path}.msk`],
    world: [...new Set(named('tfw', `${extension}w`, 'wld'))],
    projection: named('prj'),
  };
}

/** The first of these files whose text `parse` knows. A server may answer for a missing one with a page of its own. */
function firstOf(
  paths: readonly string[],
  find: FindFile,
  parse: (text: string) => Declared | undefined,
): Declared {
  for (const path of paths) {
    const file = find(path);
    const declared = file && !('read' in file) && parse(decodeText(file));
    if (declared) return declared;
  }
  return {};
}

/** GDAL writes NaN and infinities as words. */
export function markOf(text?: string): number | undefined {
  if (text === undefined) return undefined;
  const plain = text.replaceAll('\0', '').trim();
  return /^[+-]?inf/i.test(plain) ? NaN : parseDecimal(plain.replace(',', '.'));
}

function inAuxiliary(xml: string, columns: number, rows: number): Declared {
  const within = (tag: string, text: string): string | undefined =>
    new RegExp(`<${tag}\\b[^>]*>([^]*?)</${tag}>`).exec(text)?.[1];
  const band = within('PAMRasterBand', xml) ?? '';
  const [scale, offset, noData] = ['Scale', 'Offset', 'NoDataValue'].map((tag) => markOf(within(tag, band)));
  return merged(
    { isDepth: depthInWords(within('Description', band) ?? '') },
    declaredInWkt((within('SRS', xml) ?? '').replaceAll('&quot;', '"')),
    placement(within('GeoTransform', xml)?.split(',').map(Number) ?? [], columns, rows),
    { scale, offset, noData, heightUnit: unitNamed(within('UnitType', band)) },
  );
}

/** Its six lines place the centre of the first cell. */
function inWorldFile(text: string, columns: number, rows: number): Declared | undefined {
  const numbers = text
    .trim()
    .split(/\s+/)
    .map((word) => parseDecimal(word.replace(',', '.')));
  if (numbers.length !== 6 || numbers.some(Number.isNaN)) return undefined;
  const [dx, yPerColumn, xPerRow, dy, x, y] = numbers;
  return placement([x - dx / 2, dx, xPerRow, y - dy / 2, yPerColumn, dy], columns, rows);
}

/** The EPSG code of zone 0 north on each datum, and the last zone that follows from it. */
const UTM_CODES: Partial<Record<string, number[]>> = {
  WGS84: [32600, 60],
  NAD83: [26900, 23],
  NAD27: [26700, 22],
};

/** Of ESRI's keywords, only those of a northern UTM zone name a system. */
function utmSystem(valueOf: (key: string) => string | undefined): Declared['system'] {
  const [first = 0, last = 0] = UTM_CODES[valueOf('Datum')?.toUpperCase() ?? ''] ?? [];
  const zone = Number(valueOf('Zone'));
  const isPlain = !Number(valueOf('Xshift')) && !Number(valueOf('Yshift')) && zone > 0 && zone <= last;
  return /^utm/i.test(valueOf('Projection')!) && isPlain
    ? { geoKeys: { [KEYS.model]: MODELS.projected, [KEYS.projected]: first + zone } }
    : undefined;
}

/** Well-known text, or ESRI's older list of keywords. */
function inProjection(text: string): Declared | undefined {
  if (/^\s*[A-Z_]+\s*\[\s*"/i.test(text)) return declaredInWkt(text);
  const valueOf = (key: string): string | undefined => new RegExp(`^${key}\\s+(\\S+)`, 'im').exec(text)?.[1];
  if (!valueOf('Projection')) return undefined;
  const isGeographic = /^geographic/i.test(valueOf('Projection')!);
  // Its feet are those of the US survey.
  const unitOf = (key: string): Declared['heightUnit'] =>
    unitNamed(
      valueOf(key)
        ?.replace(/^no$/i, '')
        .replace(/^feet$/i, 'ftUS'),
    );
  return {
    isGeographic,
    system: /^met/i.test(valueOf('Units') ?? 'meters') ? utmSystem(valueOf) : undefined,
    lengthUnit: isGeographic ? undefined : unitOf('Units'),
    heightUnit: unitOf('Zunits'),
  };
}

/** As in GDAL, an .aux.xml overrides the raster's own word, and the other files only fill its gaps. */
export function withSidecars(
  { declared, columns, rows }: { declared: Declared; columns: number; rows: number },
  path: string,
  find: FindFile,
  isTiff: boolean,
): Declared {
  const paths = sidecarsOf(path);
  const auxiliary = firstOf(paths.auxiliary, find, (text) =>
    /^\s*(<\?xml[^>]*>\s*)?<PAMDataset/.test(text) ? inAuxiliary(text, columns, rows) : undefined,
  );
  const hasSystem = declared.isGeographic !== undefined;
  const system = hasSystem ? {} : firstOf(paths.projection, find, inProjection);
  // The other formats order their rows themselves.
  if (!isTiff) return merged(system, declared, { ...auxiliary, x: undefined, y: undefined });
  const world = declared.x ? {} : firstOf(paths.world, find, (text) => inWorldFile(text, columns, rows));
  return merged(system, world, declared, auxiliary);
}
