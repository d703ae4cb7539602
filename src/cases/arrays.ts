// NumPy's arrays as fields.

import { formatShape, readNpy, readNpyHeader } from '../io/numpy/npy.js';
import { readNpz, type StoredArray } from '../io/numpy/npz.js';
import { positionsAlong } from '../io/numpy/saved-state.js';
import type { Grid } from '../model/grid.js';
import { InputError, type InputLocation } from '../model/messages/errors.js';
import { formatNumber } from '../model/messages/wording.js';
import { F32_EPSILON } from '../model/precision/reference.js';
import type { Field } from '../model/problem.js';
import { matchName } from './names.js';

function fits(shape: readonly number[], { nx, ny }: Grid): boolean {
  return shape.length === 2
    ? shape[0] === ny && shape[1] === nx
    : shape.length === 1 && Math.min(nx, ny) === 1 && shape[0] === nx * ny;
}

function cellValues(array: StoredArray, grid: Grid, location: InputLocation): Field {
  const { nx, ny } = grid;
  const shape = array.shape();
  if (fits(shape, grid)) return { data: array.read().values, location };
  const advice = shape.length === 2 && shape[0] === nx && shape[1] === ny ? '; transpose it' : '';
  throw new InputError(
    `the array has shape ${formatShape(shape)}, but the grid needs (ny, nx) = ${formatShape([ny, nx])}${advice}`,
    location,
  );
}

export function npyField(bytes: Uint8Array, file: string, grid: Grid): Field {
  const shape = (): readonly number[] => readNpyHeader(bytes, bytes.length, file).shape;
  return cellValues({ shape, read: () => readNpy(bytes, file) }, grid, { file });
}

/** The arrays of an .npz file as fields. */
export class Archive {
  private readonly arrays: Map<string, StoredArray>;
  private readonly positions: Record<'x' | 'y', Float64Array | undefined>;

  constructor(
    bytes: Uint8Array,
    readonly file: string,
    private readonly grid: Grid,
  ) {
    this.arrays = readNpz(bytes, file);
    this.positions = {
      x: positionsAlong('x', grid.nx, this.arrays, file),
      y: positionsAlong('y', grid.ny, this.arrays, file),
    };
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
      const positions = this.positions[axis];
      // A mesh grid of another domain has always been accepted.
      if (!positions || count === 1 || this.arrays.get(axis)!.shape().length > 1) continue;
      const [low, high] = grid[axis];
      const [first, last] = [positions[0], positions.at(-1)!];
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
