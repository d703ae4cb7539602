// The little of WebAssembly's binary format that the compiler writes.

import type { CpuPrecision } from '../../model/precision/precision.js';

export type Bytes = number[];

export const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;

export const OP = {
  loop: [0x03, 0x40],
  if: [0x04, 0x40],
  end: [0x0b],
  repeatIf: [0x0d, 0],
  i32LessThan: [0x49],
  i32AtLeast: [0x4e],
  i32Add: [0x6a],
  i32Multiply: [0x6c],
  i32Remainder: [0x70],
  f64Add: [0xa0],
  f64Max: [0xa5],
  f32FromF64: [0xb6],
  f64FromI32: [0xb7],
  i32FromF64: [0xaa],
  f64FromF32: [0xbb],
} as const;

/** The codes of the vector instructions, for four f32 and for two f64. */
const VECTOR_OPS = {
  splat: [0x13, 0x14],
  extract: [0x1f, 0x21],
  eq: [0x41, 0x47],
  ne: [0x42, 0x48],
  lt: [0x43, 0x49],
  le: [0x45, 0x4b],
  not: [0x4d, 0x4d],
  and: [0x4e, 0x4e],
  andNot: [0x4f, 0x4f],
  or: [0x50, 0x50],
  xor: [0x51, 0x51],
  bitSelect: [0x52, 0x52],
  floor: [0x68, 0x75],
  shiftLeft: [0xab, 0xcb],
  shiftRight: [0xad, 0xcd],
  addBits: [0xae, 0xce],
  abs: [0xe0, 0xec],
  neg: [0xe1, 0xed],
  sqrt: [0xe3, 0xef],
  add: [0xe4, 0xf0],
  sub: [0xe5, 0xf1],
  mul: [0xe6, 0xf2],
  div: [0xe7, 0xf3],
  // pmin and pmax: min and max themselves are long sequences on x86.
  min: [0xea, 0xf6],
  max: [0xeb, 0xf7],
} as const;
export type VectorOp = keyof typeof VECTOR_OPS;

function unsigned(value: number): Bytes {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

const bytesOf = ({ buffer }: ArrayBufferView): Bytes => [...new Uint8Array(buffer)];

export const getLocal = (local: number): Bytes => [0x20, ...unsigned(local)];
export const setLocal = (local: number): Bytes => [0x21, ...unsigned(local)];
export const i32 = (value: number): Bytes => [0x41, ...signed(value)];
export const f64 = (value: number): Bytes => [0x44, ...bytesOf(Float64Array.of(value))];
export const v128 = (lanes: ArrayBufferView): Bytes => [0xfd, 0x0c, ...bytesOf(lanes)];
export const load = (offset: number): Bytes => [0xfd, 0x00, 2, ...unsigned(offset)];
export const loadF64 = (offset: number): Bytes => [0x2b, 3, ...unsigned(offset)];
export const store = (offset: number): Bytes => [0xfd, 0x0b, 2, ...unsigned(offset)];

export function vectorOp(op: VectorOp, precision: CpuPrecision): Bytes {
  return [0xfd, ...unsigned(VECTOR_OPS[op][precision === 'single' ? 0 : 1])];
}

/** It returns an f64. */
export interface WasmFunction {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly locals: readonly number[];
  readonly code: Bytes;
}

const list = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(...items);
const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));
const text = (name: string): Bytes => sized([...new TextEncoder().encode(name)]);

const MOST_PAGES = 2 ** 16;

/** A module that exports its functions, and imports `host.memory`. */
export function encodeModule(functions: readonly WasmFunction[], isShared: boolean): Uint8Array<ArrayBuffer> {
  const limits = isShared ? [3, 0, ...unsigned(MOST_PAGES)] : [0, 0];
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(
    header.concat(
      section(
        1,
        functions.map(({ parameters }) => [0x60, ...sized([...parameters]), 1, TYPE.f64]),
      ),
      section(2, [[...text('host'), ...text('memory'), 2, ...limits]]),
      section(
        3,
        functions.map((_, n) => unsigned(n)),
      ),
      section(
        7,
        functions.map(({ name }, n) => [...text(name), 0, ...unsigned(n)]),
      ),
      section(
        10,
        functions.map(({ locals, code }) =>
          sized(list(locals.map((type) => [1, type])).concat(code, OP.end)),
        ),
      ),
    ),
  );
}
