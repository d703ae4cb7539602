// The data files that the user has given the page.

import type { CaseSource } from '../../cases/built-in.js';
import { filesNamedBy } from '../../cases/data-files.js';
import { readDocument } from '../../cases/document.js';
import { dataFileOf, type DataFile } from '../../io/data-file.js';
import { unpackRaster } from '../../io/rasters/read.js';
import { sidecarsOf } from '../../io/rasters/sidecars.js';
import { InputError } from '../../model/messages/errors.js';

/** By `fileKey`. */
export type Files = ReadonlyMap<string, File>;

/** The browser is not asked to store a larger file. */
export const MOST_KEPT_BYTES = 2 ** 28;

const contents = new WeakMap<File, DataFile>();

/** A page knows files by their name alone. */
export function fileKey(path: string): string {
  return path.split(/[\\/]/).at(-1)!.toLowerCase();
}

/** Call it before a case uses them. */
export async function readFiles(files: Files): Promise<void> {
  for (const [name, file] of files) {
    if (contents.has(file)) continue;
    const read = await dataFileOf(file);
    await unpackRaster(read, name);
    contents.set(file, read);
  }
}

export function findFile(files: Files, path: string): DataFile | undefined {
  const file = files.get(fileKey(path));
  return file && contents.get(file);
}

export class MissingFileError extends InputError {}

function pathsIn({ text, fileName }: CaseSource): string[] {
  try {
    return filesNamedBy(readDocument(text, fileName));
  } catch {
    return [...text.matchAll(/^[^#\n]*?\bfile"?\s*[=:]\s*["']([^"'\n]+)/gim)].map(([, path]) => path);
  }
}

/** Those that a case reads: the ones that it names, and their sidecars. */
export function filesOf(source: CaseSource, files: Files): Files {
  const paths = pathsIn(source).flatMap((path) => [path, ...Object.values(sidecarsOf(path)).flat()]);
  const keys = new Set(paths.map(fileKey));
  return new Map([...files].filter(([key]) => keys.has(key)));
}
