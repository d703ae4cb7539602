// How the CPU backend lays rows out in WebAssembly's memory, and how a compiled program is called on them.
//
//     a row:  │ margin │ plane 0 │ margin │ margin │ plane 1 │ margin │ …
//
// All of a row's planes lie together, so a program finds every cell at a constant distance from one address.

import type { CpuPrecision } from '../model/precision/precision.js';

export const FLOATS = { single: Float32Array, double: Float64Array } as const;
export const VECTOR_BYTES = 16;
/** Cells on each side of a plane: the ghosts, and room for whole vectors to run over. */
export const MARGIN = 16;

export const CACHE_LINE = 64;
export const PAGE_BYTES = 2 ** 16;

export function lanesOf(precision: CpuPrecision): number {
  return VECTOR_BYTES / FLOATS[precision].BYTES_PER_ELEMENT;
}

export interface RowShape {
  readonly columns: number;
  /** For a program that can run on a part of a row: the place of the parameter that holds its number of cells. */
  readonly countAt?: number;
  /** The first two runs of `width` planes change places while the parameter at the place `at` is 1. */
  readonly swap?: { readonly width: number; readonly at: number };
  readonly planeBytes: number;
  readonly rowBytes: number;
}

/** Where a plane of the first two copies is while they are swapped. */
export const swappedPlane = (plane: number, width: number): number =>
  plane < 2 * width ? (plane + width) % (2 * width) : plane;

export function rowShape(columns: number, planes: number, precision: CpuPrecision): RowShape {
  const lines = Math.ceil(((columns + 2 * MARGIN) * FLOATS[precision].BYTES_PER_ELEMENT) / CACHE_LINE);
  // An odd number, or the planes would compete for the same few sets of the cache.
  const planeBytes = (lines | 1) * CACHE_LINE;
  return { columns, planeBytes, rowBytes: planes * planeBytes };
}

/** What must be known of a compiled program to call it. */
export interface RowProgram {
  readonly shape: RowShape;
  /** How many rows above its result it reads. */
  readonly lead: number;
  /** How many rows it must go over before its first result. */
  readonly warmUp: number;
  readonly scratchBytes: number;
  /** The planes that it writes, while none are swapped. */
  readonly stores: readonly number[];
  readonly reports: boolean;
}

/** A module with a `RowFunction` for each program, in their order. */
export interface Executable {
  readonly module: WebAssembly.Module;
  readonly programs: Readonly<Record<string, RowProgram>>;
}

/** What a program takes for the row that starts at this byte. From there no distance to a cell is negative. */
export function addressOf(start: number, precision: CpuPrecision): number {
  return start - MARGIN * FLOATS[precision].BYTES_PER_ELEMENT;
}

/**
 * Works out `row`, and gives the largest value that a cell reported. `input` is the address of the lowest row that it
 * reads, and `turn` counts the calls of this sweep. The first plane of `scratch` gets each cell's report.
 * `parameters` is the address of a block of f64. For a part of a row, the addresses are those of its first `column`.
 */
export type RowFunction = (
  input: number,
  output: number,
  scratch: number,
  parameters: number,
  turn: number,
  row: number,
  column?: number,
) => number;
