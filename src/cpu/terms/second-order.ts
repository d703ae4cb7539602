// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). safeguard.ts has the rest.

import { sensesShocks } from '../../model/problem.js';
import { FIRST_WEST } from '../schemes/stencil.js';
import { createSafeguard } from './safeguard.js';
import type { CornerTerm } from './term.js';

export const secondOrder: CornerTerm = (stencil) => {
  const { dx, dy, width, q, phi } = stencil;
  const upwinded = stencil.useUpwinded();
  const shares = stencil.useShares();
  /** R = ΔxΔy·(q¹ − qⁿ)/Δt, and its mean R̄ */
  const r = stencil.cellRows();
  const meanR = stencil.cornerRow();
  const theta = stencil.cornerRow(1);
  const safeguard = sensesShocks(stencil.context.problem)
    ? createSafeguard(stencil, meanR, theta)
    : undefined;
  let isSecondStage = false;

  function average(): void {
    for (let k = 0, w = FIRST_WEST * width, e = w + width; k < phi.length; k++, w++, e++) {
      meanR[k] = (r.south[w] + r.north[w] + (r.south[e] + r.north[e])) / 4;
      upwinded[k] = phi[k] + 2 * meanR[k];
    }
  }

  /** Each cell's share 2(1 − θ)·(R̄ − R) */
  function distribute(): void {
    stencil.openShares();
    for (let i = 0, k = 0, w = FIRST_WEST * width, e = w + width; i < theta.length; i++) {
      const weight = 2 * (1 - theta[i]);
      for (let field = 0; field < width; field++, k++, w++, e++) {
        shares.sw[k] += weight * (meanR[k] - r.south[w]);
        shares.se[k] += weight * (meanR[k] - r.south[e]);
        shares.nw[k] += weight * (meanR[k] - r.north[w]);
        shares.ne[k] += weight * (meanR[k] - r.north[e]);
      }
    }
  }

  return {
    load(j, { start: startAt, dt }): void {
      safeguard?.load();
      isSecondStage = startAt !== undefined;
      if (!startAt) return;
      const [start, scale] = [startAt(j), (dx * dy) / dt];
      r.advance();
      for (let k = 0; k < r.north.length; k++) r.north[k] = scale * (q.north[k] - start[k]);
    },

    beforeDissipation(): void {
      if (isSecondStage) average();
      else upwinded.set(phi);
      safeguard?.blend(isSecondStage);
      if (isSecondStage) distribute();
    },
  };
};
