// Manning's friction, s = −(0, hu, hv)·min(μ, 1/Δt).

import { frictionRate, manningOf } from '../../model/friction.js';
import type { Patch, Scalar, Vector } from '../patch.js';
import type { Cells, Source } from '../schemes/scheme.js';

function manningIn(patch: Patch): Scalar {
  const { problem } = patch;
  return problem.roughness ? patch.atPlaces(manningOf(problem)) : patch.zeros().fill(problem.physics.manning);
}

/** μ */
export function frictionRates({ patch, q: [h, hu, hv] }: Cells): Scalar {
  return manningIn(patch).map((n, at) => frictionRate(patch.problem, n, h[at], hu[at], hv[at]));
}

export const friction: Source = (cells) => {
  const { patch, q, dt } = cells;
  const mu = frictionRates(cells);
  return patch.vector((k) => patch.each((at) => (k === 0 ? 0 : -Math.min(mu[at], 1 / dt) * q[k][at])));
};

/**
 * In a film the bound of 1/Δt would decide the flow. So where land can fall dry, a stage takes its friction out of dq/dt again, and
 * applies it implicitly:
 *
 *     m* = m_new + min(μΔt, 1)·m          m_new ← 2m* / (1 + √(1 + 4Δt·g·n²·|m*|/max(h_new, ε)^(7/3)))
 */
export function withImplicitFriction(cells: Cells, rates: Vector): Vector {
  const { patch, q, dt } = cells;
  const { parameters, physics } = patch.problem;
  const [n, mu] = [manningIn(patch), frictionRates(cells)];
  const free = patch.vector((k) =>
    patch.each((at) => q[k][at] + dt * rates[k][at] + (k && Math.min(mu[at] * dt, 1) * q[k][at])),
  );
  const kept = patch.each((at) => {
    const [h, m] = [Math.max(free[0][at], physics.dry_depth), Math.sqrt(free[1][at] ** 2 + free[2][at] ** 2)];
    return 2 / (1 + Math.sqrt(1 + (4 * dt * parameters.gravity * n[at] ** 2 * m) / (h * h * Math.cbrt(h))));
  });
  return rates.map((rate, k) =>
    k === 0 ? rate : patch.each((at) => (kept[at] * free[k][at] - q[k][at]) / dt),
  );
}
