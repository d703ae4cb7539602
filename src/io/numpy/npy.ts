// NumPy's .npy format, versions 1 to 3, for plain numbers.

import { InputError } from '../../model/messages/errors.js';
import { formatBytes, quote } from '../../model/messages/wording.js';
import { bytesOf, NUMBER_READERS, viewOf } from '../bytes.js';
import { MAX_UNPACKED_BYTES } from '../data-file.js';

export type NumberArray = Float64Array | Float32Array | Uint8Array;

/** An array in C order. */
export interface NdArray {
  readonly shape: readonly number[];
  readonly values: NumberArray;
}

export interface NpyHeader {
  readonly shape: readonly number[];
  readonly count: number;
  /** Kind and bytes, such as `f8`. */
  readonly type: string;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  readonly dataOffset: number;
}

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];
const HEADER_ALIGNMENT = 64;
/** NumPy's own limit. */
export const MAX_HEADER_BYTES = 10_012;
/** The byte order, the kind and the bytes. */
const SUPPORTED_TYPE = /^[<>|=](f[48]|[iu][1248]|b1)$/;

export function formatShape(shape: readonly number[]): string {
  return `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
}

export function isNpy(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, at) => bytes[at] === byte);
}

/** Reads the header from the first bytes of a file of `fileSize` bytes, and checks that the data can be there. */
export function readNpyHeader(start: Uint8Array, fileSize: number, file: string): NpyHeader {
  const refuse = (reason: string): InputError => new InputError(reason, { file });
  if (!isNpy(start) || start.length < 12) throw refuse('this is not a NumPy array, or it is cut short');
  const view = viewOf(start);
  const textOffset = start[6] === 1 ? 10 : 12;
  const dataOffset = textOffset + (start[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  if (dataOffset > Math.min(start.length, MAX_HEADER_BYTES))
    throw refuse('the NumPy header is damaged or cut short');
  const text = new TextDecoder().decode(start.subarray(textOffset, dataOffset));
  const descriptor = /'descr':\s*('[^']*'|\[)/.exec(text)?.[1].replaceAll("'", '');
  const order = /'fortran_order':\s*(True|False)/.exec(text)?.[1];
  const sizes = /'shape':\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  if (descriptor === undefined || !order || sizes === undefined) throw refuse('the NumPy header is damaged');
  const type = descriptor.slice(1);
  if (!SUPPORTED_TYPE.test(descriptor)) {
    throw refuse(`arrays of type ${quote(descriptor)} are not supported; save float32, float64 or integers`);
  }
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  const count = shape.reduce((product, size) => product * size, 1);
  const bytes = count * Number(type[1]);
  if (!(dataOffset + bytes <= fileSize)) {
    throw refuse(
      `the header promises ${formatBytes(bytes)} for shape ${formatShape(shape)}, ` +
        `but only ${formatBytes(fileSize - dataOffset)} follow: the file is cut short or damaged`,
    );
  }
  if (bytes > MAX_UNPACKED_BYTES)
    throw refuse(`the array is over the limit of ${formatBytes(MAX_UNPACKED_BYTES)}`);
  return {
    shape,
    count,
    type,
    littleEndian: descriptor[0] !== '>',
    fortranOrder: order === 'True',
    dataOffset,
  };
}

/** Little-endian f64, f32 and bytes keep their type, and may be views of `bytes`. All else becomes f64. */
export function readNpy(bytes: Uint8Array, file: string): NdArray {
  const { shape, count, type, littleEndian, fortranOrder, dataOffset } = readNpyHeader(
    bytes,
    bytes.length,
    file,
  );
  const size = Number(type[1]);
  const data = bytes.subarray(dataOffset, dataOffset + count * size);
  const Native = { f8: Float64Array, f4: Float32Array, u1: Uint8Array }[type];
  if (Native && littleEndian && !fortranOrder) {
    const aligned = data.byteOffset % size === 0 ? data : new Uint8Array(data);
    return { shape, values: new Native(aligned.buffer as ArrayBuffer, aligned.byteOffset, count) };
  }
  const view = viewOf(data);
  const read = NUMBER_READERS[type === 'b1' ? 'u1' : type]!;
  const values = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    values[index] = read(view, (fortranOrder ? fortranIndex(index, shape) : index) * size, littleEndian);
  }
  return { shape, values };
}

function fortranIndex(cIndex: number, shape: readonly number[]): number {
  let index = 0;
  for (let axis = shape.length - 1, rest = cIndex; axis >= 0; axis--) {
    index = index * shape[axis] + (rest % shape[axis]);
    rest = Math.floor(rest / shape[axis]);
  }
  return index;
}

/** The header, then a view of the values. */
export function writeNpy({ shape, values }: NdArray): [Uint8Array, Uint8Array] {
  const type = values instanceof Uint8Array ? '|u1' : `<f${values.BYTES_PER_ELEMENT}`;
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': ${formatShape(shape)}, }`;
  const length = HEADER_ALIGNMENT * Math.ceil((10 + text.length + 1) / HEADER_ALIGNMENT) - 10;
  const padded = new TextEncoder().encode(`${text.padEnd(length - 1)}\n`);
  return [Uint8Array.of(...MAGIC, 1, 0, length & 0xff, length >> 8, ...padded), bytesOf(values)];
}
