// Tells the formats of a bed apart by their content. The readers of the binary ones are large, and load on demand.

import { InputError, isOutOfMemory, messageOf } from '../../model/messages/errors.js';
import { headOf, NotYetRead, untilRead, wholeOf, type DataFile } from '../data-file.js';
import { decodeText, readText, tidyText } from '../text.js';
import { readEsri } from './esri.js';
import { refuseOtherFormats } from './other-formats.js';
import { sidecarsOf, withSidecars, type FindFile } from './sidecars.js';
import { sizeOf, type RasterSource } from './source.js';
import { readXyz } from './xyz.js';

/** A NetCDF file may hold several variables. */
type Unpacked = (variable?: string) => RasterSource;

interface BinaryFormat {
  readonly name: 'GeoTIFF' | 'NetCDF';
  readonly magic: RegExp;
  readonly unpack: (contents: DataFile, file: string) => Promise<Unpacked>;
}

/** On the first bytes, in hexadecimal. */
const BINARY_FORMATS: readonly BinaryFormat[] = [
  {
    name: 'GeoTIFF',
    magic: /^(49492[ab]00|4d4d002[ab])/,
    async unpack(contents, file): Promise<Unpacked> {
      const source = await (await import('./geotiff/read.js')).openGeoTiff(contents, file);
      return () => source;
    },
  },
  {
    name: 'NetCDF',
    magic: /^4344460[125]/,
    unpack: async (contents, file) => (await import('./netcdf/classic.js')).openClassic(contents, file),
  },
  {
    name: 'NetCDF',
    magic: /^89484446/,
    unpack: async (contents, file) => (await import('./netcdf/netcdf4.js')).openNetCdf4(contents, file),
  },
];
const HEAD_LENGTH = 4096;

const unpacked = new WeakMap<DataFile, Unpacked>();

function binaryFormatOf(contents: DataFile): BinaryFormat | undefined {
  const start = Array.from(headOf(contents, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return BINARY_FORMATS.find(({ magic }) => magic.test(start));
}

function damaged(error: unknown, { name }: BinaryFormat, file: string): Error {
  if (error instanceof InputError || error instanceof NotYetRead || isOutOfMemory(error))
    return error as Error;
  return new InputError(
    `this ${name} file is damaged, cut short, or of a kind that cannot be read (${messageOf(error).split('\n')[0]})`,
    { file },
  );
}

/** Lets `openRaster` open this file without waiting. It does nothing for a file of another kind. */
export async function unpackRaster(contents: DataFile, file: string): Promise<void> {
  const format = await untilRead(() => binaryFormatOf(contents));
  if (!format || unpacked.has(contents)) return;
  try {
    unpacked.set(contents, await untilRead(() => format.unpack(contents, file)));
  } catch (error) {
    throw damaged(error, format, file);
  }
}

function openText(contents: DataFile, file: string): RasterSource {
  const start = headOf(contents, HEAD_LENGTH);
  refuseOtherFormats(start, tidyText(decodeText(start)), file);
  const text = readText(wholeOf(contents, file), file);
  const head = text.slice(0, HEAD_LENGTH).replace(/#.*/g, '');
  // GeoClaw's header starts with two lines of one whole number each.
  const hasHeader =
    /\b(ncols|nrows|cellsize)\b/i.test(head) || /^\s*(\d+([ \t]+[a-z].*)?[ \t]*\n\s*){2}/i.test(head);
  return hasHeader ? readEsri(text, file) : readXyz(text, file);
}

function openBinary(contents: DataFile, format: BinaryFormat, file: string, variable?: string): RasterSource {
  const open = unpacked.get(contents);
  if (!open)
    throw new InputError(
      `the ${format.name} reader must be loaded first: use "await readCase(…)" for this case`,
      { file },
    );
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw damaged(error, format, file);
    }
  };
  const source = guarded(() => open(variable));
  return { ...source, read: (window) => guarded(() => source.read(window)) };
}

/** An .msk file is a TIFF of the same size, with 0 where there are no data. Its rows go from north to south. */
function masked(
  source: RasterSource,
  contents: DataFile,
  file: string,
  find: FindFile,
  isTiff: boolean,
): RasterSource {
  const [path] = sidecarsOf(file).mask;
  const found = find(path);
  const format = found && binaryFormatOf(found);
  // A reader that ignores the path gives the raster again.
  if (!found || found.length === contents.length || format?.name !== 'GeoTIFF') return source;
  const mask = openBinary(found, format, path);
  if (mask.columns !== source.columns || mask.rows !== source.rows)
    throw new InputError(
      `the mask has ${mask.columns} × ${mask.rows} cells, and its raster ${source.columns} × ${source.rows}`,
      { file: path },
    );
  const isFlipped = !isTiff && source.declared.y!.step > 0;
  return {
    ...source,
    read({ columns, rows }) {
      const [values, width] = [source.read({ columns, rows }), sizeOf(columns)];
      const shown = mask.read({
        columns,
        rows: isFlipped ? [mask.rows - rows[1], mask.rows - rows[0]] : rows,
      });
      const twin = (at: number): number =>
        isFlipped ? values.length - width * (1 + Math.floor(at / width)) + (at % width) : at;
      return values.map((value, at) => (shown[twin(at)] ? value : NaN));
    },
  };
}

/** With all that the files beside it add. */
export function openRaster(
  contents: DataFile,
  file: string,
  find: FindFile,
  variable?: string,
): RasterSource {
  const format = binaryFormatOf(contents);
  if (variable !== undefined && format?.name !== 'NetCDF')
    throw new InputError('only a NetCDF file or an .npz archive has variables to choose from', { file });
  const source = format ? openBinary(contents, format, file, variable) : openText(contents, file);
  const isTiff = format?.name === 'GeoTIFF';
  return {
    ...masked(source, contents, file, find, isTiff),
    declared: withSidecars(source, file, find, isTiff),
  };
}

/** Whether an unpacked GeoTIFF says where it lies, in which system, and what marks no data. */
export function describesItself(contents: DataFile): boolean {
  const open = unpacked.get(contents);
  if (!open || binaryFormatOf(contents)?.name !== 'GeoTIFF') return false;
  const { x, isGeographic, noData } = open().declared;
  return x !== undefined && isGeographic !== undefined && noData !== undefined;
}
