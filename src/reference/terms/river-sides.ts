// What a river's two ends change in the corners beside them.

import { sideBefore } from '../../model/boundaries/ghosts.js';
import { normalOf, type Side } from '../../model/boundaries/kinds.js';
import { dampedInflows, outletDrop, sidesOfKind } from '../../model/terms.js';
import type { Patch, Scalar } from '../patch.js';
import { fastestWave, withLaxFriedrichs } from './sensor.js';
import { cellTermsFrom, type CornerTerm } from './term.js';

/** 1 in the ghosts behind a side. */
function behind(patch: Patch, side: Side): Scalar {
  const { axis } = normalOf(side);
  return patch.along(axis, (index) => Number(sideBefore(patch.problem, axis, index) === side));
}

/** θ = 1 on a `discharge` side. Otherwise the flow zigzags from row to row, which Φ cannot see. */
export const inflowCorners: CornerTerm = {
  beforeDissipation(cells, upwinding) {
    const { patch } = cells;
    const sides = dampedInflows(patch.problem).map((side) => patch.largest(behind(patch, side)));
    const isOn = patch.each((at) => Number(sides.some((side) => side[at])));
    const { tau, cellTerms } = withLaxFriedrichs(cells, upwinding, isOn, fastestWave(cells));
    return {
      ...upwinding,
      tau,
      cellTerms: cellTermsFrom(
        patch,
        (k, quadrant) => (at) => (isOn[at] ? cellTerms : upwinding.cellTerms)?.[quadrant][k][at] ?? 0,
      ),
    };
  },
};

/** The bed goes on falling behind a `slope` side. */
export function withOutletBed(patch: Patch, bed: Scalar): Scalar {
  return sidesOfKind(patch.problem, 'slope').reduce((heights, side) => {
    const drop = outletDrop(patch.problem, side);
    return behind(patch, side).map((isBehind, at) => heights[at] - isBehind * drop);
  }, bed);
}
