// A corner gives each of its cells k·(q − q̄) − (1 − θ)·R. On the CPU a cell sums the factors of its four corners, and
// multiplies its own q and R once. The mass is left out, since the dye and gravity need it corner by corner.

import { wgsl } from '../../wgsl.js';

/** For a context that `gathersOwnTerms`. It replaces `motionAt`. */
export const GATHERED_MOTION = wgsl`
const GATHERED = vec4f(0, 1, 1, 1);

fn motionAt(i: i32, row: i32) -> Motion {
  beginSweep();
  let sw = cornerAt(i, row);
  let se = cornerAt(i + 1, row);
  let nw = cornerAt(i, row + 1);
  let ne = cornerAt(i + 1, row + 1);
  let ofCorners = (sw.contributions.ne + nw.contributions.se) + (se.contributions.nw + ne.contributions.sw);
  let factors = (sw.ownFactors + nw.ownFactors) + (se.ownFactors + ne.ownFactors);
  let q = stateAt(i, row);
  return Motion(q, assemble(ofCorners, GATHERED * (EVOLVING * factors.x * q - factors.y * rateAt(i, row))));
}`;
