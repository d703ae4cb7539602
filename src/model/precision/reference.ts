// f32 would lose a low-Mach flow in the background pressure, so the GPU stores deviations from
// a constant state at rest. The subtraction and its undoing happen here, in f64.

import { fillSolid, fluidCellCount } from '../geometry/solid-cells.js';
import { bedRow } from '../grid.js';
import type { FieldRecipe } from '../observing/derived.js';
import type { Pacer } from '../pacer.js';
import { dries, equationOf, physicsOf, type Problem } from '../problem.js';
import type { Reference, StartingState } from '../state.js';
import { findWaterLevel } from './water-level.js';

/** One scaled ULP is this share of S, a state's largest dimensionless deviation, which is at least `SMALLEST_SIGNAL`. */
export const F32_EPSILON = 2 ** -23;
export const SMALLEST_SIGNAL = 1e-7;

export async function findReference(
  problem: Problem,
  start: StartingState,
  pacer: Pacer,
): Promise<Reference> {
  if (dries(problem)) return findWaterLevel(problem, start, pacer);
  const { nx, ny } = problem.grid;
  const { fields, vector } = equationOf(problem);
  const physics = physicsOf(problem);
  const width = fields.length;
  const row = new Float64Array(nx * width);
  const primitives = new Float64Array(nx * width);
  const mean = new Float64Array(width);
  const cells = fluidCellCount(problem);
  let bed = 0;
  for (let j = 0; j < ny; j++) {
    start.rows(j, row);
    physics.primitives(row, primitives);
    fillSolid(problem, j, primitives, 0);
    for (let k = 0; k < width; k++) mean[k] += stridedSum(primitives, k, width) / cells;
    bed += stridedSum(bedRow(start.bed, j), 0, 1) / (nx * ny);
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

/** What the state's own deviation of a field counts from. */
export function fieldAtRest(problem: Problem, reference: Reference, recipe: FieldRecipe): number {
  const { primitives } = restProperties(problem, reference);
  switch (recipe.kind) {
    case 'conserved':
      return dries(problem) ? 0 : reference.rest[recipe.index];
    case 'primitive':
      return primitives[recipe.index];
    case 'temperature':
      return primitives[recipe.index] / primitives[0];
    case 'surface':
      return reference.rest[0] + reference.bed;
    default:
      return 0;
  }
}
