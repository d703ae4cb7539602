// What `gf4` adds to `gf`. residual.ts and correction.ts are its first two steps, and this is the third: the contributions.

import { equationOf, sensesShocks } from '../../../src/model/problem.js';
import { DENSITY_SENSOR_STEP_FACTOR, retakesSteps } from '../../../src/model/stepping/retakes.js';
import { findsHalfEdges } from '../../dye/mass-fluxes.js';
import { float, wgsl } from '../../wgsl.js';
import { BLEND, SAFEGUARD } from '../safeguard.js';
import { sensor } from '../sensor.js';
import type { CornerTerm } from '../term.js';

const IN_A_GAS = wgsl`
fn entropyOf(mean: vec4f, t: vec4f) -> f32 {
  let slowness = 1 / soundSpeed(mean);
  return t.x - pressureChange(mean, t) * (slowness * slowness);
}

// The entropy is upwinded at the speed of the flow, and not of sound: its τ is Δ over the advection speed, in place of Δ/λ.
fn entropyWave(mean: vec4f, advection: f32, velocity: f32, t: vec4f) -> vec4f {
  let flow = primitive(mean).yz;
  let strength = larger(0, waveSpeed(mean) - advection) * (velocity / larger(advection, 1e-30)) * entropyOf(mean, t);
  return strength * vec4f(1, flow, 0.5 * dot(flow, flow));
}`;

const residualSensor = (isGas: boolean, mayRetake: boolean): string => wgsl`
// 1/min(q₀)
fn largestVolume(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  return larger(larger(1 / density(sw.point), 1 / density(nw.point)), larger(1 / density(se.point), 1 / density(ne.point)));
}

// How much either residual would change the Mach number, the pressure and the mass in a unit of time.
fn residualSensor(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f, a: vec4f, b: vec4f) -> f32 {
  let volume = largestVolume(sw, se, nw, ne);
  let onSpeed = larger(forceOf(mean, a), forceOf(mean, b)) * volume * (1 / soundSpeed(mean));
  var onLevel = larger(abs(a.x), abs(b.x)) * volume;
#if ${isGas}
  let lowest = smaller(smaller(pressure(sw.point), pressure(nw.point)), smaller(pressure(se.point), pressure(ne.point)));
  let onPressure = larger(abs(pressureChange(mean, a)), abs(pressureChange(mean, b))) / lowest;
  onLevel = larger(onPressure, select(0, onLevel, ${mayRetake ? `perStepFactor > ${float(1 / DENSITY_SENSOR_STEP_FACTOR)}` : false}));
#endif
  return larger(onSpeed, onLevel) * (1 / (DX * DY));
}`;

/** It needs `rateAt` for R, `defectAt` for T, and for the half edges `massCorrectionAt`. */
export const fourthOrder: CornerTerm = (context) => {
  const { problem } = context;
  const isGuarded = sensesShocks(problem);
  const isGas = equationOf(problem).gasPressure !== undefined;
  const upwinded = (axis: 'X' | 'Y'): string =>
    `jacobian${axis}(mean, t${axis})${isGas ? ` + entropyWave(mean, advection, along${axis}(primitive(mean)), t${axis})` : ''}`;
  return {
    hasCellTerms: true,
    code: wgsl`
fn withCorrection(plain: Cell, r: vec4f, southWest: vec4f, northEast: vec4f) -> Cell {
  var cell = plain;
  cell.r = r;
  cell.southWest = southWest;
  cell.northEast = northEast;
  return cell;
}
${BLEND}
#if ${isGuarded}
${sensor(context)}
${SAFEGUARD}
${residualSensor(isGas, retakesSteps(problem))}
#endif
${isGas ? IN_A_GAS : ''}`,
    begin: isGuarded && retakesSteps(problem) ? 'perStepFactor = 1 / clock.stepFactor;' : '',
    // With T at two of its corners in each cell, a corner's four cells hold T there and at its four neighbours.
    members: 'r: vec4f, southWest: vec4f, northEast: vec4f,',
    recall: wgsl`
#if ${!context.correctsInSweep}
  cell = withCorrection(cell, rateAt(i, row), defectAt(i, row), defectAt(i + 1, row + 1));
#endif
#if ${findsHalfEdges(context)}
  let mass = massCorrectionAt(i, row);
  cell.f = plus(cell.f, vec4f(mass.x, 0, 0, 0));
  cell.g = plus(cell.g, vec4f(mass.y, 0, 0, 0));
#endif`,
    ownResidual: wgsl`
  let t = ne.southWest;
  var phi = t;`,
    beforeDissipation: wgsl`
  // T + δ²T/12 matches the test function to the residual. With T itself, moving flow is slowly unstable.
  // These are 12 times that.
  let tX = 10 * t + (nw.southWest + se.northEast);
  let tY = 10 * t + (se.southWest + nw.northEast);
  tau *= 1.0 / 12;
#if ${isGuarded}
  let theta = blend(larger(shockSensor(sw, se, nw, ne, mean), 8 * tau * residualSensor(sw, se, nw, ne, mean, tX, tY)));
  var damping = eddySpeed(sw, se, nw, ne, mean, t);
#if ${isGas}
  let advection = larger(abs(primitive(mean).y), abs(primitive(mean).z)) + shearOf(sw, se, nw, ne);
  damping = larger(damping, smaller(advection, 8 * DELTA / (DX * DY) * abs(entropyOf(mean, t)) * largestVolume(sw, se, nw, ne)));
#endif
  tau *= 1 - theta;
  cellTerms = laxFriedrichs(2 * max(DX, DY) * (theta * fastestWave(sw, se, nw, ne) + (1 - theta) * damping), sw, se, nw, ne);
#else
  let theta = 0.0;
#endif
  // Φ + (1 − θ)·(mean(R) − R), with Φ = T − mean(R).
  phi -= 0.25 * theta * ((sw.r + se.r) + (nw.r + ne.r));
  cellTerms.sw -= (1 - theta) * sw.r;
  cellTerms.se -= (1 - theta) * se.r;
  cellTerms.nw -= (1 - theta) * nw.r;
  cellTerms.ne -= (1 - theta) * ne.r;`,
    ownDissipation: wgsl`
  tau = unlessOnOutflow(vec4f(tau), i, row).x;
  var dissipationX = tau * (1 / DX) * (${upwinded('X')});
  var dissipationY = tau * (1 / DY) * (${upwinded('Y')});`,
  };
};
