// Tells the formats of a bed apart by their content. The readers of the binary ones are large, and load on demand.

import { InputError, messageOf } from '../../model/messages/errors.js';
import { readText } from '../text.js';
import { readEsri } from './esri.js';
import type { Raster } from './raster.js';
import { readXyz } from './xyz.js';

/** A NetCDF file may hold several variables. */
type Unpacked = (variable?: string) => Raster;

interface BinaryFormat {
  readonly name: string;
  readonly magic: RegExp;
  readonly unpack: (bytes: Uint8Array, file: string) => Promise<Unpacked>;
}

/** On the first bytes, in hexadecimal. */
const BINARY_FORMATS: readonly BinaryFormat[] = [
  {
    name: 'GeoTIFF',
    magic: /^(49492[ab]00|4d4d002[ab])/,
    async unpack(bytes, file): Promise<Unpacked> {
      const raster = await (await import('./geotiff.js')).readGeoTiff(bytes, file);
      return () => raster;
    },
  },
  {
    name: 'NetCDF',
    magic: /^4344460[125]/,
    unpack: async (bytes, file) => (await import('./netcdf-classic.js')).openClassic(bytes, file),
  },
  {
    name: 'NetCDF',
    magic: /^89484446/,
    unpack: async (bytes, file) => (await import('./netcdf4.js')).openNetCdf4(bytes, file),
  },
];
const FORMAT_NAMES = 'GeoTIFF, NetCDF, ESRI ASCII, GeoClaw, XYZ or NumPy';
const HEAD_LENGTH = 4096;

const unpacked = new WeakMap<Uint8Array, Unpacked>();

function binaryFormatOf(bytes: Uint8Array): BinaryFormat | undefined {
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return BINARY_FORMATS.find(({ magic }) => magic.test(start));
}

function damaged(error: unknown, { name }: BinaryFormat, file: string): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `this ${name} file is damaged, cut short, or of a kind that cannot be read (${messageOf(error).split('\n')[0]})`,
    { file },
  );
}

/** Lets `readRaster` read these bytes without waiting. It does nothing for a file of another kind. */
export async function unpackRaster(bytes: Uint8Array, file: string): Promise<void> {
  const format = binaryFormatOf(bytes);
  if (!format || unpacked.has(bytes)) return;
  try {
    unpacked.set(bytes, await format.unpack(bytes, file));
  } catch (error) {
    throw damaged(error, format, file);
  }
}

function readTextRaster(bytes: Uint8Array, file: string): Raster {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    throw new InputError('the file is packed with gzip; unpack it first', { file });
  const text = readText(bytes, file);
  const head = text.slice(0, HEAD_LENGTH).replace(/#.*/g, '');
  if (/[^\P{Cc}\s]/u.test(head) || head.trim() === '')
    throw new InputError(`this is not a bed in ${FORMAT_NAMES} format; convert it with gdal_translate`, {
      file,
    });
  // GeoClaw's header starts with two lines of one whole number each.
  const hasHeader =
    /\b(ncols|nrows|cellsize)\b/i.test(head) || /^\s*(\d+([ \t]+[a-z].*)?[ \t]*\n\s*){2}/i.test(head);
  return hasHeader ? readEsri(text, file) : readXyz(text, file);
}

export function readRaster(bytes: Uint8Array, file: string, variable?: string): Raster {
  const format = binaryFormatOf(bytes);
  if (variable !== undefined && format?.name !== 'NetCDF')
    throw new InputError('only a NetCDF file or an .npz archive has variables to choose from', { file });
  if (!format) return readTextRaster(bytes, file);
  const read = unpacked.get(bytes);
  if (!read)
    throw new InputError(
      `the ${format.name} reader must be loaded first: use "await readCase(…)" for this case`,
      { file },
    );
  try {
    return read(variable);
  } catch (error) {
    throw damaged(error, format, file);
  }
}
