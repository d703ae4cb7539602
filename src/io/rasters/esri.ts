// ESRI ASCII rasters, and GeoClaw's topography of types 2 and 3: a header, then the rows from north to south.
// GeoClaw's header may have each value before its key, and calls the first point xlower and ylower.

import { InputError } from '../../model/messages/errors.js';
import { quote, unknownName } from '../../model/messages/wording.js';
import { decimalCommaHint, lineAt, parseDecimal, savingHint } from '../text.js';
import { checkRasterSize, type Raster } from './raster.js';
import { sourceOf, type RasterSource } from './source.js';

const KEYS = [
  'ncols',
  'nrows',
  'xllcorner',
  'yllcorner',
  'xllcenter',
  'yllcenter',
  'xlower',
  'ylower',
  'cellsize',
  'dx',
  'dy',
  'nodata_value',
];
const DEFAULT_NO_DATA = -9999;
/** The lines of a GeoClaw header, whose keys are only remarks. */
const GEOCLAW_LINES = ['ncols', 'nrows', 'xlower', 'ylower', 'cellsize', 'nodata_value'];

/** The words of a text, without comments. */
class Words {
  private readonly pattern = /#[^\n]*|[^\s#]+/g;
  private offset = 0;
  current?: string;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.advance();
  }

  advance(): void {
    let match: RegExpExecArray | null;
    do match = this.pattern.exec(this.text);
    while (match?.[0].startsWith('#'));
    this.current = match?.[0];
    this.offset = match?.index ?? this.text.trimEnd().length;
  }

  /** The words from here to the end of the line. */
  takeLine(): string[] {
    const end = this.text.indexOf('\n', this.offset);
    const words: string[] = [];
    for (; this.current !== undefined && (end < 0 || this.offset < end); this.advance())
      words.push(this.current);
    return words;
  }

  get startsLine(): boolean {
    return /\n\s*$/.test(this.text.slice(Math.max(0, this.offset - 200), this.offset));
  }

  takeNumber(): number {
    const word = this.current ?? '';
    const value = parseDecimal(word);
    if (Number.isNaN(value) && !/^[+-]?nan$/i.test(word)) {
      throw this.mistake(`expected a number, found ${quote(word)}${decimalCommaHint(word)}`);
    }
    this.advance();
    return value;
  }

  mistake(reason: string): InputError {
    return new InputError(reason + savingHint(this.text), {
      file: this.file,
      line: lineAt(this.text, this.offset),
    });
  }
}

function readHeader(words: Words): Map<string, number> {
  const header = new Map<string, number>();
  while (words.current !== undefined && /^(?!nan$)[a-z`]/i.test(words.current)) {
    const key = words.current.toLowerCase().replace('centre', 'center');
    if (!KEYS.includes(key)) throw words.mistake(unknownName('ESRI header key', words.current, KEYS));
    if (header.has(key)) throw words.mistake(`${key} is given twice`);
    words.advance();
    header.set(key, words.takeNumber());
    const hasSecond = key === 'cellsize' && header.has('xlower') && !words.startsLine;
    if (hasSecond) splitCellSize(header, words.takeNumber());
  }
  return header;
}

function splitCellSize(header: Map<string, number>, dy: number): void {
  header.set('dx', header.get('cellsize')!).set('dy', dy).delete('cellsize');
}

function readValueFirstHeader(words: Words): Map<string, number> {
  const header = new Map<string, number>();
  for (const usual of GEOCLAW_LINES) {
    const line = words.takeLine();
    const [value, second] = line.map(parseDecimal);
    if (Number.isNaN(value ?? NaN)) throw words.mistake(`the GeoClaw header lacks its line for ${usual}`);
    const isCorner = usual.endsWith('lower') && /llcorner/i.test(line.join());
    header.set(isCorner ? `${usual[0]}llcorner` : usual, value);
    if (usual === 'cellsize' && second > 0) splitCellSize(header, second);
  }
  return header;
}

function readGeometry(header: Map<string, number>, file: string): Omit<Raster, 'values'> {
  const pick = (keys: string[], rule: string, isValid: (value: number) => boolean): [string, number] => {
    const given = keys.filter((key) => header.has(key));
    if (given.length === 0) throw new InputError(`the ESRI header lacks ${keys.join(' or ')}`, { file });
    if (given.length > 1) throw new InputError(`the ESRI header has both ${given.join(' and ')}`, { file });
    const value = header.get(given[0])!;
    if (!isValid(value)) throw new InputError(`must be ${rule}, not ${value}`, { file, key: given[0] });
    return [given[0], value];
  };
  const count = (key: string): number =>
    pick([key], 'a positive whole number', (n) => Number.isInteger(n) && n > 0)[1];
  const size = (key: string): number => pick(['cellsize', key], 'positive', (d) => d > 0 && d < Infinity)[1];
  const firstCentre = (axis: string, spacing: number): number => {
    const [key, value] = pick(
      [`${axis}llcorner`, `${axis}llcenter`, `${axis}lower`],
      'finite',
      Number.isFinite,
    );
    return key.endsWith('corner') ? value + spacing / 2 : value;
  };
  const [columns, rows, dx, dy] = [count('ncols'), count('nrows'), size('dx'), size('dy')];
  return { columns, rows, dx, dy, x0: firstCentre('x', dx), y0: firstCentre('y', dy) };
}

export function readEsri(text: string, file: string): RasterSource {
  // ArcGIS writes decimal commas where the system's language has them.
  const words = new Words(/\d\.\d/.test(text) ? text : text.replace(/(?<=\d),(?=\d)/g, '.'), file);
  const isValueFirst = /^[+\d]/.test(words.current ?? '');
  const header = isValueFirst ? readValueFirstHeader(words) : readHeader(words);
  const geometry = readGeometry(header, file);
  const { columns, rows } = geometry;
  const promise = `the header promises ${columns} × ${rows} values`;
  checkRasterSize(columns, rows, file);
  if (2 * columns * rows > text.length)
    throw new InputError(`${promise}, but the file is too short for them`, { file });

  // Writers print the same f32 marker with different numbers of digits.
  const noData = Math.fround(header.get('nodata_value') ?? DEFAULT_NO_DATA);
  const values = new Float64Array(columns * rows);
  for (let n = 0; n < values.length; n++) {
    if (words.current === undefined) throw words.mistake(`${promise}, but the file ends after ${n}`);
    const value = words.takeNumber();
    const row = rows - 1 - Math.floor(n / columns);
    values[row * columns + (n % columns)] = Math.fround(value) === noData ? NaN : value;
  }
  if (words.current !== undefined) throw words.mistake(`${promise}, but more follow`);
  return { ...sourceOf({ ...geometry, values }), isGeoClaw: isValueFirst || header.has('xlower') };
}
