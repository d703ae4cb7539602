// What keeps `gf2` alive: a Lax–Friedrichs term that takes over at shocks, and a weaker one that removes
// the eddies that the grid cannot hold.

import { equationOf } from '../../model/problem.js';
import { cornerLength, SECOND_ORDER_SENSOR } from '../../model/schemes.js';
import type { Patch, Scalar, Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { fastestWave, jumps, laxFriedrichs, ramp } from './sensor.js';
import type { Shares } from './term.js';

/** θ, from σ = max(span(w₀)/q̄₀, shear/(2c), span(p)/(2·mean p), 4·swell/c) */
function blend(cells: Cells, primitives: Vector, mean: Vector): Scalar {
  const { patch, physics } = cells;
  const [u, v] = equationOf(patch.problem).vector?.map((k) => primitives[k]) ?? [
    patch.zeros(),
    patch.zeros(),
  ];
  const c = physics.soundSpeed(mean);
  const swell = patch.atCorners(
    (sw, se, nw, ne) => Math.abs(u[se] + u[ne] - (u[sw] + u[nw]) + (v[nw] + v[ne] - (v[sw] + v[se]))) / 2,
  );
  const jump = jumps(cells, primitives, c).reduce((a, b) => patch.each((at) => Math.max(a[at], b[at] / 2)));
  return patch.each((at) => ramp(Math.max(jump[at], (4 * swell[at]) / c[at]), SECOND_ORDER_SENSOR));
}

/** e = ¼·min(shear, force/shear), where the force is what T = Φ + R̄ leaves unbalanced in the velocity. */
function eddySpeed(patch: Patch, primitives: Vector, mean: Vector, T: Vector): Scalar {
  const { problem, dx, dy } = patch;
  const { vector } = equationOf(problem);
  if (!vector) return patch.zeros();
  const [x, y] = vector;
  const [spanU, spanV] = vector.map((k) => patch.span(primitives[k]));
  const delta = cornerLength(problem.scheme, patch);
  const unbalanced = (k: number, at: number): number =>
    Math.abs(T[k][at] - (mean[k][at] / mean[0][at]) * T[0][at]);
  return patch.each((at) => {
    const shear = Math.max(spanU[at], spanV[at]);
    const force = (Math.max(unbalanced(x, at), unbalanced(y, at)) * delta) / (dx * dy * mean[0][at]);
    return shear > 0 ? Math.min(shear, force / shear) / 4 : 0;
  });
}

/** θ, and the shares at the speed θ·max λ + (1 − θ)·e. The first stage has no T, and e = 0. */
export function safeguard(cells: Cells, mean: Vector, T?: Vector): { theta: Scalar; shares: Shares } {
  const { patch, physics, q } = cells;
  const primitives = physics.primitives(q);
  const theta = blend(cells, primitives, mean);
  const lambda = fastestWave(cells);
  const e = T ? eddySpeed(patch, primitives, mean, T) : patch.zeros();
  return {
    theta,
    shares: laxFriedrichs(
      cells,
      patch.each((at) => theta[at] * lambda[at] + (1 - theta[at]) * e[at]),
    ),
  };
}
