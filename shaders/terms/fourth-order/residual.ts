// Step 1 of `gf4`: each cell's fluxes gain a·δd/12, where d is their difference over an edge. Φ is then fourth order.

import { equationOf, sensesShocks } from '../../../src/model/problem.js';
import { SIDES_ACROSS } from '../../../src/model/boundaries/ghosts.js';
import { SECOND_ORDER_SENSOR } from '../../../src/model/schemes.js';
import { hasKink, hasObliqueGravity } from '../../../src/model/terms.js';
import { times4 } from '../../precision/double-single.js';
import { hasWholePoints, type ShaderContext } from '../../prelude.js';
import { isWeighted } from '../../weights/cells.js';
import { enterCorner } from '../../weights/corner.js';
import { float, wgsl } from '../../wgsl.js';
import { lessWorkOverEdge } from '../gravity/work.js';
import { speedLanes } from '../sensor.js';

const { onset, full } = SECOND_ORDER_SENSOR;

/** Defines `correctionX` and `isBehindOutflowX`, or their likes for y. */
function along(context: ShaderContext, axis: 0 | 1): string {
  const { problem, precision } = context;
  const [name, line, flux] = axis === 0 ? ['X', 'Column', 'f'] : ['Y', 'Row', 'g'];
  const { surface, vector } = equationOf(problem);
  const [kinkLow, kinkHigh] = SIDES_ACROSS[axis].map((side) => hasKink(problem, side));
  const [outLow, outHigh] = SIDES_ACROSS[axis].map((side) => problem.boundaries[side] === 'outflow');
  const bedLanes = [0, 1, 2, 3].map((k) => (k === vector?.[axis] ? 'hydrostatic(a, b)' : 'Pair()'));
  const lessWork = (rise: string): string => lessWorkOverEdge(context, axis === 0 ? 'x' : 'y', rise);
  return wgsl`
// d
fn rise${name}(a: Cell, b: Cell) -> State {
#if ${precision === 'extended' && surface !== undefined}
  return add4(subtract4(b.${flux}, a.${flux}), lanes(${bedLanes.join(', ')}));
#elif ${precision === 'extended'}
  return ${lessWork(`subtract4(b.${flux}, a.${flux})`)};
#elif ${surface !== undefined}
  return (b.${flux} - a.${flux}) + LANE_${name} * hydrostatic(a, b);
#else
  return ${lessWork(`b.${flux} - a.${flux}`)};
#endif
}

fn correction${name}(low: Probe, own: Probe, high: Probe, index: i32) -> Correction {
  var weight = smoothness(low, own, high);
#if ${kinkLow || kinkHigh}
  let home = source${line}(index);
  weight = select(weight, 0, (${kinkLow} & (home == 0)) | (${kinkHigh} & (home == N${name} - 1)));
#endif
  var result: Correction;
#if ${precision === 'extended'}
  // The weight is exactly 1 in smooth flow, where the digits count.
  result.flux = scale4(vec4f(weight), ${times4(1 / 12, `subtract4(rise${name}(own.cell, high.cell), rise${name}(low.cell, own.cell))`)});
#else
  result.flux = weight * (1.0 / 12) * (rise${name}(own.cell, high.cell) - rise${name}(low.cell, own.cell));
#endif
#if ${hasObliqueGravity(problem)}
  result.bend = bendOf(low.cell, own.cell, high.cell, weight);
#endif
#if ${isWeighted(context)}
  if (!(low.isWhole & own.isWhole & high.isWhole)) { result = Correction(); }
#endif
  return result;
}

fn isBehindOutflow${name}(index: i32) -> bool {
  return (${outLow} & (image${line}(index) < 0)) | (${outHigh} & (image${line}(index) >= N${name}));
}`;
}

/** Needs `cellsAndResidual`. Defines `probeOf`, the corrections, `corrected`, `innerResidual` and `residualAt`. */
export const fourthOrderResidual = (context: ShaderContext): string => wgsl`
// A cell with its primitive variables, and the reciprocals of the scales that their curvature is measured by.
struct Probe { cell: Cell, w: vec4f, perScale: vec4f, isWhole: bool }

// Along one axis: a·δd/12, and for oblique gravity a·δ²T.
struct Correction { flux: State${hasObliqueGravity(context.problem) ? ', bend: Temperature' : ''} }

fn probeOf(q: State, i: i32, row: i32) -> Probe {
  const IS_SPEED = vec4(${speedLanes(context).join(', ')});
  let cell = plainCellOf(q, i, row);
#if ${hasWholePoints(context)}
  let w = vec4f(rounded(q).x, cell.point.yzw);
  let whole = cell.point;
#else
  let w = primitive(q);
  let whole = REST_PRIMITIVE + vec4f(conserved(q).x, w.yzw);
#endif
  return Probe(cell, w, 1 / select(whole, vec4f(soundSpeed(cell.point)), IS_SPEED), ${isWeighted(context) ? 'isWholeAt(i, row)' : true});
}

// a
fn smoothness(low: Probe, own: Probe, high: Probe) -> f32 {
#if ${sensesShocks(context.problem)}
  let sigma = abs((high.w + low.w) - 2 * own.w) * larger4(larger4(low.perScale, high.perScale), own.perScale);
  // 1 − blend(σ/2)
  return ramp(${float(full / (full - onset))} - ${float(0.5 / (full - onset))} * larger(larger(sigma.x, sigma.y), larger(sigma.z, sigma.w)));
#else
  return 1;
#endif
}

fn larger4(a: vec4f, b: vec4f) -> vec4f { return vec4f(larger(a.x, b.x), larger(a.y, b.y), larger(a.z, b.z), larger(a.w, b.w)); }

${along(context, 0)}
${along(context, 1)}

fn corrected(plain: Cell, x: Correction, y: Correction) -> Cell {
  var cell = plain;
  cell.f = ${context.precision === 'extended' ? 'add4(cell.f, x.flux)' : 'cell.f + x.flux'};
  cell.g = ${context.precision === 'extended' ? 'add4(cell.g, y.flux)' : 'cell.g + y.flux'};
#if ${hasObliqueGravity(context.problem)}
  cell.bendX = x.bend;
  cell.bendY = y.bend;
#endif
  return cell;
}

// Φ, which is 0 on and beyond an outflow side.
fn innerResidual(givenSw: Cell, givenSe: Cell, givenNw: Cell, givenNe: Cell, i: i32, row: i32) -> vec4f {
  ${enterCorner(context)}
  let isOutside = isBehindOutflowX(i - 1) | isBehindOutflowX(i) | isBehindOutflowY(row - 1) | isBehindOutflowY(row);
  return select(residual(sw, se, nw, ne), vec4f(0), isOutside);
}

// The same as functions of the place, for the CPU and for pictures.
fn probeAt(i: i32, row: i32) -> Probe { return probeOf(readState(i, row - band.firstRow), i, row); }
fn correctionXAt(i: i32, row: i32) -> Correction { return correctionX(probeAt(i - 1, row), probeAt(i, row), probeAt(i + 1, row), i); }
fn correctionYAt(i: i32, row: i32) -> Correction { return correctionY(probeAt(i, row - 1), probeAt(i, row), probeAt(i, row + 1), row); }
fn correctedAt(i: i32, row: i32) -> Cell { return corrected(probeAt(i, row).cell, correctionXAt(i, row), correctionYAt(i, row)); }

fn residualAt(i: i32, row: i32) -> vec4f {
  return innerResidual(correctedAt(i - 1, row - 1), correctedAt(i, row - 1), correctedAt(i - 1, row), correctedAt(i, row), i, row);
}`;
