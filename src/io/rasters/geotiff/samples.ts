// From the bytes of a TIFF's block to its numbers.

import { InputError } from '../../../model/messages/errors.js';
import { NUMBER_READERS, viewOf } from '../../bytes.js';

/** By the tag SampleFormat. */
const KINDS: Partial<Record<number, string>> = { 1: 'u', 2: 'i', 3: 'f' };

export interface SampleLayout {
  readonly bits: number;
  readonly format: number;
  readonly isLittleEndian: boolean;
  /** Samples in a pixel, and pixels in a row. */
  readonly stride: number;
  readonly width: number;
}

/** Each sample is stored less the one to its left. Bytes are added with their carries, which serves every size. */
function addDifferences(row: Uint8Array, size: number, { stride, isLittleEndian }: SampleLayout): void {
  for (let start = stride * size; start < row.length; start += size) {
    for (let k = 0, carry = 0; k < size; k++) {
      const at = start + (isLittleEndian ? k : size - 1 - k);
      const sum = row[at] + row[at - stride * size] + carry;
      row[at] = sum;
      carry = sum >> 8;
    }
  }
}

/** The row holds all its highest bytes first, and so on, each less the one before. */
function gatherFloats(row: Uint8Array, size: number, { stride, isLittleEndian }: SampleLayout): void {
  const [planes, count] = [row.slice(), row.length / size];
  for (let at = stride; at < planes.length; at++) planes[at] += planes[at - stride];
  for (let n = 0; n < count; n++)
    for (let k = 0; k < size; k++)
      row[n * size + (isLittleEndian ? size - 1 - k : k)] = planes[k * count + n];
}

/** By the tag Predictor. */
const UNDOERS: Partial<Record<number, typeof addDifferences>> = { 2: addDifferences, 3: gatherFloats };

/** In place. */
export function undoPredictor(bytes: Uint8Array, predictor: number, layout: SampleLayout): Uint8Array {
  const undo = UNDOERS[predictor];
  const rowBytes = (layout.width * layout.stride * layout.bits) / 8;
  for (let at = 0; undo && at + rowBytes <= bytes.length; at += rowBytes)
    undo(bytes.subarray(at, at + rowBytes), layout.bits / 8, layout);
  return bytes;
}

export function sampleReader(
  { bits, format, isLittleEndian }: SampleLayout,
  file: string,
): (bytes: Uint8Array, rowBytes: number) => (row: number, n: number) => number {
  const read = NUMBER_READERS[`${KINDS[format]}${bits / 8}`];
  if (!read && (KINDS[format] !== 'u' || bits % 8 === 0))
    throw new InputError(
      `the GeoTIFF holds ${KINDS[format] ? `numbers of ${bits} bits` : 'complex numbers'}; convert it with "gdal_translate -ot Float32 -co NBITS=32 '${file}' bed.tif"`,
      { file },
    );
  return (bytes, rowBytes) => {
    const view = viewOf(bytes);
    if (read) return (row, n) => read(view, row * rowBytes + (n * bits) / 8, isLittleEndian);
    return (row, n) => {
      let value = 0;
      for (let bit = n * bits; bit < (n + 1) * bits; bit++)
        value = 2 * value + ((view.getUint8(row * rowBytes + (bit >> 3)) >> (7 - (bit & 7))) & 1);
      return value;
    };
  };
}
