// What `gf4` adds to `gf`. residual.ts and correction.ts are its first two steps, and this is the third: the contributions.

import { equationOf, sensesShocks } from '../../../src/model/problem.js';
import { FOURTH_ORDER_SENSOR_GAIN, retakesSteps } from '../../../src/model/stepping/retakes.js';
import { findsHalfEdges } from '../../dye/mass-fluxes.js';
import { hasWholePoints, type ShaderContext } from '../../prelude.js';
import { isWeighted } from '../../weights/cells.js';
import { float, wgsl } from '../../wgsl.js';
import { safeguard } from '../safeguard.js';
import { sensor } from '../sensor.js';
import type { CornerTerm } from '../term.js';

const IN_A_GAS = wgsl`
fn entropyOf(mean: vec4f, t: vec4f) -> f32 {
  let slowness = 1 / soundSpeed(mean);
  return t.x - pressureChange(mean, t) * (slowness * slowness);
}

fn advectionSpeed(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> f32 {
  return larger(abs(primitive(mean).y), abs(primitive(mean).z)) + shearOf(sw, se, nw, ne);
}

// The entropy is upwinded at the speed of the flow, and not of sound: its τ is Δ over the advection speed, in place of Δ/λ.
fn entropyWave(mean: vec4f, advection: f32, velocity: f32, t: vec4f) -> vec4f {
  let flow = primitive(mean).yz;
  let strength = larger(0, waveSpeed(mean) - advection) * (velocity / larger(advection, 1e-30)) * entropyOf(mean, t);
  return strength * vec4f(1, flow, 0.5 * dot(flow, flow));
}`;

const residualSensor = (context: ShaderContext, isGas: boolean): string => wgsl`
#if ${isGas}
// The least of each primitive variable. The spans need these too.
fn least(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
  return lesser(lesser(primitive(sw.point), primitive(nw.point)), lesser(primitive(se.point), primitive(ne.point)));
}

// 1/min(q₀)
fn largestVolume(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 { return 1 / density(least(sw, se, nw, ne)); }
#else
fn largestVolume(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  return 1 / smaller(smaller(density(sw.point), density(nw.point)), smaller(density(se.point), density(ne.point)));
}
#endif

// How much either residual would change the Mach number, and the pressure or the depth, in a unit of time, times ΔxΔy.
fn residualSensor(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f, a: vec4f, b: vec4f) -> f32 {
  let volume = largestVolume(sw, se, nw, ne);
  let onSpeed = larger(forceOf(mean, a), forceOf(mean, b)) * (volume * (1 / soundSpeed(mean)));
#if ${isGas}
  let lowest = ${hasWholePoints(context) ? '' : 'REST_PRIMITIVE.w + '}least(sw, se, nw, ne).w;
  let onLevel = larger(abs(pressureChange(mean, a)), abs(pressureChange(mean, b))) * (1 / lowest);
#else
  let onLevel = larger(abs(a.x), abs(b.x)) * volume;
#endif
  return larger(onSpeed, onLevel);
}`;

/** It needs `rateAt` for R, `defectAt` for T, and for the half edges `massCorrectionAt`. */
export const fourthOrder: CornerTerm = (context) => {
  const { problem } = context;
  const isGuarded = sensesShocks(problem);
  const mayRetake = retakesSteps(problem);
  const isGas = equationOf(problem).gasPressure !== undefined;
  const upwinded = (axis: 'X' | 'Y'): string =>
    `jacobian${axis}(mean, t${axis})${isGas ? ` + entropyWave(mean, advection, along${axis}(primitive(mean)), t${axis})` : ''}`;
  return {
    hasCellTerms: true,
    // With T at two of its corners in each cell, a corner's four cells hold T there and at its four neighbours.
    members: 'r: vec4f, southWest: vec4f, northEast: vec4f,',
    begin: mayRetake ? 'beginFourthOrder' : undefined,
    recall: 'recallCorrection',
    ownResidual: 'defectOfCorner',
    beforeDissipation: 'fourthOrder',
    ownDissipation: 'fourthOrderDissipation',
    code: wgsl`
#if ${isGuarded}
${sensor(context)}
${safeguard(context)}
${residualSensor(context, isGas)}
#endif
${isGas ? IN_A_GAS : ''}

#if ${mayRetake}
fn beginFourthOrder() { useStepFactor(clock.stepFactor); }
#endif

fn withCorrection(plain: Cell, r: vec4f, southWest: vec4f, northEast: vec4f) -> Cell {
  var cell = plain;
  cell.r = r;
  cell.southWest = southWest;
  cell.northEast = northEast;
  return cell;
}

fn recallCorrection(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
#if ${!context.correctsInSweep}
  cell = withCorrection(cell, rateAt(i, row), defectAt(i, row), defectAt(i + 1, row + 1));
#endif
#if ${findsHalfEdges(context)}
  let mass = massCorrectionAt(i, row);
  cell.f = plus(cell.f, vec4f(mass.x, 0, 0, 0));
  cell.g = plus(cell.g, vec4f(mass.y, 0, 0, 0));
#endif
  return cell;
}

// T
fn defectOfCorner(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f { return ${isWeighted(context) ? 'defectAt(around.i, around.row)' : 'ne.southWest'}; }

fn fourthOrder(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
#if ${context.isNear === true}
  let t = given.phi - select(vec4f(), vectorMean(sw.r, se.r, nw.r, ne.r), around.isNarrow);
#else
  let t = given.phi;
#endif
  let mean = given.mean;
  var result = given;
  // T + δ²T/12 matches the test function to the residual. With T itself, moving flow is slowly unstable.
  // These are 12 times that.
#if ${isWeighted(context)}
  // A solid cell has been replaced, and its T with it.
  let i = around.i;
  let row = around.row;
  result.upwindedX = select(10 * t + (defectAt(i - 1, row) + defectAt(i + 1, row)), 12 * t, isCutAt(i - 1, row) | isCutAt(i + 1, row));
  result.upwindedY = select(10 * t + (defectAt(i, row - 1) + defectAt(i, row + 1)), 12 * t, isCutAt(i, row - 1) | isCutAt(i, row + 1));
#else
  result.upwindedX = 10 * t + (nw.southWest + se.northEast);
  result.upwindedY = 10 * t + (se.southWest + nw.northEast);
#endif
  result.upwindedSource = 12 * t;
  result.tau *= 1.0 / 12;
#if ${isGuarded}
  // In the other order the two sensors take more registers.
  let jump = shockSensor(sw, se, nw, ne, mean);
  let unbalanced = 8 / (DX * DY) * result.tau * residualSensor(sw, se, nw, ne, mean, result.upwindedX, result.upwindedY);
  let theta = blendingFactor(smaller(1, ${float(FOURTH_ORDER_SENSOR_GAIN)} * perStepFactor) * larger(jump, unbalanced));
  var damping = eddySpeed(sw, se, nw, ne, mean, t);
#if ${isGas}
  let advection = advectionSpeed(sw, se, nw, ne, mean);
  let onEntropy = 8 * DELTA / (DX * DY) * abs(entropyOf(mean, t)) * largestVolume(sw, se, nw, ne);
  damping = larger(damping, smaller(advection, onEntropy));
#endif
  result = withLaxFriedrichs(result, theta, 2 * max(DX, DY) * (theta * fastestWave(sw, se, nw, ne) + (1 - theta) * damping), sw, se, nw, ne);
#else
  let theta = 0.0;
#endif
  // Φ + (1 − θ)·(mean(R) − R), with Φ = T − mean(R).
#if ${isWeighted(context)}
  // On a solid that would be unstable, and Φ is left.
  let dropped = select(theta, 1, around.touchesSolid);
  result.phi -= dropped * vectorMean(sw.r, se.r, nw.r, ne.r);
#else
  let dropped = theta;
  result.phi -= 0.25 * theta * ((sw.r + nw.r) + (se.r + ne.r));
#endif
  let kept = ${context.gathersOwnTerms ? '(1 - GATHERED) * ' : ''}(1 - dropped);
  result.cellTerms.sw -= kept * sw.r;
  result.cellTerms.se -= kept * se.r;
  result.cellTerms.nw -= kept * nw.r;
  result.cellTerms.ne -= kept * ne.r;
  return result;
}

fn fourthOrderDissipation(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
  let mean = given.mean;
  let tau = unlessOnOutflow(vec4f(given.tau), i, row).x;
  let tX = given.upwindedX;
  let tY = given.upwindedY;
#if ${isGas}
  let advection = advectionSpeed(sw, se, nw, ne, mean);
#endif
  let dissipationX = tau * (1 / DX) * (${upwinded('X')});
  let dissipationY = tau * (1 / DY) * (${upwinded('Y')});
  return Parts(given.phi, mean, dissipationX, dissipationY, given.cellTerms, vec4f());
}`,
  };
};
