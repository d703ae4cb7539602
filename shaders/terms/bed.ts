// Pressure and bed in one term along the corner's four edges, g·(h_a + h_b)/2·(η_b − η_a), which is
// exactly zero in a lake at rest.

import { equationOf, schemeSpacing } from '../../src/model/problem.js';
import { pair } from '../precision/double-single.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

const IN_SINGLE = {
  code: wgsl`
fn hydrostatic(a: Cell, b: Cell) -> f32 {
  return 0.5 * (bedWeight(a.point) + bedWeight(b.point)) * minus(b.q, a.q).x;
}`,
  addToResidual: wgsl`
  phi += DY / 2 * LANE_X * (hydrostatic(sw, se) + hydrostatic(nw, ne));
  phi += DX / 2 * LANE_Y * (hydrostatic(sw, nw) + hydrostatic(se, ne));`,
};

export const bed: CornerTerm = ({ problem, precision }) => {
  if (precision !== 'extended') return IN_SINGLE;
  const { dx, dy } = schemeSpacing(problem);
  const [x, y] = equationOf(problem).vector!;
  const force = [0, 1, 2, 3].map((k) => (k === x ? 'alongX' : k === y ? 'alongY' : 'Pair()'));
  return {
    members: 'weight: Pair,',
    load: 'cell.weight = pairBedWeight(cell.q);',
    code: wgsl`
fn hydrostatic(a: Cell, b: Cell) -> Pair {
  return multiply(scale(0.5, add(a.weight, b.weight)), subtract(lane(b.q, 0), lane(a.q, 0)));
}`,
    addToResidual: wgsl`
  let alongX = add(hydrostatic(sw, se), hydrostatic(nw, ne));
  let alongY = multiply(${pair(dx / dy)}, add(hydrostatic(sw, nw), hydrostatic(se, ne)));
  phi = add4(phi, lanes(${force.join(', ')}));`,
  };
};
