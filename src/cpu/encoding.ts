// What the CPU backend's numbers mean. In `single` they are the GPU's deviations. In `double` they count from zero,
// and so are the conserved fields themselves, but for the surface in place of the depth over a bed that stays wet.

import { GHOSTS } from '../model/grid.js';
import { widthOf } from '../model/layers.js';
import {
  BED_LANE,
  deviationCodec,
  plainCodec,
  rowCodec,
  type DeviationCodec,
  type RowCodec,
} from '../model/precision/deviations.js';
import { LANES, type CpuPrecision } from '../model/precision/precision.js';
import { fieldScales } from '../model/precision/reference.js';
import { equationOf, type Problem } from '../model/problem.js';
import type { DyeRange, LayerName, Reference, StartingState } from '../model/state.js';

/** Far enough above the subnormals that products of two or three such values are not among them. */
const FAINTEST = { single: 2 ** -60, double: 2 ** -340 };
/** A start that is smaller than this lowers that bound in proportion. */
const FAINT_START = 2 ** -20;

export interface Encoding {
  readonly problem: Problem;
  readonly precision: CpuPrecision;
  readonly codec: DeviationCodec;
  readonly scales: readonly number[];
  /** The bed's lane, where the problem has no bed. */
  readonly flatBed: number;
  readonly dyeRange?: DyeRange;
}

/** `single` needs a state at rest to count from. Without one it is `double`. */
export function encodingOf(problem: Problem, { bed, dyeRange }: StartingState, atRest?: Reference): Encoding {
  const { fields } = equationOf(problem);
  const lowest = (least: number, row: Float64Array): number => row.reduce((a, b) => Math.min(a, b), least);
  const reference = atRest ?? {
    rest: fields.map(() => 0),
    bed: problem.bed ? bed.reduce(lowest, Infinity) : 0,
  };
  const codec = deviationCodec(problem, reference);
  const lanes = new Float64Array(LANES);
  codec.encode(Float64Array.from(reference.rest), bed[GHOSTS].subarray(GHOSTS, GHOSTS + 1), lanes);
  const encoding = { problem, codec, dyeRange };
  return atRest
    ? {
        ...encoding,
        precision: 'single',
        scales: fieldScales(problem, atRest),
        flatBed: Math.fround(lanes[BED_LANE]),
      }
    : { ...encoding, precision: 'double', scales: fields.map(() => 1), flatBed: lanes[BED_LANE] };
}

/** In `double` every layer is held as it is. */
export function layerEncoding({ problem, precision, codec }: Encoding, name: LayerName): RowCodec {
  return precision === 'double'
    ? plainCodec(widthOf(problem, name))
    : rowCodec({ problem, precision, codec }, name);
}

/** The share of its scale under which a value is flushed, for a start whose largest value has this share. */
export function faintestFor(precision: CpuPrecision, size: number): number {
  return FAINTEST[precision] * Math.min(1, size / FAINT_START || 1);
}
