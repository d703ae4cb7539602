import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkFileSize, LARGE_FILE_BYTES, type ByteRange, type DataFile } from '../io/data-file.js';
import type { Chunks } from '../io/numpy/npz.js';
import type { Piece } from '../io/pieces.js';
import { CornerfluxError, InputError, messageOf } from '../model/messages/errors.js';

const LONGEST_TRANSFER = 2 ** 30;
const CANNOT_SYNC = ['EPERM', 'EACCES', 'EISDIR', 'EINVAL', 'ENOTSUP', 'EBADF'];

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk or its limits',
};

export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

function readingFrom<T>(path: string, read: (descriptor: number) => T): T {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return read(descriptor);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${path}: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Gives how much it has filled, which is less than all only at the file's end. A pipe has no `offset`. */
function readInto(descriptor: number, bytes: Uint8Array, offset: number | null): number {
  let filled = 0;
  for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
    const length = Math.min(bytes.length - filled, LONGEST_TRANSFER);
    count = readSync(descriptor, bytes, filled, length, offset === null ? null : offset + filled);
  }
  return filled;
}

/** Reads a whole file or pipe, once `checkSize` has accepted its size. Node's own reader stops at 2 GiB. */
export function readBytes(path: string, checkSize = checkFileSize): Uint8Array {
  return readingFrom(path, (descriptor) => {
    const stats = fstatSync(descriptor);
    checkSize(stats.size, path);
    let bytes = new Uint8Array(stats.isFile() ? stats.size : 2 ** 16);
    for (let filled = 0; ;) {
      filled += readInto(descriptor, bytes.subarray(filled), null);
      if (filled < bytes.length || stats.isFile()) return bytes.subarray(0, filled);
      checkSize(2 * filled, path);
      const larger = new Uint8Array(2 * filled);
      larger.set(bytes);
      bytes = larger;
    }
  });
}

function readRange(descriptor: number, [offset, length]: ByteRange, size: number): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
  return bytes.subarray(0, readInto(descriptor, bytes, offset));
}

/** A large file stays on the disk, and is read in the parts that are needed. */
export function openDataFile(path: string): DataFile {
  const length = existsSync(path) ? statSync(path).size : 0;
  if (length <= LARGE_FILE_BYTES) return readBytes(path);
  return {
    length,
    read: (ranges) =>
      readingFrom(path, (descriptor) => ranges.map((range) => readRange(descriptor, range, length))),
  };
}

export function temporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.partial`);
}

/** Until its folder is on the disk, a crash can undo a rename. */
function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    fsyncSync((descriptor = openSync(path, 'r')));
  } catch (error) {
    // Windows and some network file systems cannot sync a folder.
    if (!CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function failedWrite(error: unknown, path: string): unknown {
  return (error as NodeJS.ErrnoException).syscall
    ? new CornerfluxError(`cannot write ${path}: ${causeOf(error)}`)
    : error;
}

function writeAt(descriptor: number, offset: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;)
    done += writeSync(
      descriptor,
      bytes,
      done,
      Math.min(bytes.length - done, LONGEST_TRANSFER),
      offset + done,
    );
}

/** Settles once what `write` wrote is on the disk. */
async function writingTo(path: string, flags: string, write: (descriptor: number) => unknown): Promise<void> {
  const descriptor = openSync(path, flags);
  try {
    await write(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export interface OpenFile {
  write(offset: number, bytes: Uint8Array): void;
  truncate(length: number): void;
  /** Waits until the changes so far are on the disk. */
  sync(): void;
}

/** Changes a file in place, and waits until the changes are on the disk. */
export async function changeFile(
  path: string,
  change: (file: OpenFile) => void | Promise<void>,
): Promise<void> {
  try {
    await writingTo(path, 'r+', (descriptor) =>
      change({
        write: (offset, bytes) => writeAt(descriptor, offset, bytes),
        truncate: (length) => ftruncateSync(descriptor, length),
        sync: () => fsyncSync(descriptor),
      }),
    );
  } catch (error) {
    throw failedWrite(error, path);
  }
}

export type Contents = Chunks | AsyncIterable<Uint8Array> | AsyncIterable<Piece>;

/** Writes under a temporary name and renames, so that `path` is always either the old file or the new. */
export async function writeAtomically(path: string, contents: Contents | Uint8Array | string): Promise<void> {
  const temporary = temporaryPath(path);
  const parts = typeof contents === 'string' || contents instanceof Uint8Array ? [contents] : contents;
  let isMade = false;
  try {
    await writingTo(temporary, 'w', async (descriptor) => {
      isMade = true;
      for await (const part of parts) {
        if (typeof part === 'string' || part instanceof Uint8Array) writeFileSync(descriptor, part);
        else writeAt(descriptor, ...part);
      }
    });
    renameSync(temporary, path);
    syncFolder(dirname(path));
  } catch (error) {
    if (isMade) rmSync(temporary, { force: true });
    throw failedWrite(error, path);
  }
}
