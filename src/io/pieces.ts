// Files that never have to be whole in memory.

import { deriveField } from '../model/observing/derived.js';
import type { BandedFields } from '../model/observing/saved-fields.js';
import type { Problem } from '../model/problem.js';
import type { RowSpan, Snapshot } from '../model/state.js';

/** Bytes, and where in the file they go. */
export type Piece = readonly [offset: number, bytes: Uint8Array];

/** A file of fields, which takes them a band at a time. With a single band, its pieces come in the order of the file. */
export interface FieldFile {
  readonly fields: readonly string[];
  piecesOf(band: RowSpan, valuesOf: (field: string) => Float64Array): Iterable<Piece>;
}

export async function* piecesOf(file: FieldFile, state: BandedFields): AsyncIterable<Piece> {
  for (const band of state.bands) yield* file.piecesOf(band, await state.read(band, file.fields));
}

export function* chunksOf(file: FieldFile, problem: Problem, snapshot: Snapshot): Iterable<Uint8Array> {
  const whole = { first: 0, end: problem.grid.ny };
  for (const [, bytes] of file.piecesOf(whole, (field) => deriveField(problem, snapshot, field))) yield bytes;
}
