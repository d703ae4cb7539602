// A cell that a solid uncovers takes the state of the nearest cell that was fluid. A copy is sound, and no faster than
// the time step allows for.

import { solidMask } from '../../model/observing/fluid.js';
import type { Problem } from '../../model/problem.js';

export type Uncovered = readonly (readonly [cell: number, source: number])[];

export function uncoveredCells(before: Problem, after: Problem): Uncovered {
  const [wasSolid, isSolid] = [solidMask(before), solidMask(after)];
  if (!wasSolid?.some((solid, cell) => solid && !isSolid?.[cell])) return [];
  const { nx } = before.grid;
  const sources = Int32Array.from(wasSolid, (solid, cell) => (solid ? -1 : cell));
  const uncovered: [number, number][] = [];
  // A search in breadth, whose queue grows as it is read.
  const queue = [...sources.filter((source) => source >= 0)];
  for (const cell of queue) {
    const i = cell % nx;
    for (const next of [cell - nx, cell + nx, i > 0 ? cell - 1 : -1, i < nx - 1 ? cell + 1 : -1]) {
      if (sources[next] !== -1) continue;
      sources[next] = sources[cell];
      queue.push(next);
      if (!isSolid?.[next]) uncovered.push([next, sources[cell]]);
    }
  }
  return uncovered;
}

/** A copy of `values`, which has `width` numbers for each cell, with the uncovered cells filled in. */
export function copyCells<T extends Float32Array | Float64Array>(
  values: T,
  width: number,
  uncovered: Uncovered,
): T {
  const filled = values.slice() as T;
  for (const [cell, source] of uncovered)
    filled.copyWithin(cell * width, source * width, (source + 1) * width);
  return filled;
}
