// Viscosity and conduction in a gas: X += 2Δy·F and Y += 2Δx·G, where F and G hold the stress
// ρν·(∇u + ∇uᵀ − ⅔(∇·u)·I), its work, and ρχ·∇(p/ρ), with the gradients from the corner's four cells.

import { FIRST_WEST } from '../schemes/stencil.js';
import type { CornerTerm } from './term.js';

export const viscosity: CornerTerm = (stencil) => {
  const { dx, dy, q, mean, dissipationX, dissipationY } = stencil;
  const { problem, physics } = stencil.context;
  const { viscosity: nu, conduction: chi } = problem.physics;
  const [perX, perY] = [1 / (2 * dx), 1 / (2 * dy)];
  /** (ρ, u, v, p/ρ) */
  const diffused = stencil.cellRows();
  const { south, north } = diffused;
  const slopeX = (w: number): number => (south[w + 4] - south[w] + (north[w + 4] - north[w])) * perX;
  const slopeY = (w: number): number => (north[w] - south[w] + (north[w + 4] - south[w + 4])) * perY;
  return {
    load(): void {
      physics.primitives(q.north, diffused.advance());
      for (let k = 0; k < north.length; k += 4) north[k + 3] /= north[k];
    },

    afterDissipation(): void {
      for (let k = 0, w = FIRST_WEST * 4; k < mean.length; k += 4, w += 4) {
        const ux = slopeX(w + 1);
        const vy = slopeY(w + 2);
        // The stress over ρ.
        const bulk = (2 / 3) * (ux + vy);
        const xx = nu * (2 * ux - bulk);
        const yy = nu * (2 * vy - bulk);
        const xy = nu * (slopeY(w + 1) + slopeX(w + 2));
        const rho = mean[k];
        dissipationX[k + 1] += 2 * dy * rho * xx;
        dissipationX[k + 2] += 2 * dy * rho * xy;
        dissipationX[k + 3] += 2 * dy * (mean[k + 1] * xx + mean[k + 2] * xy + rho * chi * slopeX(w + 3));
        dissipationY[k + 1] += 2 * dx * rho * xy;
        dissipationY[k + 2] += 2 * dx * rho * yy;
        dissipationY[k + 3] += 2 * dx * (mean[k + 1] * xy + mean[k + 2] * yy + rho * chi * slopeY(w + 3));
      }
    },
  };
};
