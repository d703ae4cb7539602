// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). A Lax–Friedrichs term takes over at
// shocks, and a weaker one removes the eddies that the grid cannot hold.

import { clamp } from '../../model/grid.js';
import { equationOf, sensesShocks } from '../../model/problem.js';
import { cornerLength, SECOND_ORDER_SENSOR } from '../../model/schemes.js';
import { FIRST_WEST, type Stencil } from '../stencil.js';
import { createSensor } from './sensor.js';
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
    load(j, { step }): void {
      safeguard?.load();
      isSecondStage = step !== undefined;
      if (!step) return;
      const [start, scale] = [step.start(j), (dx * dy) / step.dt];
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

/** Sets θ, scales τ by 1 − θ, and adds the Lax–Friedrichs term. */
function createSafeguard(
  stencil: Stencil,
  meanR: Float64Array,
  theta: Float64Array,
): { load(): void; blend(isSecondStage: boolean): void } {
  const { dx, dy, width, mean, phi, tau } = stencil;
  const { problem } = stencil.context;
  const [x, y] = equationOf(problem).vector ?? [0, 0];
  const hasFlow = equationOf(problem).vector !== undefined;
  const delta = cornerLength(problem.scheme, stencil);
  const { onset, full } = SECOND_ORDER_SENSOR;
  const {
    primitives: w,
    soundSpeeds,
    jumps,
    load,
    measure,
    fastestWave,
    laxFriedrichs,
  } = createSensor(stencil);
  const diffusion = stencil.cornerRow(1);

  /** |∇·u|·Δ */
  function swell(i: number): number {
    const west = (i + FIRST_WEST) * width;
    const east = west + width;
    const alongX = w.south[east + x] + w.north[east + x] - w.south[west + x] - w.north[west + x];
    const alongY = w.north[west + y] + w.north[east + y] - w.south[west + y] - w.south[east + y];
    return Math.abs(alongX + alongY) / 2;
  }

  /** e = ¼·min(shear, force/shear), where the force is what T = Φ + R̄ leaves unbalanced in the velocity. */
  function eddySpeed(i: number): number {
    const k = i * width;
    const shear = Math.max(jumps[k + x], jumps[k + y]) * soundSpeeds[i];
    if (shear === 0) return 0;
    const volume = 1 / mean[k];
    const mass = (phi[k] + meanR[k]) * volume;
    const alongX = Math.abs(phi[k + x] + meanR[k + x] - mean[k + x] * mass);
    const alongY = Math.abs(phi[k + y] + meanR[k + y] - mean[k + y] * mass);
    const force = Math.max(alongX, alongY) * (delta / (dx * dy)) * volume;
    return Math.min(shear, force / shear) / 4;
  }

  function blend(isSecondStage: boolean): void {
    measure();
    for (let i = 0; i < tau.length; i++) {
      let sigma = hasFlow ? Math.max(jumps[i * width], (4 * swell(i)) / soundSpeeds[i]) : jumps[i * width];
      for (let k = 1; k < width; k++) sigma = Math.max(sigma, jumps[i * width + k] / 2);
      theta[i] = clamp((sigma - onset) / (full - onset), 0, 1);
      tau[i] *= 1 - theta[i];
      const eddy = isSecondStage && hasFlow ? eddySpeed(i) : 0;
      diffusion[i] =
        2 * Math.max(dx, dy) * (theta[i] === 0 ? eddy : theta[i] * fastestWave(i) + (1 - theta[i]) * eddy);
    }
    laxFriedrichs(diffusion);
  }

  return { load, blend };
}
