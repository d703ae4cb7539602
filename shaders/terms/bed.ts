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
}

fn addBed(phi: State, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> State {
  return phi + DY / 2 * LANE_X * (hydrostatic(sw, se) + hydrostatic(nw, ne)) + DX / 2 * LANE_Y * (hydrostatic(sw, nw) + hydrostatic(se, ne));
}`,
  addToResidual: 'addBed',
};

export const bed: CornerTerm = ({ problem, precision }) => {
  if (precision !== 'extended') return IN_SINGLE;
  const { dx, dy } = schemeSpacing(problem);
  const [x, y] = equationOf(problem).vector!;
  const force = [0, 1, 2, 3].map((k) => (k === x ? 'alongX' : k === y ? 'alongY' : 'Pair()'));
  return {
    members: 'weight: Pair,',
    load: 'loadWeight',
    addToResidual: 'addBed',
    code: wgsl`
fn loadWeight(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.weight = pairBedWeight(cell.q);
  return cell;
}

fn hydrostatic(a: Cell, b: Cell) -> Pair {
  return multiply(scale(0.5, add(a.weight, b.weight)), subtract(lane(b.q, 0), lane(a.q, 0)));
}

fn addBed(phi: State, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> State {
  let alongX = add(hydrostatic(sw, se), hydrostatic(nw, ne));
  let alongY = multiply(${pair(dx / dy)}, add(hydrostatic(sw, nw), hydrostatic(se, ne)));
  return add4(phi, lanes(${force.join(', ')}));
}`,
  };
};
