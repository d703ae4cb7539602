// f32 would lose a low-Mach flow in the background pressure, so the GPU stores deviations from
// a constant state at rest. The subtraction and its undoing happen here, in f64.

import { GHOSTS, interior } from './grid.js';
import type { Pacer } from './pacer.js';
import { LANES } from './precision.js';
import { equationOf, physicsOf, type Problem } from './problem.js';
import type { StartingState } from './state.js';

export const BED_LANE = 3;

/** One scaled ULP is this share of S, a state's largest dimensionless deviation, which is at least `SMALLEST_SIGNAL`. */
export const F32_EPSILON = 2 ** -23;
export const SMALLEST_SIGNAL = 1e-7;

export interface Reference {
  /** The conserved state at rest that has the mean density and pressure, or depth. */
  readonly rest: readonly number[];
  /** The mean bed. */
  readonly bed: number;
}

export async function findReference(
  problem: Problem,
  start: StartingState,
  pacer: Pacer,
): Promise<Reference> {
  const { nx, ny } = problem.grid;
  const { fields, vector } = equationOf(problem);
  const physics = physicsOf(problem);
  const width = fields.length;
  const row = new Float64Array(nx * width);
  const primitives = new Float64Array(nx * width);
  const mean = new Float64Array(width);
  let bed = 0;
  for (let j = 0; j < ny; j++) {
    start.rows(j, row);
    physics.primitives(row, primitives);
    for (let k = 0; k < width; k++) mean[k] += stridedSum(primitives, k, width) / (nx * ny);
    bed += stridedSum(interior(start.bed[j + GHOSTS], 1), 0, 1) / (nx * ny);
    if (pacer.due) await pacer.pause(j / ny);
  }
  for (const k of vector ?? []) mean[k] = 0;
  physics.conserve(mean, new Array<boolean>(width).fill(false));
  return { rest: [...mean], bed };
}

export function stridedSum(values: ArrayLike<number>, first: number, stride: number): number {
  let sum = 0;
  for (let k = first; k < values.length; k += stride) sum += values[k];
  return sum;
}

/** The primitive variables and the sound speed of the state at rest. */
export function restProperties(
  problem: Problem,
  { rest }: Reference,
): { primitives: number[]; soundSpeed: number } {
  const physics = physicsOf(problem);
  const primitives = new Float64Array(rest.length);
  const soundSpeed = new Float64Array(1);
  physics.primitives(Float64Array.from(rest), primitives);
  physics.soundSpeeds(Float64Array.from(rest), soundSpeed);
  return { primitives: [...primitives], soundSpeed: soundSpeed[0] };
}

/** What makes each field dimensionless. */
export function fieldScales(problem: Problem, reference: Reference): number[] {
  return equationOf(problem).scales(reference.rest, restProperties(problem, reference).soundSpeed);
}

/** Converts between runs of conserved states and their deviations, four lanes per cell. */
export class DeviationCodec {
  private readonly hasBed: boolean;

  constructor(
    problem: Problem,
    readonly reference: Reference,
  ) {
    this.hasBed = equationOf(problem).surface !== undefined;
  }

  /** Over a bed, lane 0 holds the deviation of the surface, which is zero in a lake at rest. */
  encode(q: Float64Array, bed: Float64Array, out: Float64Array): void {
    const { rest } = this.reference;
    const width = rest.length;
    for (let i = 0; i < bed.length; i++) {
      const bedDeviation = bed[i] - this.reference.bed;
      out[i * LANES] = q[i * width] - rest[0] + bedDeviation;
      for (let k = 1; k < width; k++) out[i * LANES + k] = q[i * width + k] - rest[k];
      if (this.hasBed) out[i * LANES + BED_LANE] = bedDeviation;
    }
  }

  decode(deviations: ArrayLike<number>, bed: Float64Array, out: Float64Array): void {
    const { rest } = this.reference;
    const width = rest.length;
    for (let i = 0; i < bed.length; i++) {
      out[i * width] = rest[0] + (deviations[i * LANES] - (bed[i] - this.reference.bed));
      for (let k = 1; k < width; k++) out[i * width + k] = rest[k] + deviations[i * LANES + k];
    }
  }
}
