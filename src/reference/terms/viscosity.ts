// Viscosity and conduction in a gas: X += 2Δy·F and Y += 2Δx·G, where F and G hold the stress
// ρν·(∇u + ∇uᵀ − ⅔(∇·u)·I), its work, and ρχ·∇(p/ρ), with the gradients from the corner's four cells.

import type { Patch, Scalar, Vector } from '../patch.js';
import type { CornerTerm } from './term.js';

function gradient(patch: Patch, a: Scalar): [Scalar, Scalar] {
  return [
    patch.atCorners((sw, se, nw, ne) => (a[se] - a[sw] + (a[ne] - a[nw])) / (2 * patch.dx)),
    patch.atCorners((sw, se, nw, ne) => (a[nw] - a[sw] + (a[ne] - a[se])) / (2 * patch.dy)),
  ];
}

export const viscosity: CornerTerm = {
  afterDissipation({ patch, physics, q }, corners) {
    const { viscosity: nu, conduction: chi } = patch.problem.physics;
    const [density, u, v, p] = physics.primitives(q);
    const [ux, uy] = gradient(patch, u);
    const [vx, vy] = gradient(patch, v);
    const [heatX, heatY] = gradient(
      patch,
      patch.each((at) => p[at] / density[at]),
    );

    const [rho, meanU, meanV] = physics.primitives(corners.mean);
    const xx = patch.each((at) => rho[at] * nu * (2 * ux[at] - (2 / 3) * (ux[at] + vy[at])));
    const yy = patch.each((at) => rho[at] * nu * (2 * vy[at] - (2 / 3) * (ux[at] + vy[at])));
    const xy = patch.each((at) => rho[at] * nu * (uy[at] + vx[at]));
    const fluxOf = (onX: Scalar, onY: Scalar, heat: Scalar): Vector => [
      patch.zeros(),
      onX,
      onY,
      patch.each((at) => meanU[at] * onX[at] + meanV[at] * onY[at] + rho[at] * chi * heat[at]),
    ];
    const [F, G] = [fluxOf(xx, xy, heatX), fluxOf(xy, yy, heatY)];
    return {
      ...corners,
      dissipationX: corners.dissipationX.map((X, k) => patch.each((at) => X[at] + 2 * patch.dy * F[k][at])),
      dissipationY: corners.dissipationY.map((Y, k) => patch.each((at) => Y[at] + 2 * patch.dx * G[k][at])),
    };
  },
};
