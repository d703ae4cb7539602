// What an .npz of fields says about itself, without a case.

import { EQUATION_NAMES, EQUATIONS, type EquationName } from '../../model/equations/index.js';
import { clamp, type Grid } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { F32_EPSILON } from '../../model/precision/reference.js';
import { formatShape } from './npy.js';
import type { StoredArray } from './npz.js';

export function cellsOf(shape: readonly number[], file: string): [number, number] {
  if (shape.length !== 2)
    throw new InputError(`expected an array of shape (ny, nx), found ${formatShape(shape)}`, { file });
  return [shape[1], shape[0]];
}

/**
 * An archive's `x` or `y`, as a list or from a mesh grid, if it has one for each of `count` cells or for each edge.
 * It throws if they show that the fields do not lie as the cells do.
 */
export function positionsAlong(
  axis: 'x' | 'y',
  count: number,
  arrays: ReadonlyMap<string, StoredArray>,
  file: string,
): Float64Array | undefined {
  const array = arrays.get(axis);
  const shape = array?.shape().filter((size) => size > 1) ?? [];
  const isMesh = shape.length === 2;
  const [length = 1, stride = 1] = isMesh && axis === 'x' ? [shape[1]] : shape;
  if (!array || shape.length > 2 || (length !== count && length !== count + 1)) return undefined;
  const { values } = array.read();
  const positions = Float64Array.from({ length }, (_, n) => values[n * stride]);
  if (count === 1) return positions;

  const refuse = (reason: string): InputError => new InputError(`${axis} ${reason}`, { file });
  const [first, last] = [positions[0], positions[length - 1]];
  const line = axis === 'x' ? 'column' : 'row';
  if (first > last) throw refuse(`decreases, but ${line} 0 must be at the lowest ${axis}; flip the arrays`);
  if (first === last && isMesh)
    throw refuse(`is the same in every ${line}, but the arrays must have shape (ny, nx); transpose them`);
  const step = (last - first) / (length - 1);
  const slack = step / 2 + F32_EPSILON * Math.max(-first, last);
  if (step > 0 && positions.every((position, n) => Math.abs(position - first - n * step) <= slack))
    return positions;
  throw refuse('is not evenly spaced; interpolate the arrays to a uniform grid');
}

/** From the centres or the edges of the cells. An axis without them runs from 0 to 1. */
export function gridOfArrays(arrays: ReadonlyMap<string, StoredArray>, field: string, file: string): Grid {
  const [nx, ny] = cellsOf(arrays.get(field)!.shape(), file);
  const extent = (axis: 'x' | 'y', count: number): [number, number] => {
    if (!arrays.has(axis)) return [0, 1];
    const positions = positionsAlong(axis, count, arrays, file);
    if (!positions)
      throw new InputError(`${axis} must hold the centres or the edges of ${count} cells`, { file });
    if (positions.length === 1) return [0, 1];
    const [first, last] = [positions[0], positions.at(-1)!];
    const half = positions.length === count ? (last - first) / (count - 1) / 2 : 0;
    const digits = clamp(12 - Math.ceil(Math.log10(Math.abs(last - first))), 0, 100);
    return [Number((first - half).toFixed(digits)), Number((last + half).toFixed(digits))];
  };
  return { nx, ny, x: extent('x', nx), y: extent('y', ny) };
}

/** Euler's primitives include those of acoustics, so the equation with the most fields wins. */
export function equationThat(isHeld: (name: EquationName) => boolean, file: string): EquationName {
  const [equation] = EQUATION_NAMES.filter(isHeld).sort(
    (a, b) => EQUATIONS[b].fields.length - EQUATIONS[a].fields.length,
  );
  if (equation) return equation;
  throw new InputError("the archive is no checkpoint, and does not hold any equation's fields", { file });
}
