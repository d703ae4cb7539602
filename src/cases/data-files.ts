// The files that a case names, and NumPy's arrays as fields.

import { dataFileOf, wholeOf, type DataFile } from '../io/data-file.js';
import { formatShape } from '../io/numpy/npy.js';
import { readNpz, type StoredArray } from '../io/numpy/npz.js';
import { rangeOf } from '../io/pictures/colour-maps.js';
import { describesItself, unpackRaster } from '../io/rasters/read.js';
import { sidecarsOf, type FindFile } from '../io/rasters/sidecars.js';
import type { Grid } from '../model/grid.js';
import { InputError, type InputLocation } from '../model/messages/errors.js';
import { formatNumber } from '../model/messages/wording.js';
import { F32_EPSILON } from '../model/precision/reference.js';
import type { Field } from '../model/problem.js';
import type { CaseOptions } from './definition.js';
import type { Entry } from './entry.js';
import { matchName } from './names.js';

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

function fits(shape: readonly number[], { nx, ny }: Grid): boolean {
  return shape.length === 2
    ? shape[0] === ny && shape[1] === nx
    : shape.length === 1 && Math.min(nx, ny) === 1 && shape[0] === nx * ny;
}

export function cellValues(array: StoredArray, grid: Grid, location: InputLocation): Field {
  const { nx, ny } = grid;
  const shape = array.shape();
  if (fits(shape, grid)) return { data: array.read().values, location };
  const advice = shape.length === 2 && shape[0] === nx && shape[1] === ny ? '; transpose it' : '';
  throw new InputError(
    `the array has shape ${formatShape(shape)}, but the grid needs (ny, nx) = ${formatShape([ny, nx])}${advice}`,
    location,
  );
}

/** The arrays of an .npz file as fields. */
export class Archive {
  readonly file: string;
  private readonly arrays: Map<string, StoredArray>;

  constructor(
    entry: Entry,
    private readonly grid: Grid,
    readFile: ReadFile,
  ) {
    this.file = entry.text();
    this.arrays = readNpz(openFile(entry, readFile), this.file);
    const y = this.arrays.get('y');
    const heights = y?.shape().join() === String(grid.ny) ? y.read().values : [];
    if (heights[0] > heights[grid.ny - 1]) {
      throw new InputError('y decreases, but row 0 must be at the lowest y; flip the arrays', {
        file: this.file,
      });
    }
  }

  get names(): string[] {
    return [...this.arrays.keys()];
  }

  field(name: string): Field | undefined {
    const key = matchName(name, this.names);
    if (key === undefined) return undefined;
    const field = cellValues(this.arrays.get(key)!, this.grid, { file: this.file, key });
    this.checkDomain();
    return field;
  }

  /** For a field that a case can do without. An array of another shape is something else by the same name. */
  fitting(name: string): Field | undefined {
    const array = this.arrays.get(name);
    return array && fits(array.shape(), this.grid) ? this.field(name) : undefined;
  }

  /** Its own x and y may be the centres or the edges of the cells, or run from side to side. */
  private checkDomain(): void {
    const { grid, file } = this;
    for (const [axis, count] of [
      ['x', grid.nx],
      ['y', grid.ny],
    ] as const) {
      const positions = this.arrays.get(axis);
      if (!positions || count === 1 || ![count, count + 1].includes(Number(positions.shape().join())))
        continue;
      const [low, high] = grid[axis];
      const [first, last] = rangeOf(positions.read().values);
      const slack = (high - low) / count + F32_EPSILON * Math.max(-low, high);
      if (Math.abs(first - low) <= 1.001 * slack && Math.abs(last - high) <= 1.001 * slack) continue;
      const span = (from: number, to: number): string =>
        `${formatNumber(from, 10)} to ${formatNumber(to, 10)}`;
      throw new InputError(
        `it was made for another domain: its ${axis} runs from ${span(first, last)}, and the case's from ` +
          `${span(low, high)}. Change the case's domain, or leave x and y out of the file to use it there anyway`,
        { file },
      );
    }
  }
}

function filesNamedIn(table: Entry): string[] {
  return [...table.entries()].flatMap(([key, entry]) => {
    if (entry.value instanceof Map) return filesNamedIn(entry);
    return /^\s*file\s*$/i.test(key) && typeof entry.value === 'string' ? [entry.value] : [];
  });
}

export function filesNamedBy(
  document: Entry,
  among = /^\s*(bed|solid|initial|boundary|physics|inlet)\s*$/i,
): string[] {
  const tables = [...document.entries()].filter(
    ([name, { value }]) => among.test(name) && value instanceof Map,
  );
  return [...new Set(tables.flatMap(([, table]) => filesNamedIn(table)))];
}

/** Reads and unpacks a case's files ahead, and gives a `readFile` that need not wait. It fails only for a file that is used. */
export async function fetchFiles(
  document: Entry,
  readFile: (path: string) => DataFile | Blob | Promise<DataFile | Blob>,
): Promise<NonNullable<ReadFile>> {
  const files = new Map<string, () => DataFile>();
  const physics = [...document.entries()].filter(
    ([name, { value }]) => /^\s*physics\s*$/i.test(name) && value instanceof Map,
  );
  const rasters = [
    ...filesNamedBy(document, /^\s*bed\s*$/i),
    ...physics.flatMap(([, table]) => filesNamedBy(table, /^\s*manning\s*$/i)),
  ].filter((path) => !/\.np[yz]$/i.test(path));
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
