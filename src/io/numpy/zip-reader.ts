// Reads a zip archive's directory. fflate's own reader checks neither checksums nor promised sizes,
// and a checkpoint needs both.

import CRC32 from 'crc-32';
import { Inflate } from 'fflate';
import { InputError } from '../../model/messages/errors.js';
import { formatBytes } from '../../model/messages/wording.js';
import { viewOf } from '../bytes.js';
import { MAX_UNPACKED_BYTES } from '../data-file.js';

const SIGNATURE = { entry: 0x02014b50, end: 0x06054b50, locator64: 0x07064b50 };
const END_RECORD_BYTES = 22;
const STORED = 0;
const DEFLATED = 8;
const BEST_DEFLATE_RATIO = 1032;
const INFLATE_STEP = 16_384;
const SEE_ZIP64 = 0xffff_ffff;

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  /** The first `count` bytes or all there are, unchecked. */
  peek(count: number): Uint8Array;
  read(): Uint8Array;
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

class Damage extends Error {}

/** Runs `work`, and words any sign of a broken archive. */
function guarded<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const detail = error instanceof Damage ? ` (${error.message})` : '';
    throw new InputError(`the archive is cut short or damaged${detail}`, { file });
  }
}

export function readZip(bytes: Uint8Array, file: string): ZipEntry[] {
  if (!isZip(bytes)) throw new InputError('this is not an .npz archive', { file });
  return guarded(file, () => {
    const view = viewOf(bytes);
    const { count, offset } = findDirectory(view);
    const entries: ZipEntry[] = [];
    let total = 0;
    for (let at = offset; entries.length < count;) {
      const record = readRecord(view, at);
      total += record.size;
      if (total > MAX_UNPACKED_BYTES) {
        throw new InputError(
          `the archive unpacks to more than the limit of ${formatBytes(MAX_UNPACKED_BYTES)}`,
          { file },
        );
      }
      entries.push(entryOf(record, bytes, file));
      at = record.end;
    }
    return entries;
  });
}

function findDirectory(view: DataView): { count: number; offset: number } {
  const last = view.byteLength - END_RECORD_BYTES;
  for (let at = last; at >= Math.max(0, last - 0xffff); at--) {
    if (view.getUint32(at, true) !== SIGNATURE.end) continue;
    if (at < 20 || view.getUint32(at - 20, true) !== SIGNATURE.locator64) {
      return { count: view.getUint16(at + 10, true), offset: view.getUint32(at + 16, true) };
    }
    const end64 = uint64(view, at - 12);
    return { count: uint64(view, end64 + 32), offset: uint64(view, end64 + 48) };
  }
  throw new Damage('its directory is missing');
}

function uint64(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

interface DirectoryRecord {
  name: string;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  dataOffset: number;
  end: number;
}

function readRecord(view: DataView, at: number): DirectoryRecord {
  if (view.getUint32(at, true) !== SIGNATURE.entry) throw new Damage('its directory is broken');
  const uint16 = (offset: number): number => view.getUint16(offset, true);
  const extras = at + 46 + uint16(at + 28);
  const extrasEnd = extras + uint16(at + 30);
  // Numbers too large for their field follow in the zip64 extra, in this order.
  let wide = extras;
  while (wide < extrasEnd && uint16(wide) !== 1) wide += 4 + uint16(wide + 2);
  const [size, packedSize, header] = [24, 20, 42].map((field) => {
    const value = view.getUint32(at + field, true);
    if (value !== SEE_ZIP64 || wide >= extrasEnd) return value;
    wide += 8;
    return uint64(view, wide - 4);
  });
  return {
    name: new TextDecoder().decode(new Uint8Array(view.buffer, view.byteOffset + at + 46, uint16(at + 28))),
    method: uint16(at + 10),
    checksum: view.getInt32(at + 16, true),
    size,
    packedSize,
    dataOffset: header + 30 + uint16(header + 26) + uint16(header + 28),
    end: extrasEnd + uint16(at + 32),
  };
}

function entryOf(record: DirectoryRecord, bytes: Uint8Array, file: string): ZipEntry {
  const { name, method, size, packedSize, dataOffset } = record;
  if (method !== STORED && method !== DEFLATED) {
    throw new InputError(`${name} is packed by a method that NumPy does not use (${method})`, { file });
  }
  const packed = bytes.subarray(dataOffset, dataOffset + packedSize);
  if (size > packed.length * (method === STORED ? 1 : BEST_DEFLATE_RATIO)) {
    throw new Damage(`the header of ${name} promises more than it contains`);
  }
  const unpack = (count: number): Uint8Array =>
    method === STORED ? packed.subarray(0, count) : inflateStart(packed, count);
  return {
    name,
    size,
    peek: (count) => guarded(file, () => unpack(Math.min(count, size))),
    read: () =>
      guarded(file, () => {
        const data = unpack(size);
        if (CRC32.buf(data) !== record.checksum) throw new Damage(`${name} fails its checksum`);
        return data;
      }),
  };
}

/** Inflates in small steps and stops at `count` bytes, whatever the stream goes on to hold. */
function inflateStart(packed: Uint8Array, count: number): Uint8Array {
  const out = new Uint8Array(count);
  let filled = 0;
  const inflate = new Inflate((chunk) => {
    const wanted = chunk.subarray(0, count - filled);
    out.set(wanted, filled);
    filled += wanted.length;
  });
  for (let at = 0; at < packed.length && filled < count; at += INFLATE_STEP) {
    inflate.push(packed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= packed.length);
  }
  if (filled < count) throw new Damage('a header promises more than it contains');
  return out;
}
