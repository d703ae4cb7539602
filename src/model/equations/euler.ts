// The Euler equations of an ideal gas under a constant acceleration a, q = (ρ, ρu, ρv, ρE):
//
//   f = (ρu, ρu² + p, ρuv, (ρE + p)u)    g = (ρv, ρuv, ρv² + p, (ρE + p)v)
//   s = (0, ρaₓ, ρa_y, ρuaₓ + ρva_y)     p = (γ − 1)(ρE − ½ρ(u² + v²))
//
// The last entry of s is the work, which each scheme adds in its own way.

import type { Equation, Physics } from './equation.js';
import { GAS_SIDES } from './euler-sides.js';

const pressure = (gamma: number, rhoE: number, rhoSpeedSquared: number): number =>
  (gamma - 1) * (rhoE - 0.5 * rhoSpeedSquared);

const weightUnder =
  (ax: number, ay: number): Physics['sources'] =>
  (q, s) => {
    for (let k = 0; k < q.length; k += 4) {
      s[k] = s[k + 3] = 0;
      s[k + 1] = q[k] * ax;
      s[k + 2] = q[k] * ay;
    }
  };

const physics: Equation['physics'] = ({ gamma, accel_x: ax, accel_y: ay }, { viscosity, conduction }) => ({
  acceleration: [ax, ay],
  diffusivity: Math.max((4 * viscosity) / 3, (gamma - 1) * conduction),
  sources: ax === 0 && ay === 0 ? undefined : weightUnder(ax, ay),

  fluxes(q, f, g): void {
    for (let k = 0; k < q.length; k += 4) {
      const rhou = q[k + 1];
      const rhov = q[k + 2];
      const volume = 1 / q[k];
      const u = rhou * volume;
      const v = rhov * volume;
      const p = pressure(gamma, q[k + 3], rhou * u + rhov * v);
      const enthalpy = q[k + 3] + p;
      f[k] = rhou;
      f[k + 1] = rhou * u + p;
      f[k + 2] = rhou * v;
      f[k + 3] = enthalpy * u;
      g[k] = rhov;
      g[k + 1] = rhov * u;
      g[k + 2] = rhov * v + p;
      g[k + 3] = enthalpy * v;
    }
  },

  jacobianProducts(q, w, scales, jx, jy): void {
    for (let i = 0, k = 0; k < q.length; i += 2, k += 4) {
      const volume = 1 / q[k];
      const u = q[k + 1] * volume;
      const v = q[k + 2] * volume;
      const speedSquared = u * u + v * v;
      const specificEnthalpy = (q[k + 3] + pressure(gamma, q[k + 3], q[k] * speedSquared)) * volume;
      // Read w as a small change of q: these are the changes of ρu, ρv, ρ·(u), ρ·(v), p and ρE + p.
      const dRhou = w[k + 1];
      const dRhov = w[k + 2];
      const rhoDu = dRhou - u * w[k];
      const rhoDv = dRhov - v * w[k];
      const dp = (gamma - 1) * (w[k + 3] - (u * dRhou + v * dRhov) + 0.5 * speedSquared * w[k]);
      const dEnthalpy = w[k + 3] + dp;
      const a = scales[i];
      const b = scales[i + 1];
      jx[k] = a * dRhou;
      jx[k + 1] = a * (u * (dRhou + rhoDu) + dp);
      jx[k + 2] = a * (u * dRhov + v * rhoDu);
      jx[k + 3] = a * (u * dEnthalpy + specificEnthalpy * rhoDu);
      jy[k] = b * dRhov;
      jy[k + 1] = b * (v * dRhou + u * rhoDv);
      jy[k + 2] = b * (v * (dRhov + rhoDv) + dp);
      jy[k + 3] = b * (v * dEnthalpy + specificEnthalpy * rhoDv);
    }
  },

  waveSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 4) {
      const volume = 1 / q[k];
      const rhou = Math.abs(q[k + 1]);
      const rhov = Math.abs(q[k + 2]);
      const p = pressure(gamma, q[k + 3], (rhou * rhou + rhov * rhov) * volume);
      const speed = (rhou > rhov ? rhou : rhov) * volume + Math.sqrt(gamma * p * volume);
      out[i] = speed;
      if (!(volume > 0 && p > 0)) out[i] = NaN;
    }
  },

  soundSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 4) {
      const p = pressure(gamma, q[k + 3], (q[k + 1] * q[k + 1] + q[k + 2] * q[k + 2]) / q[k]);
      out[i] = Math.sqrt((gamma * p) / q[k]);
    }
  },

  pressureChanges(q, w, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 4) {
      const u = q[k + 1] / q[k];
      const v = q[k + 2] / q[k];
      out[i] = (gamma - 1) * (w[k + 3] - (u * w[k + 1] + v * w[k + 2]) + 0.5 * (u * u + v * v) * w[k]);
    }
  },

  primitives(q, out): void {
    for (let k = 0; k < q.length; k += 4) {
      const u = q[k + 1] / q[k];
      const v = q[k + 2] / q[k];
      out[k] = q[k];
      out[k + 1] = u;
      out[k + 2] = v;
      out[k + 3] = pressure(gamma, q[k + 3], q[k + 1] * u + q[k + 2] * v);
    }
  },

  conserve(q, isConserved): void {
    for (let k = 0; k < q.length; k += 4) {
      if (!isConserved[1]) q[k + 1] *= q[k];
      if (!isConserved[2]) q[k + 2] *= q[k];
      if (isConserved[3]) continue;
      q[k + 3] = q[k + 3] / (gamma - 1) + (0.5 * (q[k + 1] * q[k + 1] + q[k + 2] * q[k + 2])) / q[k];
    }
  },
});

export const euler: Equation = {
  fields: ['rho', 'rhou', 'rhov', 'rhoE'],
  primitives: ['rho', 'u', 'v', 'p'],
  vector: [1, 2],
  positive: ['rho', 'p'],
  hasMass: true,
  speedRatio: 'mach',
  gasPressure: 3,
  constants: { gamma: { default: 1.4, above: 1 }, accel_x: { default: 0 }, accel_y: { default: 0 } },
  coefficients: ['viscosity', 'conduction'],
  sides: GAS_SIDES,
  physics,
  scales: ([rho], c) => [rho, rho * c, rho * c, rho * c * c],
};
