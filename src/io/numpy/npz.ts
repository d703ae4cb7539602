// NumPy's .npz format: a zip archive of .npy files.

import { hasWeights } from '../../model/geometry/weights.js';
import { cellCentres } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { formatBytes } from '../../model/messages/wording.js';
import { fieldRecipes } from '../../model/observing/derived.js';
import { cellVolumes, volumeName } from '../../model/observing/fluid.js';
import { usualFields } from '../../model/observing/saved-fields.js';
import type { Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import { MAX_UNPACKED_BYTES } from '../data-file.js';
import { chunksOf, type FieldFile, type Piece } from '../pieces.js';
import { MAX_HEADER_BYTES, readNpy, readNpyHeader, writeNpy, type NdArray } from './npy.js';
import { readZip } from './zip-reader.js';
import { ZipWriter } from './zip-writer.js';

/** A file in pieces, so that it never has to be whole in memory. */
export type Chunks = Iterable<Uint8Array>;

/** An array in a file. Its shape can be checked before anything large is unpacked. */
export interface StoredArray {
  shape(): readonly number[];
  read(): NdArray;
}

/** Room for the archive's own records. */
const ARCHIVE_OVERHEAD = 2 ** 20;

export function readNpz(bytes: Uint8Array, file: string): Map<string, StoredArray> {
  const arrays = readZip(bytes, file)
    .filter(({ name }) => name.endsWith('.npy'))
    .map((entry): [string, StoredArray] => {
      const where = `${file} (${entry.name})`;
      const shape = (): readonly number[] =>
        readNpyHeader(entry.peek(MAX_HEADER_BYTES), entry.size, where).shape;
      return [entry.name.slice(0, -'.npy'.length), { shape, read: () => readNpy(entry.read(), where) }];
    });
  return new Map(arrays);
}

export function checkArchiveSize(bytes: number): void {
  if (bytes + ARCHIVE_OVERHEAD <= MAX_UNPACKED_BYTES) return;
  throw new InputError(
    `saving this grid needs an archive of ${formatBytes(bytes)}, over the limit of ${formatBytes(MAX_UNPACKED_BYTES)}; use fewer cells, or run without saving`,
  );
}

export class NpzWriter {
  private readonly zip = new ZipWriter();
  private bytes = 0;

  /** An array may come in several parts. Each has the shape of the whole, and the next of its values. */
  *add(name: string, array: NdArray): Iterable<Piece> {
    const [file, [header, data]] = [`${name}.npy`, writeNpy(array)];
    if (!this.zip.has(file)) {
      const size = array.shape.reduce((product, length) => product * length, array.values.BYTES_PER_ELEMENT);
      checkArchiveSize((this.bytes += size));
      yield* this.zip.begin(file, header.length + size);
      yield* this.zip.add(file, header);
    }
    yield* this.zip.add(file, data);
  }

  *addAll(arrays: Record<string, NdArray>): Iterable<Piece> {
    for (const [name, array] of Object.entries(arrays)) yield* this.add(name, array);
  }

  finish(): Piece {
    return this.zip.finish();
  }
}

export function* writeNpz(arrays: Record<string, NdArray>): Chunks {
  const writer = new NpzWriter();
  for (const [, bytes] of writer.addAll(arrays)) yield bytes;
  yield writer.finish()[1];
}

export function scalar(value: number): NdArray {
  return { shape: [], values: Float64Array.of(value) };
}

/** `x`, `y`, `t`, the conserved fields, any bed or cell volumes and the user's fields, with row 0 at the lowest y. */
export function npzFile(problem: Problem, time: number, isPerturbed: boolean): FieldFile {
  const { nx, ny } = problem.grid;
  const [writer, recipes, shape] = [new NpzWriter(), fieldRecipes(problem), [ny, nx]];
  const fields = usualFields(problem).filter((name) => isPerturbed || recipes.get(name)?.kind !== 'delta');
  return {
    fields,
    *piecesOf(band, valuesOf): Iterable<Piece> {
      if (band.first === 0) {
        const { x, y } = cellCentres(problem.grid);
        yield* writer.addAll({
          x: { shape: [nx], values: x },
          y: { shape: [ny], values: y },
          t: scalar(time),
        });
      }
      for (const name of fields) yield* writer.add(name, { shape, values: valuesOf(name) });
      if (hasWeights(problem))
        yield* writer.add(volumeName(problem), { shape, values: cellVolumes(problem, band) });
      if (band.end === ny) yield writer.finish();
    },
  };
}

export function snapshotToNpz(problem: Problem, snapshot: Snapshot): Chunks {
  return chunksOf(npzFile(problem, snapshot.time, snapshot.unperturbed !== undefined), problem, snapshot);
}
