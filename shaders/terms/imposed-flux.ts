// A `discharge` or `slope` side lets through just the mass that it is asked to, whatever the scheme would.
// src/reference/boundaries/imposed-flux.ts is the same in plain f64.

import { normalOf, SIDES } from '../../src/model/boundaries/kinds.js';
import { inletsOf, isImposed, type Edge } from '../../src/model/boundaries/edges.js';
import type { ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

function imposeOn(edge: Edge): string {
  const { axis, sign } = normalOf(edge.side);
  const [across, along, count, lane] = axis === 0 ? ['i', 'row', 'NX', 'y'] : ['row', 'i', 'NY', 'z'];
  const inlets = inletsOf(edge).map(({ first, end }) => `((${along} >= ${first}) & (${along} < ${end}))`);
  const flux =
    edge.kind === 'slope'
      ? `${sign < 0 ? 'low' : 'high'}.${lane}`
      : `select(0, ${-sign} * clock.discharges[${SIDES.indexOf(edge.side)}], ${inlets.join(' | ')})`;
  return `flux = select(flux, ${flux}, ${across} == ${sign < 0 ? 0 : count});`;
}

/** Defines `imposedX` and `imposedY`: the mass flux through the low face of a cell, from the scheme's own and the states on either side. */
export function imposedFluxes({ problem, edges = [] }: ShaderContext): string {
  const along = (name: string, axis: number): string => wgsl`
fn imposed${name}(own: f32, low: State, high: State, i: i32, row: i32) -> f32 {
  var flux = own;
  ${edges
    .filter(({ side }) => isImposed(problem, side) && normalOf(side).axis === axis)
    .map(imposeOn)
    .join('\n')}
  return flux;
}`;
  return along('X', 0) + along('Y', 1);
}

/** Each half edge takes half of its face's flux, and the cells on either side of it make up the difference. */
export const imposedFlux: CornerTerm = (context) =>
  context.stage === undefined
    ? {}
    : {
        finish: 'imposeFluxes',
        code: wgsl`
${imposedFluxes(context)}

fn imposeFluxes(given: Corner, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Corner {
  let halfEdges = given.halfEdges;
  var sums = given.contributions;
  let imposed = 0.5 * vec4f(
    imposedX(2 * halfEdges.x, sw.q, se.q, i, row - 1), imposedX(2 * halfEdges.y, nw.q, ne.q, i, row),
    imposedY(2 * halfEdges.z, sw.q, nw.q, i - 1, row), imposedY(2 * halfEdges.w, se.q, ne.q, i, row),
  );
  let more = 4 * vec4f(DY, DY, DX, DX) * (imposed - halfEdges);
  sums.sw.x += more.x + more.z;
  sums.se.x += more.w - more.x;
  sums.nw.x += more.y - more.z;
  sums.ne.x -= more.y + more.w;
  return Corner(given.residual, sums, imposed, given.ownFactors);
}`,
      };
