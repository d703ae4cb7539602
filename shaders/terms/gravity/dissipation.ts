// What gravity changes in the dissipation of a gas, so that an atmosphere stays calm and keeps its total energy.
// It needs the code of work.ts.

import { restProperties } from '../../../src/model/precision/reference.js';
import { accelerationVaries, sensesShocks } from '../../../src/model/problem.js';
import { halfCellDrop } from '../../../src/model/terms.js';
import type { ShaderContext } from '../../prelude.js';
import { isWeighted } from '../../weights/cells.js';
import { CELLS, perCell, shared } from '../../weights/corner.js';
import { float, wgsl } from '../../wgsl.js';
import type { CornerTerm } from '../term.js';
import { dampsCutCells } from '../walls.js';
import { alongAxes, gravityAxes } from './work.js';

/** A cell's pressure, less that of sw. A point in `extended` is rounded too early for that. */
const overpressure = (isInPairs: boolean): string => wgsl`
#if ${isInPairs}
fn loadPressure(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.pressure = lane(primitivesOf(cell.q), 3);
  return cell;
}

fn overpressure(cell: Cell, sw: Cell) -> f32 { return round1(subtract(cell.pressure, sw.pressure)); }
#else
fn overpressure(cell: Cell, sw: Cell) -> f32 { return primitive(cell.q).w - primitive(sw.q).w; }
#endif`;

/** A varying acceleration has no size of its own, but one that matters has drops that are not far under c². */
function unitDrop({ problem, precision, reference }: ShaderContext): number {
  if (!accelerationVaries(problem)) return halfCellDrop(problem);
  return precision === 'double' ? 1e-30 : 1e-4 * restProperties(problem, reference).soundSpeed ** 2;
}

export const gravityDissipation: CornerTerm = (context) => {
  const { problem, precision } = context;
  const axes = gravityAxes(problem);
  const unit = unitDrop(context);
  const [isGuarded, isInPairs] = [sensesShocks(problem) || dampsCutCells(context), precision === 'extended'];
  return {
    hasCellTerms: true,
    ...(isGuarded && isInPairs && { members: 'pressure: Pair,', load: 'loadPressure' }),
    beforeDissipation: 'weigh',
    finish: 'payForLifting',
    code: wgsl`
// ā
fn accelerationOf(pull: vec2f) -> vec2f { return ${alongAxes(problem, (axis) => float(axis.unit))} * pull; }

// ā as it acts on the momentum.
fn actingAcceleration(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec2f {
#if ${isWeighted(context)}
  return vectorMean(${CELLS.map((cell) => `vec4f(0, accelerationOf(${cell}.pull), 0)`).join(', ')}).yz;
#else
  return accelerationOf(pullAround(sw, se, nw, ne));
#endif
}

// ā·(x_cell − x_corner) for sw, se, nw and ne, in a unit that keeps its square within the range of f32.
const UNIT_DROP = ${float(unit)};
fn dropsOf(pull: vec2f) -> vec4f {
  return ${axes.map(({ name, drop }) => `${float(drop / unit)} * pull.${name} * ${perCell(context, 'offset', name)}`).join(' + ')};
}

#if ${isGuarded}
${overpressure(isInPairs)}

// For each unit of drop: held·(ρ, ρu, ρv, ρE + p)/c², where held is the share of the weight that the pressure holds up.
fn hydrostaticProfile(mean: vec4f, drops: vec4f, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
  let support = dot(${shared(context, 'drops')}.yzw, vec3f(overpressure(se, sw), overpressure(nw, sw), overpressure(ne, sw)));
  let held = ramp(support * specificVolume(mean) * (1 / (UNIT_DROP * larger(dot(${shared(context, 'drops')}, drops), 1e-12))));
  let slowness = 1 / soundSpeed(mean);
  return held * UNIT_DROP * (slowness * slowness) * vec4f(density(mean) * vec3f(1, primitive(mean).yz), enthalpy(mean));
}
#endif

fn weigh(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
  var result = given;
  let pull = pullAround(sw, se, nw, ne);
  // The mass that the upwinding shifts has weight. Without it, sound and gravity waves grow slowly.
  let weight = vec4f(0, 0.5 * given.tau * given.upwindedSource.x * actingAcceleration(sw, se, nw, ne), 0);
  ${CELLS.map((cell) => `result.cellTerms.${cell} += weight;`).join('\n')}
#if ${isGuarded}
  // The Lax–Friedrichs term spares the hydrostatic profile.
  let drops = dropsOf(pull);
  let spared = given.k * (1 - given.theta) * hydrostaticProfile(given.mean, drops, sw, se, nw, ne);
  ${CELLS.map((cell, n) => `result.cellTerms.${cell} -= drops[${n}] * spared;`).join('\n')}
#endif
  return result;
}

// The mass that the dissipation lifts pays for it: each cell's energy contribution gains the mean of drop·B_ρ.
fn payForLifting(given: Corner, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Corner {
  var sums = given.contributions;
  let lifted = UNIT_DROP / 4 * dot(${shared(context, 'dropsOf(pullAround(sw, se, nw, ne))')}, vec4f(sums.sw.x, sums.se.x, sums.nw.x, sums.ne.x));
  ${CELLS.map((cell) => `sums.${cell}.w += lifted;`).join('\n')}
  return Corner(given.residual, sums, given.halfEdges, given.ownFactors);
}`,
  };
};
