// The files that a case names.

import { dataFileOf, wholeOf, type DataFile } from '../io/data-file.js';
import { describesItself, unpackRaster } from '../io/rasters/read.js';
import { sidecarsOf, type FindFile } from '../io/rasters/sidecars.js';
import { InputError } from '../model/messages/errors.js';
import type { CaseOptions } from './definition.js';
import type { Entry } from './entry.js';

type ReadFile = CaseOptions['readFile'];

export function openDataFile(entry: Entry, readFile: ReadFile): DataFile {
  if (!readFile) throw entry.mistake('this case reads a file, so it needs the readFile option');
  return entry.blame(() => readFile(entry.text()));
}

export function openFile(entry: Entry, readFile: ReadFile): Uint8Array {
  return wholeOf(openDataFile(entry, readFile), entry.text());
}

/** For the files beside a raster, most of which are not there. */
export function finderOf(readFile: ReadFile): FindFile {
  return (path) => {
    try {
      const file = readFile?.(path);
      return file?.length ? file : undefined;
    } catch (error) {
      // One that is there but damaged must not pass for missing.
      if (error instanceof InputError && error.location.file === path) throw error;
      return undefined;
    }
  };
}

function filesNamedIn(table: Entry): string[] {
  return [...table.entries()].flatMap(([key, entry]) => {
    if (entry.value instanceof Map) return filesNamedIn(entry);
    return /^\s*file\s*$/i.test(key) && typeof entry.value === 'string' ? [entry.value] : [];
  });
}

/** The case has not been checked yet, so a name may come in several spellings. */
function tablesIn(parent: Entry, ...names: string[]): Entry[] {
  return [...parent.entries()]
    .filter(([name, { value }]) => names.includes(name.trim().toLowerCase()) && value instanceof Map)
    .map(([, table]) => table);
}

export function filesNamedBy(document: Entry): string[] {
  const tables = tablesIn(document, 'bed', 'solid', 'initial', 'boundary', 'physics', 'inlet');
  return [...new Set(tables.flatMap(filesNamedIn))];
}

/** Reads and unpacks a case's files ahead, and gives a `readFile` that need not wait. It fails only for a file that is used. */
export async function fetchFiles(
  document: Entry,
  readFile: (path: string) => DataFile | Blob | Promise<DataFile | Blob>,
): Promise<NonNullable<ReadFile>> {
  const files = new Map<string, () => DataFile>();
  const roughness = tablesIn(document, 'physics').flatMap((table) => tablesIn(table, 'manning'));
  const rasters = [...tablesIn(document, 'bed'), ...roughness]
    .flatMap(filesNamedIn)
    .filter((path) => !/\.np[yz]$/i.test(path));
  const paths = new Set(filesNamedBy(document));
  for (const path of paths) {
    try {
      const given = await readFile(path);
      const contents = given instanceof Blob ? await dataFileOf(given) : given;
      await unpackRaster(contents, path);
      files.set(path, () => contents);
      // In a page, each sidecar that is not there costs a failed request.
      const needsSidecars = rasters.includes(path) && !(globalThis.location && describesItself(contents));
      if (needsSidecars) for (const sidecar of Object.values(sidecarsOf(path)).flat()) paths.add(sidecar);
    } catch (error) {
      files.set(path, () => {
        throw error;
      });
    }
  }
  return (path) => {
    const open = files.get(path);
    if (!open) throw new InputError(`${path} was not read`);
    return open();
  };
}
