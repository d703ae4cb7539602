// NetCDF-4, which is HDF5.

import h5wasm, { type Dataset, type File } from 'h5wasm';
import { InputError } from '../../../model/messages/errors.js';
import { NotYetRead, rangesOf, type DataFile } from '../../data-file.js';
import { bedAmong, type Variable } from './read.js';
import type { RasterSource } from '../source.js';

const PATH = '/bed.nc';
/** Deflate, shuffle, Fletcher's checksum, szip, n-bit and scale-offset. Any other would need a plug-in. */
const LAST_BUILT_IN_FILTER = 6;
const INPUT_ERROR = 29;
const [INTEGER, FLOAT] = [0, 1];

function variableOf(name: string, dataset: Dataset, file: string): Variable {
  const { type, size, signed } = dataset.metadata;
  const shape = dataset.shape ?? [];
  return {
    name,
    shape,
    type: type === FLOAT ? `f${size}` : type === INTEGER ? `${signed ? 'i' : 'u'}${size}` : 'other',
    // A coordinate is the scale of its own dimension.
    dimensions: shape.map(
      (_, axis) =>
        dataset.get_attached_scales(axis)[0]?.slice(1) ?? (shape.length === 1 ? name : `axis ${axis}`),
    ),
    attributeNames: () => Object.keys(dataset.attrs),
    attribute(wanted) {
      const value = dataset.attrs[wanted]?.json_value ?? undefined;
      const values = [value].flat();
      return value === undefined ? undefined : typeof values[0] === 'string' ? values[0] : values.map(Number);
    },
    isFloatAttribute: (wanted) => dataset.attrs[wanted]?.metadata.type === FLOAT,
    read(spans) {
      const foreign = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
      if (foreign)
        throw new InputError(`${name} is packed with ${foreign.name}; convert it with nccopy -F none -d 4`, {
          file,
        });
      const values = dataset.slice(spans.map((span) => [...span])) as Float64Array | BigInt64Array;
      return typeof values[0] === 'bigint'
        ? Float64Array.from(values as BigInt64Array, Number)
        : (values as Float64Array);
    },
  };
}

function variablesOf(opened: File, file: string): Variable[] {
  return opened.keys().flatMap((name) => {
    const item = opened.get(name);
    if (!(item instanceof h5wasm.Dataset)) return [];
    const isBareDimension = /not a netCDF variable/.test(JSON.stringify(item.attrs.NAME?.json_value ?? ''));
    return isBareDimension ? [] : [variableOf(name, item, file)];
  });
}

type Library = Awaited<typeof h5wasm.ready>;

/** What is used of a file in Emscripten's memory. */
interface MemoryFile {
  usedBytes: number;
  stream_ops: object;
}

/** Shows the library a file whose bytes come from `contents` as it asks for them. */
function withFile<T>({ FS }: Library, contents: DataFile, use: (opened: File) => T): T {
  let wait: NotYetRead | undefined;
  FS.writeFile(PATH, new Uint8Array());
  const node = FS.lookupPath(PATH, {}).node as unknown as MemoryFile;
  const read = (_: unknown, heap: Int8Array, at: number, length: number, position: number): number => {
    try {
      const [bytes] = rangesOf(contents, [[position, length]]);
      heap.set(bytes, at);
      return bytes.length;
    } catch (error) {
      if (!(error instanceof NotYetRead)) throw error;
      // The library must hear of it as of a failed read, to stay in order.
      wait ??= error;
      throw new (FS as unknown as { ErrnoError: new (code: number) => Error }).ErrnoError(INPUT_ERROR);
    }
  };
  Object.assign(node, { usedBytes: contents.length, stream_ops: { ...node.stream_ops, read } });
  let opened: File | undefined;
  try {
    const result = use((opened = new h5wasm.File(PATH, 'r')));
    if (wait) throw wait;
    return result;
  } catch (error) {
    throw wait ?? error;
  } finally {
    opened?.close();
    FS.unlink(PATH);
  }
}

export async function openNetCdf4(
  contents: DataFile,
  file: string,
): Promise<(variable?: string) => RasterSource> {
  const library = await h5wasm.ready;
  // Otherwise it prints its errors and goes on.
  library.activate_throwing_error_handler();
  return (variable) => {
    const withBed = <T>(use: (bed: RasterSource) => T): T =>
      withFile(library, contents, (opened) => use(bedAmong(variablesOf(opened, file), variable, file)));
    return { ...withBed((bed) => bed), read: (window) => withBed((bed) => bed.read(window)) };
  };
}
