// Beds and initial states from the files that a case names.

import { rangeOf } from '../io/colour-maps.js';
import { readEsri } from '../io/esri.js';
import { formatShape, isNpy, readNpy, readNpyHeader } from '../io/npy.js';
import { readNpz, type StoredArray } from '../io/npz.js';
import { resample } from '../io/raster.js';
import { isZip } from '../io/zip-reader.js';
import { InputError, type InputLocation } from '../model/errors.js';
import type { Grid } from '../model/grid.js';
import type { Field } from '../model/problem.js';
import { F32_EPSILON } from '../model/reference.js';
import { formatNumber } from '../model/wording.js';
import type { CaseOptions } from './definition.js';
import type { Entry } from './entry.js';
import { matchName } from './names.js';

type ReadFile = CaseOptions['readFile'];

function open(entry: Entry, readFile: ReadFile): Uint8Array {
  if (!readFile) throw entry.mistake('this case reads a file, so it needs the readFile option');
  return entry.blame(() => readFile(entry.text()));
}

function cellValues(array: StoredArray, { nx, ny }: Grid, location: InputLocation): Field {
  const shape = array.shape();
  const fits =
    shape.length === 2
      ? shape[0] === ny && shape[1] === nx
      : shape.length === 1 && Math.min(nx, ny) === 1 && shape[0] === nx * ny;
  if (fits) return { data: array.read().values, location };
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
    this.arrays = readNpz(open(entry, readFile), this.file);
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

/** `spacing` is that of a raster's own cells. */
export function readBedFile(entry: Entry, grid: Grid, readFile: ReadFile): Field & { spacing?: number } {
  const file = entry.text();
  const bytes = open(entry, readFile);
  if (isNpy(bytes) || /\.npy$/i.test(file)) {
    const shape = (): readonly number[] => readNpyHeader(bytes, bytes.length, file).shape;
    return cellValues({ shape, read: () => readNpy(bytes, file) }, grid, { file });
  }
  if (!isZip(bytes)) {
    const raster = readEsri(bytes, file);
    return { data: resample(raster, grid, file), location: { file }, spacing: raster.dy };
  }
  const bed = new Archive(entry, grid, () => bytes).field('b');
  if (!bed) throw new InputError('the archive has no array "b"', { file });
  return bed;
}
