// A `fixed` side at rest looks like a no-slip wall, but gas passes through it, and the run still ends well.

import { SIDES, type Side } from '../boundaries/kinds.js';
import { cellOnSide, cellsAlongSide } from '../boundaries/values.js';
import { isSolidCell } from '../geometry/solid-cells.js';
import type { Problem } from '../problem.js';
import { StateSampler } from '../sampling.js';
import type { BedRows } from '../state.js';

export function leakingSides(problem: Problem, bed: BedRows): string[] {
  const { grid, boundaries, physics } = problem;
  if (physics.viscosity === 0) return [];
  const [sampler, q] = [new StateSampler(problem, bed), new Float64Array(4)];
  const isAtRest = (side: Side): boolean => {
    let hasFluid = false;
    for (let place = 0; place < cellsAlongSide(grid, side); place++) {
      const [i, j] = cellOnSide(grid, side, place, 1);
      if (isSolidCell(problem, i, j)) continue;
      hasFluid = true;
      sampler.sample({ j, from: i, to: i + 1 }, q);
      if (q[1] !== 0 || q[2] !== 0) return false;
    }
    return hasFluid;
  };
  const sides = SIDES.filter((side) => boundaries[side] === 'fixed' && isAtRest(side));
  if (sides.length === 0) return [];
  return [
    `a fixed boundary at rest is not a wall, and gas passes through it (${sides.join(', ')}); ` +
      'for a wall that a viscous flow sticks to, use no-slip',
  ];
}
