// What an .npz of fields says about itself, without a case.

import { EQUATION_NAMES, EQUATIONS, type EquationName } from '../../model/equations/index.js';
import { clamp, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { formatShape } from './npy.js';
import type { StoredArray } from './npz.js';

export function cellsOf(shape: readonly number[], file: string): [number, number] {
  if (shape.length !== 2)
    throw new InputError(`expected an array of shape (ny, nx), found ${formatShape(shape)}`, { file });
  return [shape[1], shape[0]];
}

/** From the cell centres `x` and `y`. An axis without them runs from 0 to 1. */
export function gridOfArrays(arrays: ReadonlyMap<string, StoredArray>, field: string, file: string): Grid {
  const [nx, ny] = cellsOf(arrays.get(field)!.shape(), file);
  const [x, y] = ['x', 'y'].map((axis): [number, number] => {
    const centres = arrays.get(axis)?.read().values ?? [];
    if (centres.length < 2) return [0, 1];
    const [first, last] = [centres[0], centres[centres.length - 1]];
    const half = (last - first) / (centres.length - 1) / 2;
    const digits = clamp(12 - Math.ceil(Math.log10(Math.abs(last - first))), 0, 100);
    return [Number((first - half).toFixed(digits)), Number((last + half).toFixed(digits))];
  });
  return { nx, ny, x, y };
}

/** Euler's primitives include those of acoustics, so the equation with the most fields wins. */
export function equationThat(isHeld: (name: EquationName) => boolean, file: string): EquationName {
  const [equation] = EQUATION_NAMES.filter(isHeld).sort(
    (a, b) => EQUATIONS[b].fields.length - EQUATIONS[a].fields.length,
  );
  if (equation) return equation;
  throw new InputError("the archive is no checkpoint, and does not hold any equation's fields", { file });
}
