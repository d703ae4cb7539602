// The classical schemes to compare with: Rusanov fluxes between constant (`fv1`) or limited linear
// (`fv2`) cell states. Sources are taken at the cell centre, so neither is well balanced.

import { needsMassFluxes } from '../../model/boundaries/crossings.js';
import { accelerates, equationOf } from '../../model/problem.js';
import { minmod } from '../minmod.js';
import type { Vector } from '../patch.js';
import { sumOfSources } from '../sources/index.js';
import { accelerationOf, ENERGY } from '../terms/gravity/drops.js';
import type { Cells, Rates } from './scheme.js';

/** Each cell's state at its low and its high face along an axis, from the generalised minmod slope. */
function reconstruct({ patch, q }: Cells, axis: number): Vector[] {
  const [next, theta] = [patch.strides[axis], patch.problem.parameters.limiter_theta];
  const slopes = q.map((a) =>
    patch.each(
      (at) =>
        minmod(
          theta * (a[at] - a[at - next]),
          (a[at + next] - a[at - next]) / 2,
          theta * (a[at + next] - a[at]),
        ),
      next,
    ),
  );
  return [-1, 1].map((side) =>
    patch.vector((k) => patch.each((at) => q[k][at] + (side * slopes[k][at]) / 2)),
  );
}

/** Through each cell's low face: (f(left) + f(right) − max λ·(right − left))/2 */
function rusanov({ patch, physics }: Cells, axis: number, [low, high]: Vector[]): Vector {
  const next = patch.strides[axis];
  const [fluxLow, fluxHigh] = [low, high].map((states) => physics.fluxes(states)[axis]);
  const [speedLow, speedHigh] = [low, high].map((states) => physics.waveSpeed(states));
  return patch.vector((k) =>
    patch.each(
      (right) => {
        const left = right - next;
        const lambda = Math.max(speedHigh[left], speedLow[right]);
        return (fluxHigh[k][left] + fluxLow[k][right] - lambda * (low[k][right] - high[k][left])) / 2;
      },
      next,
      0,
    ),
  );
}

/** s, with the work ρu·a, and −g·h times the central difference of the bed. */
function sources(cells: Cells): Vector {
  const { patch, physics, q, bed } = cells;
  const s = sumOfSources(cells);
  if (accelerates(patch.problem)) {
    const [ax, ay] = accelerationOf(cells);
    s[ENERGY] = s[ENERGY].map((others, at) => others + (q[1][at] * ax[at] + q[2][at] * ay[at]));
  }
  if (!patch.problem.bed) return s;
  const gh = physics.bedWeight(q);
  equationOf(patch.problem).vector!.forEach((k, axis) => {
    const [next, spacing, others] = [patch.strides[axis], [patch.dx, patch.dy][axis], s[k]];
    s[k] = patch.each(
      (at) => others[at] - (gh[at] * (bed[at + next] - bed[at - next])) / (2 * spacing),
      next,
    );
  });
  return s;
}

/** dq/dt = s − (F_east − F_west)/Δx − (G_north − G_south)/Δy */
export function finiteVolume(cells: Cells, reconstructs: boolean): Rates {
  const { patch, q } = cells;
  const { dx, dy } = patch;
  const north = patch.strides[1];
  const [F, G] = [0, 1].map((axis) => rusanov(cells, axis, reconstructs ? reconstruct(cells, axis) : [q, q]));
  const s = sources(cells);
  const rates = patch.vector((k) =>
    patch.each(
      (at) => s[k][at] - ((F[k][at + 1] - F[k][at]) / dx + (G[k][at + north] - G[k][at]) / dy),
      0,
      north,
    ),
  );
  const massFluxes = needsMassFluxes(patch.problem)
    ? [F[0], F[0].subarray(1), G[0], G[0].subarray(north)]
    : undefined;
  return { rates, massFluxes };
}
