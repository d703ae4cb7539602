// What keeps `gf2` alive: a Lax–Friedrichs term that takes over at shocks, and a weaker one that removes
// the eddies that the grid cannot hold.

import { clamp } from '../../model/grid.js';
import { equationOf } from '../../model/problem.js';
import { cornerLength, SECOND_ORDER_SENSOR } from '../../model/schemes.js';
import { FIRST_WEST, type Stencil } from '../schemes/stencil.js';
import { createSensor } from './sensor.js';

/** For numbers of one sign. It has no branch, which `Math.max` would mispredict on a field's last digits. */
const larger = (a: number, b: number): number => (a + b + Math.abs(a - b)) / 2;

/** `blend` sets θ, scales τ by 1 − θ, and adds the shares of k = 2·max(Δx, Δy)·(θ·max λ + (1 − θ)·e). */
export function createSafeguard(
  stencil: Stencil,
  meanR: Float64Array,
  theta: Float64Array,
): { load(): void; blend(isSecondStage: boolean): void } {
  const { dx, dy, width, mean, phi, tau } = stencil;
  const { problem } = stencil.context;
  const { vector } = equationOf(problem);
  const [x, y] = vector ?? [0, 0];
  const perForce = cornerLength(problem.scheme, stencil) / (dx * dy);
  const reach = 2 * Math.max(dx, dy);
  const { onset, full } = SECOND_ORDER_SENSOR;
  const { primitives, soundSpeeds, diffusion, load, findRough, jump, fastestWave, laxFriedrichs } =
    createSensor(stencil);
  const { south, north } = primitives;

  function swell(i: number): number {
    const w = (i + FIRST_WEST) * width;
    const e = w + width;
    const alongX = south[e + x] + north[e + x] - south[w + x] - north[w + x];
    const alongY = north[w + y] + north[e + y] - south[w + y] - south[e + y];
    return Math.abs(alongX + alongY) / 2;
  }

  /** The span of a primitive variable, from its two columns: within one of them, or from one to the other. */
  function span(w: number, e: number): number {
    const west = Math.abs(north[w] - south[w]);
    const east = Math.abs(north[e] - south[e]);
    const across = (west + east + Math.abs(north[w] - north[e] + (south[w] - south[e]))) / 2;
    return larger(larger(west, east), across);
  }

  /** e = ¼·min(shear, force/shear), where the force is what T = Φ + R̄ leaves unbalanced in the velocity. */
  function smoothEddies(): void {
    for (
      let i = 0, k = 0, w = FIRST_WEST * width, e = w + width;
      i < tau.length;
      i++, k += width, w += width, e += width
    ) {
      const shear = larger(span(w + x, e + x), span(w + y, e + y));
      const volume = 1 / mean[k];
      const mass = (phi[k] + meanR[k]) * volume;
      const alongX = Math.abs(phi[k + x] + meanR[k + x] - mean[k + x] * mass);
      const alongY = Math.abs(phi[k + y] + meanR[k + y] - mean[k + y] * mass);
      const force = larger(alongX, alongY) * perForce * volume;
      diffusion[i] = (reach / 4) * (force < shear * shear ? force / shear : shear);
    }
  }

  function blend(isSecondStage: boolean): void {
    // The swell is at most the sum of the two velocities' spans, and counts four times.
    const rough = findRough(onset / 8);
    const hasEddies = isSecondStage && vector !== undefined;
    theta.fill(0);
    if (hasEddies) smoothEddies();
    else diffusion.fill(0);
    let hasShocks = false;
    for (const i of rough) {
      let sigma = Math.max(jump(i, 0), vector ? (4 * swell(i)) / soundSpeeds[i] : 0);
      for (let k = 1; k < width; k++) sigma = Math.max(sigma, jump(i, k) / 2);
      theta[i] = clamp((sigma - onset) / (full - onset), 0, 1);
      tau[i] *= 1 - theta[i];
      diffusion[i] = reach * theta[i] * fastestWave(i) + (1 - theta[i]) * diffusion[i];
      hasShocks ||= theta[i] > 0;
    }
    if (hasEddies || hasShocks) laxFriedrichs();
  }

  return { load, blend };
}
