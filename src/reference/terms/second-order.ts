// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). safeguard.ts has the rest.

import { sensesShocks } from '../../model/problem.js';
import type { Scalar, Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { eddySpeed, shockSensor, safeguard } from './safeguard.js';
import { cellTermsFrom, type CornerTerm, type Upwinding } from './term.js';

/** τ ← (1 − θ)·τ, and the safeguard's cell terms. Where there are no shocks θ = 0. The first stage has no T, and e = 0. */
function guarded(cells: Cells, upwinding: Upwinding, T?: Vector): Upwinding & { theta: Scalar } {
  const { patch, physics, q } = cells;
  if (!sensesShocks(patch.problem)) return { ...upwinding, theta: patch.zeros() };
  const primitives = physics.primitives(q);
  const e = T ? eddySpeed(patch, primitives, upwinding.mean, T) : patch.zeros();
  const { theta, cellTerms } = safeguard(cells, shockSensor(cells, primitives, upwinding.mean), e);
  return { ...upwinding, theta, cellTerms, tau: patch.each((at) => (1 - theta[at]) * upwinding.tau[at]) };
}

export const secondOrder: CornerTerm = {
  beforeDissipation(cells, upwinding) {
    const { patch, q, start, dt } = cells;
    if (!start) return guarded(cells, upwinding);
    const { phi } = upwinding;
    const R = patch.vector((k) => patch.each((at) => (patch.dx * patch.dy * (q[k][at] - start[k][at])) / dt));
    const meanR = R.map((field) => patch.mean(field));
    const T = patch.vector((k) => patch.each((at) => phi[k][at] + meanR[k][at]));
    const { theta, tau, cellTerms } = guarded(cells, upwinding, T);
    const upwinded = patch.vector((k) => patch.each((at) => phi[k][at] + 2 * meanR[k][at]));
    return {
      ...upwinding,
      tau,
      upwinded: [upwinded, upwinded],
      cellTerms: cellTermsFrom(patch, (k, quadrant) => {
        const others = cellTerms?.[quadrant][k] ?? patch.zeros();
        return (corner, cell) => others[corner] + 2 * (1 - theta[corner]) * (meanR[k][corner] - R[k][cell]);
      }),
    };
  },
};
