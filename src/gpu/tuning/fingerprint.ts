// Tells a launch that only rounds otherwise from one that is wrong, without a second copy of a large state on the host.
//
// A fingerprint has a sum for each run of cells. The signs in it are scattered, since a scheme's errors cancel in a plain sum.

import type { GpuContext } from '../../../shaders/prelude.js';
import { Pacer } from '../../model/pacer.js';
import { LANES, widen } from '../../model/precision/precision.js';
import { F32_EPSILON, fieldScales } from '../../model/precision/reference.js';
import { builtInLayers } from '../../model/problem.js';
import type { Layers } from '../../model/state.js';
import type { BandedState } from '../state/banded-state.js';

const CELLS_PER_SUM = 64;
/** What rounding may move a sum by in a few steps: these shares of the largest sum, and of the largest change of one. */
const OF_SIZE = { single: 32 * F32_EPSILON, extended: 2 ** -40 };
const OF_CHANGE = 128 * F32_EPSILON;

/** The sums of the state, made dimensionless, and then those of each layer. */
export type Fingerprint = readonly Float64Array[];

export interface Printable {
  readonly context: GpuContext;
  readonly state: BandedState;
  readonly layers: Layers<BandedState>;
}

const signAt = (cell: number): number => (Math.imul(cell ^ (cell >>> 3), 0x9e37_79b1) < 0 ? -1 : 1);

/** Each cell has a value for each of `weights`. */
async function sumsOf(
  part: BandedState,
  { problem: { grid } }: GpuContext,
  weights: readonly number[],
  valuesOf: (cells: Float32Array) => ArrayLike<number>,
): Promise<Float64Array> {
  const { length } = weights;
  const sums = new Float64Array(length * Math.ceil((grid.nx * grid.ny) / CELLS_PER_SUM));
  const add = (j: number, cells: Float32Array): void => {
    const values = valuesOf(cells);
    for (let i = 0, cell = j * grid.nx; i < grid.nx; i++, cell++) {
      const [sign, at] = [signAt(cell), length * Math.floor(cell / CELLS_PER_SUM)];
      for (let k = 0; k < length; k++) sums[at + k] += sign * weights[k] * values[i * length + k];
    }
  };
  await part.download(grid.nx, add, new Pacer());
  return sums;
}

export async function fingerprintOf({ context, state, layers }: Printable): Promise<Fingerprint> {
  const scales = fieldScales(context.problem, context.reference);
  const weights = Array.from({ length: LANES }, (_, k) => (k < scales.length ? 1 / scales[k] : 0));
  const sums = [await sumsOf(state, context, weights, (cells) => widen(cells, context.precision))];
  // A user's statistic may jump with the last digit of a field.
  for (const layer of builtInLayers(context.problem).map((name) => layers[name]!))
    sums.push(await sumsOf(layer, context, new Array<number>(layer.floatsPerCell).fill(1), (cells) => cells));
  return sums;
}

const distance = (a: Float64Array, b?: Float64Array): number =>
  a.reduce((largest, value, n) => Math.max(largest, Math.abs(value - (b?.[n] ?? 0))), 0);

/** Whether two results of the same few steps from `start` differ by no more than rounding. */
export function agree(
  { precision }: GpuContext,
  start: Fingerprint,
  one: Fingerprint,
  other: Fingerprint,
): boolean {
  return one.every((sums, n) => {
    const share = OF_SIZE[n === 0 ? precision : 'single'];
    return distance(sums, other[n]) <= share * distance(sums) + OF_CHANGE * distance(sums, start[n]);
  });
}
