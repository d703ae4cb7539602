// A file that may be too large to hold, and is then read in the parts that are needed.

import { InputError } from '../model/messages/errors.js';
import { formatBytes } from '../model/messages/wording.js';

export type ByteRange = readonly [offset: number, length: number];

export interface LargeFile {
  readonly length: number;
  /** Each range is cut off at the file's end. It may throw `NotYetRead`. */
  read(ranges: readonly ByteRange[]): Uint8Array[];
}

export type DataFile = Uint8Array | LargeFile;

/** The most that a raster or an archive may unpack to. */
export const MAX_UNPACKED_BYTES = 4 * 2 ** 30;
/** A smaller file is simply held. */
export const LARGE_FILE_BYTES = 16 * 2 ** 20;
const PAGE_BYTES = 2 ** 17;

/** A page cannot read a file without waiting. Try again once `arrival` has settled, as `untilRead` does. */
export class NotYetRead extends Error {
  constructor(readonly arrival: Promise<unknown>) {
    super('a part of a large file has yet to be read');
  }
}

export async function untilRead<T>(attempt: () => T | Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof NotYetRead)) throw error;
      await error.arrival;
    }
  }
}

export function rangesOf(file: DataFile, ranges: readonly ByteRange[]): Uint8Array[] {
  return 'read' in file
    ? file.read(ranges)
    : ranges.map(([offset, length]) => file.subarray(offset, offset + length));
}

export function headOf(file: DataFile, length: number): Uint8Array {
  return rangesOf(file, [[0, length]])[0];
}

export function checkFileSize(size: number, file: string): void {
  if (size > MAX_UNPACKED_BYTES)
    throw new InputError(`the file is over the limit of ${formatBytes(MAX_UNPACKED_BYTES)}`, { file });
}

export function wholeOf(file: DataFile, name: string): Uint8Array {
  checkFileSize(file.length, name);
  return 'read' in file ? headOf(file, file.length) : file;
}

/** Keeps the pages of a blob that have been asked for. */
class PagedBlob implements LargeFile {
  readonly length: number;
  private readonly pages = new Map<number, Uint8Array>();

  constructor(private readonly blob: Blob) {
    this.length = blob.size;
  }

  read(ranges: readonly ByteRange[]): Uint8Array[] {
    const missing = new Set(
      ranges.flatMap((range) => this.pagesOf(range)).filter((page) => !this.pages.has(page)),
    );
    if (missing.size > 0) throw new NotYetRead(this.load(missing));
    return ranges.map(([offset, length]) => {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, this.length - offset)));
      for (const page of this.pagesOf([offset, length])) {
        const start = page * PAGE_BYTES - offset;
        bytes.set(
          this.pages.get(page)!.subarray(Math.max(0, -start), bytes.length - start),
          Math.max(0, start),
        );
      }
      return bytes;
    });
  }

  private pagesOf([offset, length]: ByteRange): number[] {
    const [first, end] = [
      Math.floor(offset / PAGE_BYTES),
      Math.ceil(Math.min(offset + length, this.length) / PAGE_BYTES),
    ];
    return Array.from({ length: length > 0 ? Math.max(0, end - first) : 0 }, (_, n) => first + n);
  }

  private async load(pages: Iterable<number>): Promise<void> {
    for (const page of pages) {
      const part = this.blob.slice(page * PAGE_BYTES, (page + 1) * PAGE_BYTES);
      this.pages.set(page, new Uint8Array(await part.arrayBuffer()));
    }
  }
}

export async function dataFileOf(blob: Blob): Promise<DataFile> {
  return blob.size > LARGE_FILE_BYTES ? new PagedBlob(blob) : new Uint8Array(await blob.arrayBuffer());
}
