// Converts between runs of conserved states and the GPU's deviations, four lanes per cell.

import type { Plane } from '../block.js';
import { bedRow } from '../grid.js';
import { widthOf } from '../layers.js';
import { dries, equationOf, statisticNamed, type Problem } from '../problem.js';
import type { BedRows, LayerName, Reference } from '../state.js';
import { deviationOf } from '../statistics/origins.js';
import { GREATEST_DEPTH, HELD } from '../statistics/statistic.js';
import { floatsPerCell, LANES, narrow, widen, type Precision } from './precision.js';

export const BED_LANE = 3;

export interface DeviationCodec {
  readonly reference: Reference;
  /** What the shaders' `conserved` leaves out of each field, and what the bed's lane counts from. */
  readonly origins: { readonly fields: readonly number[]; readonly bed: number };
  encode(q: Float64Array, bed: Float64Array, out: Float64Array): void;
  decode(deviations: ArrayLike<number>, bed: Float64Array, out: Float64Array): void;
}

/** Over a bed, lane 0 holds the deviation of the surface, which is zero in a lake at rest. */
function fromRest(reference: Reference, hasBed: boolean): DeviationCodec {
  const { rest } = reference;
  const width = rest.length;
  return {
    reference,
    origins: { fields: rest, bed: reference.bed },
    encode(q, bed, out): void {
      for (let i = 0; i < bed.length; i++) {
        const bedDeviation = bed[i] - reference.bed;
        out[i * LANES] = q[i * width] - rest[0] + bedDeviation;
        for (let k = 1; k < width; k++) out[i * LANES + k] = q[i * width + k] - rest[k];
        if (hasBed) out[i * LANES + BED_LANE] = bedDeviation;
      }
    },
    decode(deviations, bed, out): void {
      for (let i = 0; i < bed.length; i++) {
        out[i * width] = rest[0] + (deviations[i * LANES] - (bed[i] - reference.bed));
        for (let k = 1; k < width; k++) out[i * width + k] = rest[k] + deviations[i * LANES + k];
      }
    },
  };
}

/** Where land can fall dry, lane 0 is the depth less that of the lake at rest. shaders/terms/drying/state.ts says why. */
function fromShore(reference: Reference): DeviationCodec {
  const level = reference.rest[0] + reference.bed;
  return {
    reference,
    origins: { fields: [0, 0, 0], bed: level },
    encode(q, bed, out): void {
      for (let i = 0; i < bed.length; i++) {
        out[i * LANES] = q[3 * i] - Math.max(level - bed[i], 0);
        out[i * LANES + 1] = q[3 * i + 1];
        out[i * LANES + 2] = q[3 * i + 2];
        out[i * LANES + BED_LANE] = bed[i] - level;
      }
    },
    decode(deviations, bed, out): void {
      for (let i = 0; i < bed.length; i++) {
        const stillDepth = Math.max(level - bed[i], 0);
        // The device's own bed, which is rounded, says whether a cell is dry.
        const onDevice = deviations[i * LANES] + Math.fround(stillDepth);
        const depth = deviations[i * LANES] + stillDepth;
        out[3 * i] = onDevice > 0 && depth > 0 ? depth : onDevice;
        out[3 * i + 1] = deviations[i * LANES + 1];
        out[3 * i + 2] = deviations[i * LANES + 2];
      }
    },
  };
}

export function deviationCodec(problem: Problem, reference: Reference): DeviationCodec {
  return dries(problem)
    ? fromShore(reference)
    : fromRest(reference, equationOf(problem).surface !== undefined);
}

/** Converts between a row of the state or of a layer and the floats that the GPU holds of it. */
export interface RowCodec {
  readonly floats: number;
  readonly encode: (values: Float64Array, bed: Float64Array, out: Plane) => void;
  readonly decode: (cells: Plane, bed: Float64Array, out: Float64Array) => void;
}

export function floatsPerLayerCell(problem: Problem, name: LayerName, precision: Precision): number {
  return widthOf(problem, name) * (name !== GREATEST_DEPTH.name && precision === 'extended' ? 2 : 1);
}

/** For numbers that are held as they are, or with `inPairs` as a high part and then a low one. */
export function plainCodec(width: number, inPairs = false): RowCodec {
  const parts = inPairs ? 2 : 1;
  return {
    floats: width * parts,
    encode: (values, _, out) =>
      values.forEach((value, n) => {
        out[n * parts] = value;
        if (inPairs) out[2 * n + 1] = value - out[2 * n];
      }),
    decode(cells, _, out): void {
      for (let n = 0; n < out.length; n++) out[n] = inPairs ? cells[2 * n] + cells[2 * n + 1] : cells[n];
    },
  };
}

/** A statistic's value and its last sample count from `origin`. A sum's remainder takes what the value has no room for. */
function statisticCodec(floats: number, origin: number): RowCodec {
  const originAt = (n: number): number => (n % floats === HELD.remainder ? 0 : origin);
  return {
    floats,
    encode(values, _, out): void {
      values.forEach((value, n) => (out[n] = Math.fround(value - originAt(n))));
      for (let at = 0; floats > HELD.remainder && at < values.length; at += floats)
        out[at + HELD.remainder] += values[at] - origin - out[at];
    },
    decode(cells, _, out): void {
      for (let n = 0; n < out.length; n++) out[n] = originAt(n) + cells[n];
    },
  };
}

function depthCodec(state: DeviationCodec): RowCodec {
  const { length: width } = state.reference.rest;
  return {
    floats: 1,
    encode(values, bed, out): void {
      const [q, lanes] = [width, LANES].map((count) => new Float64Array(count * values.length));
      values.forEach((depth, i) => (q[i * width] = depth));
      state.encode(q, bed, lanes);
      for (let i = 0; i < values.length; i++) out[i] = lanes[i * LANES];
    },
    decode(cells, bed, out): void {
      const [q, lanes] = [width, LANES].map((count) => new Float64Array(count * out.length));
      cells.forEach((value, i) => (lanes[i * LANES] = value));
      state.decode(lanes, bed, q);
      for (let i = 0; i < out.length; i++) out[i] = q[i * width];
    },
  };
}

function stateCodec(state: DeviationCodec, precision: Precision): RowCodec {
  let lanes = new Float64Array();
  return {
    floats: floatsPerCell(precision),
    encode(values, bed, out): void {
      if (lanes.length !== bed.length * LANES) lanes = new Float64Array(bed.length * LANES);
      state.encode(values, bed, lanes);
      narrow(lanes, precision, out);
    },
    decode: (cells, bed, out) => state.decode(widen(cells, precision), bed, out),
  };
}

/** Without a `name` it is the state's. */
export function rowCodec(
  { problem, precision, codec: state }: { problem: Problem; precision: Precision; codec: DeviationCodec },
  name?: LayerName,
): RowCodec {
  if (!name) return stateCodec(state, precision);
  const [statistic, width] = [statisticNamed(problem, name), widthOf(problem, name)];
  if (statistic === GREATEST_DEPTH) return depthCodec(state);
  if (!statistic || precision === 'extended') return plainCodec(width, precision === 'extended');
  return statisticCodec(width, deviationOf(problem, state.reference, statistic).origin);
}

/** The conserved fields of a cell that has failed. A lane of the size `largest` counts as not finite. */
export function decodeFault(
  codec: DeviationCodec,
  bed: BedRows,
  [i, j]: readonly number[],
  lanes: Plane,
  largest: number,
): Float64Array {
  const q = new Float64Array(codec.reference.rest.length);
  const bounded = lanes.map((value) => (Math.abs(value) < largest ? value : NaN));
  codec.decode(bounded, bedRow(bed, j).subarray(i, i + 1), q);
  return q;
}
