// How the host lays cells out: one array, or plane, for each field.

import type { RowSpan } from './state.js';

export type Plane = Float32Array | Float64Array;

/** Where some rows of a grid lie in their planes, with `depth` layers of ghosts around them. */
export interface Block extends RowSpan {
  /** The index of the first row's cell 0. */
  readonly origin: number;
  /** From one row to the next. */
  readonly pitch: number;
  readonly depth: number;
}

/** Rows with nothing between them but their ghosts. */
export function denseBlock(nx: number, { first, end }: RowSpan, depth: number): Block {
  const pitch = nx + 2 * depth;
  return { first, end, depth, pitch, origin: depth * pitch + depth };
}

export function planeLength({ first, end, depth, pitch }: Block): number {
  return (end - first + 2 * depth) * pitch;
}

export function cellIndex({ origin, first, pitch }: Block, i: number, j: number): number {
  return origin + (j - first) * pitch + i;
}

/** Copies the cells of `row`, which each have `width` numbers side by side, into the planes from `start` on. */
export function scatter(row: Plane, planes: readonly Plane[], start: number, width = planes.length): void {
  for (let k = 0; k < planes.length; k++) {
    const plane = planes[k];
    for (let from = k, to = start; from < row.length; from += width) plane[to++] = row[from];
  }
}

/** The reverse of `scatter`. */
export function gather(planes: readonly Plane[], start: number, row: Plane, width = planes.length): void {
  for (let k = 0; k < planes.length; k++) {
    const plane = planes[k];
    for (let to = k, from = start; to < row.length; to += width) row[to] = plane[from++];
  }
}
