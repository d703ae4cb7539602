// The little of WebAssembly's binary format that the compiler writes.

import type { CpuPrecision } from '../../model/precision/precision.js';

/** Bytes, as the characters of a string. An engine joins strings without copying them. */
export type Code = string;

const bytes = String.fromCharCode;

export const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;

export const OP = {
  loop: bytes(0x03, 0x40),
  if: bytes(0x04, 0x40),
  end: bytes(0x0b),
  repeatIf: bytes(0x0d, 0),
  drop: bytes(0x1a),
  i32LessThan: bytes(0x49),
  i32AtLeast: bytes(0x4e),
  i32Add: bytes(0x6a),
  i32Multiply: bytes(0x6c),
  i32Remainder: bytes(0x70),
  i32Xor: bytes(0x73),
  f64Add: bytes(0xa0),
  f64Max: bytes(0xa5),
  f32FromF64: bytes(0xb6),
  f64FromI32: bytes(0xb7),
  i32FromF64: bytes(0xaa),
  f64FromF32: bytes(0xbb),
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

export function unsigned(value: number): Code {
  return value < 0x80 ? bytes(value) : bytes((value & 0x7f) | 0x80) + unsigned(value >>> 7);
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40
    ? bytes(value & 0x7f)
    : bytes((value & 0x7f) | 0x80) + signed(value >> 7);
}

const bytesOf = ({ buffer }: ArrayBufferView): Code => bytes(...new Uint8Array(buffer));

export const getLocal = (local: number): Code => bytes(0x20) + unsigned(local);
export const setLocal = (local: number): Code => bytes(0x21) + unsigned(local);
export const i32 = (value: number): Code => bytes(0x41) + signed(value);
export const f64 = (value: number): Code => bytes(0x44) + bytesOf(Float64Array.of(value));
export const v128 = (lanes: ArrayBufferView): Code => bytes(0xfd, 0x0c) + bytesOf(lanes);
export const load = (offset: number): Code => bytes(0xfd, 0x00, 2) + unsigned(offset);
export const loadF64 = (offset: number): Code => bytes(0x2b, 3) + unsigned(offset);
export const store = (offset: number): Code => bytes(0xfd, 0x0b, 2) + unsigned(offset);

export function vectorOp(op: VectorOp, precision: CpuPrecision): Code {
  return bytes(0xfd) + unsigned(VECTOR_OPS[op][precision === 'single' ? 0 : 1]);
}

/** It returns an f64. */
export interface WasmFunction {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly locals: readonly number[];
  readonly code: Code;
}

const list = (items: readonly Code[]): Code => unsigned(items.length) + items.join('');
const sized = (code: Code): Code => unsigned(code.length) + code;
const section = (id: number, items: readonly Code[]): Code => bytes(id) + sized(list(items));
const text = (name: string): Code => sized(bytes(...new TextEncoder().encode(name)));

const MOST_PAGES = 2 ** 16;

/** A module that exports its functions, and imports `host.memory`. */
export function encodeModule(functions: readonly WasmFunction[], isShared: boolean): Uint8Array<ArrayBuffer> {
  const limits = isShared ? bytes(3, 0) + unsigned(MOST_PAGES) : bytes(0, 0);
  const types = functions.map(
    ({ parameters }) => bytes(0x60) + sized(bytes(...parameters)) + bytes(1, TYPE.f64),
  );
  const places = functions.map((_, n) => unsigned(n));
  const names = functions.map(({ name }, n) => text(name) + bytes(0) + places[n]);
  const bodies = functions.map(({ locals, code }) =>
    sized(list(locals.map((type) => bytes(1, type))) + code + OP.end),
  );
  const whole = [
    bytes(0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0),
    section(1, types),
    section(2, [text('host') + text('memory') + bytes(2) + limits]),
    section(3, places),
    section(7, names),
    section(10, bodies),
  ].join('');
  const module = new Uint8Array(whole.length);
  for (let at = 0; at < whole.length; at++) module[at] = whole.charCodeAt(at);
  return module;
}
