// Reads a window of one band of a TIFF. The library parses the tags and inflates each block. Its own assembly of blocks
// cannot be used: it misreads big-endian predictors, 64-bit integers, sparse blocks and LERC's masks, and must be awaited.

import { getDecoder, type GeoTIFFImage } from 'geotiff';
import Lerc from 'lerc';
import { InputError } from '../../../model/messages/errors.js';
import { bytesOf } from '../../bytes.js';
import { rangesOf, type ByteRange, type DataFile } from '../../data-file.js';
import { checkRasterSize } from '../raster.js';
import { sizeOf, type Window } from '../source.js';
import { sampleReader, undoPredictor } from './samples.js';

const COMPRESSION = {
  none: 1,
  lzw: 5,
  deflate: 8,
  oldDeflate: 32946,
  packBits: 32773,
  lerc: 34887,
  zstd: 50000,
};
const OTHER_COMPRESSIONS: Partial<Record<number, string>> = {
  7: 'JPEG',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};
/** What LERC's second parameter wraps it in. */
const AROUND_LERC = [COMPRESSION.none, COMPRESSION.deflate, COMPRESSION.zstd];

export async function tagOf(image: GeoTIFFImage, name: string): Promise<number[] | undefined> {
  const value = (await image.fileDirectory.loadValue(name as 'ModelTiepoint')) as
    ArrayLike<number> | number | undefined;
  return typeof value === 'number' ? [value] : value && Array.from(value, Number);
}

/** Fills `values`, which is as large as the window. It leaves alone what lies in a block that was never written. */
export type BandReader = (band: number, window: Window, values: Float64Array) => Float64Array;

export async function bandReaderOf(
  image: GeoTIFFImage,
  contents: DataFile,
  file: string,
): Promise<BandReader> {
  const kind = image.isTiled ? 'Tile' : 'Strip';
  const [offsets = [], counts = [], [compression] = [COMPRESSION.none], [predictor] = [1], lercParameters] =
    await Promise.all(
      [`${kind}Offsets`, `${kind}ByteCounts`, 'Compression', 'Predictor', 'LercParameters'].map((tag) =>
        tagOf(image, tag),
      ),
    );
  if (offsets.some((offset, n) => offset + counts[n] > contents.length))
    throw new InputError('the GeoTIFF is cut short', { file });
  if (!Object.values(COMPRESSION).includes(compression))
    throw new InputError(
      `the GeoTIFF is packed with ${OTHER_COMPRESSIONS[compression] ?? `the method ${compression}`}; convert it with "gdal_translate -co COMPRESS=DEFLATE '${file}' bed.tif"`,
      { file },
    );
  const isLerc = compression === COMPRESSION.lerc;
  const decoder = await getDecoder(isLerc ? AROUND_LERC[lercParameters?.[1] ?? 0] : compression, {} as never);
  const [width, height] = [image.getTileWidth(), image.getTileHeight()];
  const [across, down] = [Math.ceil(image.getWidth() / width), Math.ceil(image.getHeight() / height)];
  const isInterleaved = image.planarConfiguration === 1;
  const layout = {
    bits: image.getBitsPerSample(),
    format: image.getSampleFormat(),
    isLittleEndian: image.littleEndian,
    stride: isInterleaved ? image.getSamplesPerPixel() : 1,
    width,
  };
  const rowBytes = Math.ceil((width * layout.stride * layout.bits) / 8);
  const samplesIn = sampleReader(layout, file);
  // Of a block that is not packed, only the rows that are wanted need be read.
  const isPlain = compression === COMPRESSION.none;

  /** Gives the nth sample of a row of the block. */
  function decoded(bytes: Uint8Array): (row: number, n: number) => number {
    if (isPlain) return samplesIn(bytes, rowBytes);
    const inflated = decoder.decodeBlock(Uint8Array.from(bytes).buffer) as ArrayBuffer;
    if (!isLerc) return samplesIn(undoPredictor(new Uint8Array(inflated), predictor, layout), rowBytes);
    const { pixels, mask } = Lerc.decode(inflated, { returnPixelInterleavedDims: true });
    // What LERC packs is still in the file's byte order.
    const sampleAt = samplesIn(bytesOf(pixels[0]), rowBytes);
    return (row, n) => (mask?.[row * width + Math.floor(n / layout.stride)] === 0 ? NaN : sampleAt(row, n));
  }

  return (band, { columns, rows }, values) => {
    if (!isPlain) checkRasterSize(width, height, file);
    const blocks: { left: number; top: number; bottom: number; range: ByteRange }[] = [];
    for (let y = Math.floor(rows[0] / height); y * height < rows[1]; y++) {
      for (let x = Math.floor(columns[0] / width); x * width < columns[1]; x++) {
        const n = ((isInterleaved ? 0 : band) * down + y) * across + x;
        const [top, bottom] = [
          isPlain ? Math.max(y * height, rows[0]) : y * height,
          Math.min((y + 1) * height, rows[1]),
        ];
        const range: ByteRange = isPlain
          ? [offsets[n] + (top - y * height) * rowBytes, (bottom - top) * rowBytes]
          : [offsets[n], counts[n]];
        if (counts[n] !== 0) blocks.push({ left: x * width, top, bottom, range });
      }
    }
    rangesOf(
      contents,
      blocks.map(({ range }) => range),
    ).forEach((bytes, n) => {
      const { left, top, bottom } = blocks[n];
      const sampleAt = decoded(bytes);
      for (let row = Math.max(top, rows[0]); row < bottom; row++)
        for (let column = Math.max(left, columns[0]); column < Math.min(left + width, columns[1]); column++)
          values[(row - rows[0]) * sizeOf(columns) + column - columns[0]] = sampleAt(
            row - top,
            (column - left) * layout.stride + (isInterleaved ? band : 0),
          );
    });
    return values;
  };
}
