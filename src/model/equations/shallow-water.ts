// The shallow water equations over a bed b, with Coriolis parameter f₀, q = (h, hu, hv):
//
//   f = (hu, hu² + ½gh², huv)    g = (hv, huv, hv² + ½gh²)
//   s = (0, f₀·hv − gh·∂x b, −f₀·hu − gh·∂y b)

import { DEEPEST_OVERDRAFT } from '../coefficients.js';
import type { Constants, Equation, Physics } from './equation.js';
import { velocityPerDischarge, WATER_SIDES } from './shallow-water-sides.js';

const rotationAt =
  (coriolis: number): Physics['sources'] =>
  (q, s) => {
    for (let k = 0; k < q.length; k += 3) {
      s[k] = 0;
      s[k + 1] = coriolis * q[k + 2];
      s[k + 2] = -coriolis * q[k + 1];
    }
  };

const whenWet = ({ gravity, coriolis }: Constants): Physics => ({
  rotation: coriolis,
  sources: coriolis === 0 ? undefined : rotationAt(coriolis),

  fluxes(q, f, g): void {
    for (let k = 0; k < q.length; k += 3) {
      const hu = q[k + 1];
      const hv = q[k + 2];
      const u = hu / q[k];
      const v = hv / q[k];
      const pressure = 0.5 * gravity * q[k] * q[k];
      f[k] = hu;
      f[k + 1] = hu * u + pressure;
      f[k + 2] = hu * v;
      g[k] = hv;
      g[k + 1] = hv * u;
      g[k + 2] = hv * v + pressure;
    }
  },

  jacobianProducts(q, w, scales, jx, jy): void {
    for (let i = 0, k = 0; k < q.length; i += 2, k += 3) {
      const u = q[k + 1] / q[k];
      const v = q[k + 2] / q[k];
      // Read w as a small change of q: these are the changes of hu, hv, h·(u), h·(v) and ½gh².
      const dHu = w[k + 1];
      const dHv = w[k + 2];
      const hDu = dHu - u * w[k];
      const hDv = dHv - v * w[k];
      const dPressure = gravity * q[k] * w[k];
      const a = scales[i];
      const b = scales[i + 1];
      jx[k] = a * dHu;
      jx[k + 1] = a * (u * (dHu + hDu) + dPressure);
      jx[k + 2] = a * (u * dHv + v * hDu);
      jy[k] = b * dHv;
      jy[k + 1] = b * (v * dHu + u * hDv);
      jy[k + 2] = b * (v * (dHv + hDv) + dPressure);
    }
  },

  waveSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) {
      const h = q[k];
      const speed = Math.max(Math.abs(q[k + 1]), Math.abs(q[k + 2])) / h + Math.sqrt(gravity * h);
      out[i] = h > 0 ? speed : NaN;
    }
  },

  soundSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) out[i] = Math.sqrt(gravity * q[k]);
  },

  bedWeights(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) out[i] = gravity * q[k];
  },

  primitives(q, out): void {
    for (let k = 0; k < q.length; k += 3) {
      out[k] = q[k];
      out[k + 1] = q[k + 1] / q[k];
      out[k + 2] = q[k + 2] / q[k];
    }
  },

  conserve(q, isConserved): void {
    for (let k = 0; k < q.length; k += 3) {
      if (!isConserved[1]) q[k + 1] *= q[k];
      if (!isConserved[2]) q[k + 2] *= q[k];
    }
  },
});

/** What differs where land can fall dry. The scheme gives its fluxes and Jacobians only depths of ε or more. */
const whenDrying = ({ gravity }: Constants, dryDepth: number): Partial<Physics> => ({
  waveSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) {
      const flow = Math.max(Math.abs(q[k + 1]), Math.abs(q[k + 2])) * velocityPerDischarge(q[k], dryDepth);
      out[i] = q[k] >= 0 ? flow + Math.sqrt(gravity * Math.max(q[k], dryDepth)) : NaN;
    }
  },

  soundSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) out[i] = Math.sqrt(gravity * Math.max(q[k], dryDepth));
  },

  primitives(q, out): void {
    for (let k = 0; k < q.length; k += 3) {
      const perDischarge = velocityPerDischarge(q[k], dryDepth);
      out[k] = q[k];
      out[k + 1] = q[k + 1] * perDischarge;
      out[k + 2] = q[k + 2] * perDischarge;
    }
  },

  /** h ← max(h, 0), and hu ← h·u. */
  settle(q): void {
    for (let k = 0; k < q.length; k += 3) {
      if (!(q[k] < dryDepth) || q[k] < -DEEPEST_OVERDRAFT * dryDepth) continue;
      const h = (q[k] = Math.max(q[k], 0));
      q[k + 1] *= (h / dryDepth) ** 2;
      q[k + 2] *= (h / dryDepth) ** 2;
    }
  },
});

export const shallowWater: Equation = {
  fields: ['h', 'hu', 'hv'],
  primitives: ['h', 'u', 'v'],
  vector: [1, 2],
  positive: ['h'],
  positivityNote: 'for land that falls dry, set dry_depth under [physics]',
  surface: 'eta',
  hasMass: true,
  speedRatio: 'froude',
  constants: { gravity: { default: 9.812, above: 0, symbol: 'g' }, coriolis: { default: 0, symbol: 'f' } },
  coefficients: ['manning', 'dry_depth'],
  sides: WATER_SIDES,
  physics: (constants, { dry_depth }) =>
    dry_depth > 0 ? { ...whenWet(constants), ...whenDrying(constants, dry_depth) } : whenWet(constants),
  scales: ([h], c) => [h, h * c, h * c],
};
