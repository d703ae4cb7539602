// What a river's two ends change in the corners beside them.

import { dries, sensesShocks } from '../../src/model/problem.js';
import { dampedInflows, outletDrop, sidesOfKind } from '../../src/model/terms.js';
import { BEHIND } from '../boundaries/values.js';
import { float, wgsl } from '../wgsl.js';
import { sensor } from './sensor.js';
import type { CornerTerm } from './term.js';

/** θ = 1 on a `discharge` side. Otherwise the flow zigzags from row to row, which Φ cannot see. */
export const inflowCorners: CornerTerm = (context) => ({
  hasCellTerms: true,
  members: 'isInflow: bool,',
  load: 'markInflow',
  beforeDissipation: 'dampInflow',
  code: wgsl`
${sensesShocks(context.problem) ? '' : sensor(context)}

fn markInflow(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.isInflow = ${dampedInflows(context.problem)
    .map((side) => BEHIND[side])
    .join(' | ')};
  return cell;
}

fn dampInflow(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
  if (sw.isInflow | ne.isInflow) { return withLaxFriedrichs(given, 1, 2 * max(DX, DY) * fastestWave(sw, se, nw, ne), sw, se, nw, ne); }
  return given;
}`,
});

/** The bed goes on falling behind a `slope` side. It comes after the terms that compare a cell with its past. */
export const outletBed: CornerTerm = ({ problem }) => {
  const drops = sidesOfKind(problem, 'slope').map(
    (side) => `select(0, ${float(outletDrop(problem, side))}, ${BEHIND[side]})`,
  );
  return {
    recall: 'lowerOutlet',
    code: wgsl`
fn lowerOutlet(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  let drop = ${drops.join(' + ')};
#if ${dries(problem)}
  cell.q.w -= drop;
  cell.q.x += stillDepth(given.q) - stillDepth(cell.q);
#else
  cell.q = plus(cell.q, vec4f(-drop, 0, 0, -drop));
#endif
  return cell;
}`,
  };
};
