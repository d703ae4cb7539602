// A checkpoint's arrays and metadata, as its parts write and read them.

import * as z from 'zod/mini';
import { formatShape, type NdArray, type NumberArray } from '../../io/numpy/npy.js';
import { NpzWriter, readNpz, scalar, writeNpz, type Chunks, type StoredArray } from '../../io/numpy/npz.js';
import type { Piece } from '../../io/pieces.js';
import type { Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import type { RowSpan } from '../../model/state.js';
import type { Fields } from '../measuring/fields.js';
import { FORMAT_VERSION, OLDEST_FORMAT_VERSION } from './format.js';

const LONGEST_LIST = 16 * 2 ** 20;

export const positive = z.number().check(z.positive());
export const nonNegative = z.number().check(z.nonnegative());
export const count = z.int().check(z.nonnegative());
export const pair = z.readonly(z.tuple([z.number(), z.number()]));
export const cells = z.tuple([count, count]);

type SaveBand<T> = (band: RowSpan, archive: ArchiveWriter) => Promise<T>;

export class ArchiveWriter {
  private readonly arrays: Record<string, NdArray> = {};

  private saveBand?: SaveBand<unknown>;

  /** With several bands, only `pieces` gives the whole archive. */
  constructor(
    private readonly grid: Grid,
    private readonly bands: readonly RowSpan[] = [{ first: 0, end: grid.ny }],
  ) {}

  /** For the one part whose arrays are copies of the state. `save` gives them only the rows of a band. */
  inBands<T>(save: SaveBand<T>): Promise<T> {
    this.saveBand = save;
    return save(this.bands[0], this);
  }

  array(name: string, shape: number[], values: NumberArray): void {
    this.arrays[name] = { shape, values };
  }

  /** `width` numbers for each cell. */
  cells(name: string, width: number, values: NumberArray): void {
    this.array(name, [this.grid.ny, this.grid.nx, width], values);
  }

  /** One f64 for each cell. */
  fields(fields: Record<string, ArrayLike<number> | undefined>, prefix = ''): void {
    for (const [name, data] of Object.entries(fields)) {
      const values = data instanceof Float64Array ? data : data && Float64Array.from(data);
      if (values) this.array(prefix + name, [this.grid.ny, this.grid.nx], values);
    }
  }

  finish(metadata: object): Chunks {
    return writeNpz(this.arraysWith(metadata));
  }

  async *pieces(metadata: object): AsyncIterable<Piece> {
    const writer = new NpzWriter();
    yield* writer.addAll(this.arraysWith(metadata));
    for (const band of this.bands.slice(1)) {
      const next = new ArchiveWriter(this.grid);
      await this.saveBand!(band, next);
      yield* writer.addAll(next.arrays);
    }
    yield writer.finish();
  }

  private arraysWith(metadata: object): Record<string, NdArray> {
    const json = new TextEncoder().encode(JSON.stringify(metadata));
    return {
      format_version: scalar(FORMAT_VERSION),
      metadata: { shape: [json.length], values: json },
      ...this.arrays,
    };
  }
}

type ArrayType<T> = new (length: number) => T;

/** Checks all that it gives against the shape and the type that it must have. */
export class ArchiveReader {
  readonly version: number;
  private readonly arrays: Map<string, StoredArray>;
  private readonly json: string;
  private readonly gridShape: number[];

  constructor(
    bytes: Uint8Array,
    private readonly file: string,
  ) {
    this.arrays = readNpz(bytes, file);
    if (!this.arrays.has('format_version')) {
      throw new InputError(
        'this archive is not a checkpoint; a run writes its checkpoint to checkpoint.npz',
        { file },
      );
    }
    const [version] = this.array('format_version', [], Float64Array);
    if (version > FORMAT_VERSION) {
      throw new InputError(
        `the checkpoint has format version ${version}, and this Cornerflux reads up to ${FORMAT_VERSION}; install a newer one`,
        { file },
      );
    }
    if (!Number.isInteger(version) || version < OLDEST_FORMAT_VERSION)
      throw damaged(file, `its format version is ${version}`);
    this.version = version;
    this.json = new TextDecoder().decode(this.array('metadata', [this.length('metadata')], Uint8Array));
    this.gridShape = this.metadata({ options: z.object({ cells }) }).options.cells.toReversed();
  }

  /** The keys of the metadata that `schemas` names. */
  metadata<Schemas extends z.core.$ZodShape>(schemas: Schemas): z.output<z.ZodMiniObject<Schemas>> {
    try {
      return z.object(schemas).parse(JSON.parse(this.json));
    } catch {
      throw this.damaged('its metadata cannot be read');
    }
  }

  length(name: string, axis = 0, most = LONGEST_LIST): number {
    const length = this.arrays.get(name)?.shape()[axis] ?? 0;
    if (length > most) throw this.damaged(`${name} is far too long`);
    return length;
  }

  /** It may hold NaN and infinities. */
  rawArray<T extends NumberArray>(name: string, shape: number[], Type: ArrayType<T>): T {
    const stored = this.arrays.get(name);
    if (!stored) throw this.damaged(`${name} is missing`);
    if (stored.shape().join() !== shape.join())
      throw this.damaged(`${name} should have shape ${formatShape(shape)}`);
    const { values } = stored.read();
    if (!(values instanceof Type)) throw this.damaged(`${name} has the wrong type`);
    return values;
  }

  array<T extends NumberArray>(name: string, shape: number[], Type: ArrayType<T>): T {
    const values = this.rawArray(name, shape, Type);
    for (let n = 0; n < values.length; n++)
      if (!Number.isFinite(values[n])) throw this.damaged(`${name} holds ${values[n]}`);
    return values;
  }

  cells<T extends NumberArray>(name: string, width: number, Type: ArrayType<T>, isRaw = false): T {
    return this[isRaw ? 'rawArray' : 'array'](name, [...this.gridShape, width], Type);
  }

  field(name: string): Float64Array {
    return this.array(name, this.gridShape, Float64Array);
  }

  fields(names: readonly string[], prefix = ''): Fields {
    return Object.fromEntries(names.map((name) => [name, this.field(prefix + name)]));
  }

  damaged(detail: string): InputError {
    return damaged(this.file, detail);
  }
}

export function damaged(file: string, detail: string): InputError {
  return new InputError(`the checkpoint is damaged: ${detail}`, { file });
}
