// An uncompressed zip archive of under 4 GiB, whose entries grow side by side. fflate needs them one after another.

import CRC32 from 'crc-32';
import type { Piece } from '../pieces.js';

const SIGNATURES = { header: 0x0403_4b50, descriptor: 0x0807_4b50, listing: 0x0201_4b50, end: 0x0605_4b50 };
const [VERSION, HAS_DESCRIPTOR, DESCRIPTOR_BYTES] = [20, 8, 16];
/** The start of the year 2000, so that the same state gives the same file. */
const FIXED_DATE = 0x2821_0000;
const CHUNK_BYTES = 4 * 2 ** 20;

const shorts = (...values: number[]): number[] =>
  values.flatMap((value) => [value & 0xff, (value >>> 8) & 0xff]);
const longs = (...values: number[]): number[] => values.flatMap((value) => shorts(value, value >>> 16));

interface Entry {
  readonly name: Uint8Array;
  readonly offset: number;
  readonly header: Uint8Array;
  readonly size: number;
  written: number;
  checksum: number;
}

/** What a header and a listing have in common. */
const described = (name: Uint8Array, flags: number, checksum: number, size: number): number[] => [
  ...shorts(VERSION, flags, 0),
  ...longs(FIXED_DATE, checksum, size, size),
  ...shorts(name.length, 0),
];

export class ZipWriter {
  private readonly entries = new Map<string, Entry>();
  private end = 0;

  has(name: string): boolean {
    return this.entries.has(name);
  }

  /** Keeps room for an entry. Its name is in ASCII. */
  *begin(fileName: string, size: number): Iterable<Piece> {
    const name = new TextEncoder().encode(fileName);
    const header = Uint8Array.of(
      ...longs(SIGNATURES.header),
      ...described(name, HAS_DESCRIPTOR, 0, 0),
      ...name,
    );
    this.entries.set(fileName, { name, offset: this.end, header, size, written: 0, checksum: 0 });
    yield [this.end, header];
    this.end += header.length + size + DESCRIPTOR_BYTES;
  }

  *add(fileName: string, bytes: Uint8Array): Iterable<Piece> {
    const entry = this.entries.get(fileName)!;
    const { offset, header, size } = entry;
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const chunk = bytes.subarray(at, at + CHUNK_BYTES);
      entry.checksum = CRC32.buf(chunk, entry.checksum);
      yield [offset + header.length + entry.written, chunk];
      if ((entry.written += chunk.length) === size)
        yield [
          offset + header.length + size,
          Uint8Array.from(longs(SIGNATURES.descriptor, entry.checksum, size, size)),
        ];
    }
  }

  /** The directory, once every entry is full. */
  finish(): Piece {
    const entries = [...this.entries.values()];
    const listings = entries.flatMap(({ name, offset, size, checksum }) => [
      ...longs(SIGNATURES.listing),
      ...shorts(VERSION),
      ...described(name, 0, checksum, size),
      ...shorts(0, 0, 0),
      ...longs(0, offset),
      ...name,
    ]);
    const ending = [
      ...shorts(0, 0, entries.length, entries.length),
      ...longs(listings.length, this.end),
      ...shorts(0),
    ];
    return [this.end, Uint8Array.from(listings.concat(longs(SIGNATURES.end), ending))];
  }
}
