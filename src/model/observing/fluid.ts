// What a solid cell holds means nothing, so whatever looks at a run leaves it out.

import { fillSolid } from '../geometry/solid-cells.js';
import type { Solid } from '../geometry/solid.js';
import { hasWeights, unitVolume, weightsInRow } from '../geometry/weights.js';
import type { Problem } from '../problem.js';
import type { RowSpan } from '../state.js';

const masks = new WeakMap<Solid, Uint8Array>();

/** 1 in each solid cell. Nothing for a problem without a solid. */
export function solidMask(problem: Pick<Problem, 'solid' | 'grid'>): Uint8Array | undefined {
  const { solid } = problem;
  const { nx, ny } = problem.grid;
  if (solid && !masks.has(solid)) {
    const mask = new Uint8Array(nx * ny);
    const row = new Float64Array(nx);
    for (let j = 0; j < ny; j++) mask.set(fillSolid(problem, j, row.fill(0), 1), j * nx);
    masks.set(solid, mask);
  }
  return solid && masks.get(solid);
}

/** Writes NaN into the solid cells of a field. */
export function hideSolid(problem: Pick<Problem, 'solid' | 'grid'>, values: Float64Array): Float64Array {
  const { nx, ny } = problem.grid;
  for (let j = 0; problem.solid && j < ny; j++)
    fillSolid(problem, j, values.subarray(j * nx, (j + 1) * nx), NaN);
  return values;
}

/** Nothing where every cell counts the same. */
export function weightsIfAny(problem: Problem, j: number): Float64Array | undefined {
  return hasWeights(problem) ? weightsInRow(problem, j) : undefined;
}

export function totalWeight(problem: Problem): number {
  let total = 0;
  for (let j = 0; j < problem.grid.ny; j++)
    total += weightsInRow(problem, j).reduce((sum, weight) => sum + weight);
  return total;
}

/** What each cell counts for in an integral. */
export function cellVolumes(
  problem: Problem,
  { first = 0, end = problem.grid.ny }: Partial<RowSpan> = {},
): Float64Array {
  const { nx } = problem.grid;
  const [volumes, unit] = [new Float64Array(nx * (end - first)), unitVolume(problem)];
  for (let j = first; j < end; j++)
    weightsInRow(problem, j).forEach((weight, i) => (volumes[(j - first) * nx + i] = weight * unit));
  return volumes;
}

/** What files call those volumes. It gives way to a user's field. */
export function volumeName({ formulaFields, statisticFormulas }: Problem): string {
  let name = 'cell_volume';
  while (formulaFields?.user.includes(name) || statisticFormulas?.has(name)) name += '_';
  return name;
}
