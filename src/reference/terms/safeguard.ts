// What keeps `gf2` and `gf4` alive: a Lax–Friedrichs term that takes over at shocks, and a weaker one that removes
// the eddies that the grid cannot hold.

import { equationOf } from '../../model/problem.js';
import { cornerLength, SECOND_ORDER_SENSOR } from '../../model/schemes.js';
import { FIRST_ORDER_STEP_FACTOR } from '../../model/stepping/retakes.js';
import type { Patch, Scalar, Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { weighed } from '../weighted-patch.js';
import { fastestWave, jumps, ramp, velocityOf, withLaxFriedrichs } from './sensor.js';
import type { Upwinding } from './term.js';

/** 2⟨σ·u⟩, but on stretched cells with the wall's own direction, so that flow along it is no compression. */
function divergenceAtWalls(patch: Patch, u: Scalar, v: Scalar): Scalar {
  const [alongX, alongY] = [patch.rise(u, 0), patch.rise(v, 1)];
  const [meanU, meanV] = [patch.mean(u), patch.mean(v)];
  return weighed(patch, ({ direction: n, normal }, _, at) => {
    const across = n[0] * meanU[at] + n[1] * meanV[at];
    return alongX[at] + alongY[at] + 2 * Math.hypot(normal[0], normal[1]) * across;
  });
}

/** σ = max(span(w₀)/q̄₀, shear/(2c), span(p)/(2·mean p), −4·divergence/c) */
export function shockSensor(cells: Cells, primitives: Vector, mean: Vector): Scalar {
  const { patch, physics } = cells;
  const [u, v] = velocityOf(patch, primitives);
  const c = physics.soundSpeed(mean);
  const divergence = patch.weights
    ? divergenceAtWalls(patch, u, v)
    : patch.atCorners(
        (sw, se, nw, ne) => (u[se] + u[ne] - (u[sw] + u[nw]) + (v[nw] + v[ne] - (v[sw] + v[se]))) / 2,
      );
  const jump = jumps(cells, primitives, c).reduce((a, b) => patch.each((at) => Math.max(a[at], b[at] / 2)));
  return patch.each((at) => Math.max(jump[at], (-4 * divergence[at]) / c[at]));
}

/** The larger of span(u) and span(v). */
export function shearOf(patch: Patch, primitives: Vector): Scalar {
  const [spanU, spanV] = velocityOf(patch, primitives).map((w) => patch.span(w));
  return patch.each((at) => Math.max(spanU[at], spanV[at]));
}

/** What a residual t leaves unbalanced in the velocity, per area: max(|t_ρu − ū·t_ρ|, |t_ρv − v̄·t_ρ|)/ΔxΔy */
export function forceOf(patch: Patch, mean: Vector, t: Vector): Scalar {
  const { vector } = equationOf(patch.problem);
  if (!vector) return patch.zeros();
  const unbalanced = (k: number, at: number): number =>
    Math.abs(t[k][at] - (mean[k][at] / mean[0][at]) * t[0][at]);
  return patch.each(
    (at) => Math.max(unbalanced(vector[0], at), unbalanced(vector[1], at)) / (patch.dx * patch.dy),
  );
}

/** e = ¼·min(shear, force(T)·Δ/(q̄₀·shear)) */
export function eddySpeed(patch: Patch, primitives: Vector, mean: Vector, T: Vector): Scalar {
  const [shear, force] = [shearOf(patch, primitives), forceOf(patch, mean, T)];
  const delta = cornerLength(patch.problem.scheme, patch);
  return patch.each((at) =>
    shear[at] > 0 ? Math.min(shear[at], (force[at] * delta) / (mean[0][at] * shear[at])) / 4 : 0,
  );
}

/** Blends in the Lax–Friedrichs term, at the speed θ·max λ + (1 − θ)·e. */
export function safeguard(cells: Cells, upwinding: Upwinding, sigma: Scalar, e: Scalar): Upwinding {
  const { patch, stepFactor = 1 } = cells;
  const theta = patch.each((at) =>
    stepFactor < FIRST_ORDER_STEP_FACTOR ? 1 : ramp(sigma[at], SECOND_ORDER_SENSOR),
  );
  const lambda = fastestWave(cells);
  const speed = patch.each((at) => theta[at] * lambda[at] + (1 - theta[at]) * e[at]);
  return withLaxFriedrichs(cells, upwinding, theta, speed);
}
