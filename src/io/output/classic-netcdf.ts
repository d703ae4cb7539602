// NetCDF's classic format with 64-bit offsets, for numbers in f64. No library here can append to a file safely: netcdfjs
// only reads, and h5wasm's HDF5 moves its own records as it grows, so that a kill can spoil earlier frames. In this
// format a new frame goes after the end, and counts only once the header says so.
//
// A file may have any length. One frame of a variable must be under 4 GiB, and the largest grid has 2 GiB.

import { viewOf } from '../bytes.js';

export type Attributes = Readonly<Record<string, string | number | readonly number[] | undefined>>;

export interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
  /** How many numbers it may come to hold without moving the others, if that is more than it has. */
  readonly capacity?: number;
}

export interface Dataset {
  /** The first is the unlimited one. Each step along it is a record. */
  readonly dimensions: readonly (readonly [name: string, length: number])[];
  readonly attributes: Attributes;
  readonly variables: readonly Variable[];
}

export interface Layout {
  readonly header: Uint8Array;
  readonly lengths: readonly number[];
  /** Where each variable starts. */
  readonly offsets: ReadonlyMap<string, number>;
  readonly inRecords: readonly string[];
  readonly recordStart: number;
  readonly recordBytes: number;
}

export const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
const MAGIC = 0x43_44_46_02;
const LISTS = { dimensions: 10, variables: 11, attributes: 12 };
const TYPES = { text: 2, double: 6 };

const padded = (length: number): number => 4 * Math.ceil(length / 4);

/** What is not finite becomes the one NaN that marks a missing value. */
export function numberBytes(values: ArrayLike<number>): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * NUMBER_BYTES));
  for (let n = 0; n < values.length; n++)
    if (Number.isFinite(values[n])) view.setFloat64(n * NUMBER_BYTES, values[n]);
    else view.setUint32(n * NUMBER_BYTES, 0x7ff8_0000);
  return new Uint8Array(view.buffer);
}

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);

function text(value: string): number[] {
  const bytes = new TextEncoder().encode(value);
  return [...word(bytes.length), ...bytes, ...new Uint8Array(padded(bytes.length) - bytes.length)];
}

function list(tag: number, items: readonly number[][]): number[] {
  return word(items.length > 0 ? tag : 0).concat(word(items.length), ...items);
}

function attributeList(attributes: Attributes): number[] {
  const items = Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined || value === '') return [];
    if (typeof value === 'string') return [text(name).concat(word(TYPES.text), text(value))];
    const numbers = [value].flat();
    return [[...text(name), ...word(TYPES.double), ...word(numbers.length), ...numberBytes(numbers)]];
  });
  return list(LISTS.attributes, items);
}

export function layoutOf({ dimensions, attributes, variables }: Dataset): Layout {
  const lengths = dimensions.map(([, length]) => length);
  const described = variables.map((variable) => {
    const ids = variable.dimensions.map((name) => dimensions.findIndex(([other]) => other === name));
    const bytes = ids.reduce((product, id) => product * (id === 0 ? 1 : lengths[id]), NUMBER_BYTES);
    const entry = text(variable.name).concat(
      [ids.length, ...ids].flatMap(word),
      attributeList(variable.attributes),
      [TYPES.double, bytes].flatMap(word),
    );
    const room = Math.max(bytes, (variable.capacity ?? 0) * NUMBER_BYTES);
    return { name: variable.name, isInRecords: ids[0] === 0, entry, room };
  });
  const start = word(MAGIC).concat(
    word(lengths[0]),
    list(
      LISTS.dimensions,
      dimensions.map(([name, length], id) => [...text(name), ...word(id === 0 ? 0 : length)]),
    ),
    attributeList(attributes),
  );
  const offsets = new Map<string, number>();
  const header = (): number[] => {
    const entries = described.map(({ name, entry }) => {
      const offset = offsets.get(name) ?? 0;
      return entry.concat(word(offset / 2 ** 32), word(offset));
    });
    return start.concat(list(LISTS.variables, entries));
  };
  const [fixed, growing] = [false, true].map((is) =>
    described.filter(({ isInRecords }) => isInRecords === is),
  );
  let end = header().length;
  for (const { name, room } of [...fixed, ...growing]) {
    offsets.set(name, end);
    end += room;
  }
  const recordStart = offsets.get(growing[0].name)!;
  const inRecords = growing.map(({ name }) => name);
  return {
    header: Uint8Array.from(header()),
    lengths,
    offsets,
    inRecords,
    recordStart,
    recordBytes: end - recordStart,
  };
}

/** The start of a header that counts only so many records. */
export function recordCount(records: number): Uint8Array {
  return Uint8Array.from([MAGIC, records].flatMap(word));
}

/** Of a file that `layoutOf` described, from its first bytes. netcdfjs refuses offsets beyond 4 GiB. */
export function readLayout(bytes: Uint8Array): Layout | undefined {
  const view = viewOf(bytes);
  let at = 0;
  const next = (): number => view.getUint32((at += 4) - 4);
  const take = (length: number): Uint8Array =>
    bytes.subarray(at, (at += padded(length)) - padded(length) + length);
  const name = (): string => new TextDecoder().decode(take(next()));
  const repeated = <T>(read: () => T): T[] => {
    const items: T[] = [];
    for (let left = next(); left > 0; left--) items.push(read());
    return items;
  };
  const listed = <T>(read: () => T): T[] => (next(), repeated(read));
  const attributes = (): unknown =>
    listed(() => (name(), take((next() === TYPES.text ? 1 : NUMBER_BYTES) * next())));
  try {
    if (next() !== MAGIC) return undefined;
    const lengths = [next(), ...listed(() => (name(), next())).slice(1)];
    attributes();
    const variables = listed(() => {
      const [called, [firstDimension]] = [name(), repeated(next), attributes(), next()];
      return {
        name: called,
        isInRecords: firstDimension === 0,
        size: next(),
        offset: next() * 2 ** 32 + next(),
      };
    });
    const growing = variables.filter(({ isInRecords }) => isInRecords);
    return {
      header: bytes.slice(0, at),
      lengths,
      offsets: new Map(variables.map(({ name, offset }) => [name, offset])),
      inRecords: growing.map(({ name }) => name),
      recordStart: growing[0].offset,
      recordBytes: growing.reduce((sum, { size }) => sum + size, 0),
    };
  } catch {
    return undefined;
  }
}
