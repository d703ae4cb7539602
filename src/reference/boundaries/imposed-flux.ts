// A `discharge` or `slope` side lets through just the mass that it is asked to, whatever the scheme would.

import { cellIndex } from '../../model/block.js';
import { isImposed, type Edge } from '../../model/boundaries/edges.js';
import { normalOf, SIDES, type Side } from '../../model/boundaries/kinds.js';
import { cellOnSide } from '../../model/boundaries/values.js';
import type { Patch } from '../patch.js';
import type { Cells, Rates } from '../schemes/scheme.js';

/** A patch's cells along a side, each with its place along that side. */
export function cellsAlong({ block, problem: { grid } }: Patch, side: Side): { at: number; place: number }[] {
  const [from, to] = normalOf(side).axis === 0 ? [block.first, block.end] : [0, grid.nx];
  return Array.from({ length: to - from }, (_, n) => from + n).flatMap((place) => {
    const [i, j] = cellOnSide(grid, side, place);
    return j < block.first || j >= block.end ? [] : { at: cellIndex(block, i, j), place };
  });
}

/** Each cell along such a side gains (the imposed inflow − the scheme's inflow)/Δx in its dh/dt. */
export function imposeFluxes(
  { patch, q }: Cells,
  { rates, massFluxes }: Rates,
  edges: readonly Edge[],
  discharges: readonly number[],
): void {
  for (const { side, kind, initial } of edges.filter(({ side }) => isImposed(patch.problem, side))) {
    const { axis, sign } = normalOf(side);
    const faces = massFluxes![SIDES.indexOf(side)];
    for (const { at, place } of cellsAlong(patch, side)) {
      const discharge = initial[3 * place] > 0 ? discharges[SIDES.indexOf(side)] : 0;
      const flux = kind === 'slope' ? q[1 + axis][at + sign * patch.strides[axis]] : -sign * discharge;
      rates[0][at] -= (sign * (flux - faces[at])) / [patch.dx, patch.dy][axis];
      faces[at] = flux;
    }
  }
}
