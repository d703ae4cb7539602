import { cellIndex } from '../../model/block.js';
import { homeOf } from '../../model/boundaries/ghosts.js';
import { normalOf, type Side } from '../../model/boundaries/kinds.js';
import { cellOnSide } from '../../model/boundaries/values.js';
import type { Patch } from '../patch.js';

/** A patch's ghosts behind a side, in `layers` layers. Each has the place along the side whose values it takes. */
export function ghostsBehind(
  { block, problem }: Patch,
  side: Side,
  layers: number,
): { at: number; place: number }[] {
  const { axis } = normalOf(side);
  const { first, end, depth } = block;
  const [from, to] = axis === 0 ? [first - depth, end + depth] : [-depth, problem.grid.nx + depth];
  const ghosts = [];
  for (let layer = 1; layer <= layers; layer++) {
    for (let along = from; along < to; along++) {
      const [i, j] = cellOnSide(problem.grid, side, along, layer);
      if (j < first - depth || j >= end + depth) break;
      ghosts.push({ at: cellIndex(block, i, j), place: homeOf(problem, axis === 0 ? 1 : 0, along) });
    }
  }
  return ghosts;
}
