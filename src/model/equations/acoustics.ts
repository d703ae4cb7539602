// Linear acoustics, q = (u, v, p):   f = (p, 0, u)   g = (0, p, v)

import type { BoundaryRecords } from '../boundaries/record.js';
import type { Equation, Physics } from './equation.js';

const PHYSICS: Physics = {
  fluxes(q, f, g): void {
    for (let k = 0; k < q.length; k += 3) {
      f[k] = q[k + 2];
      f[k + 1] = 0;
      f[k + 2] = q[k];
      g[k] = 0;
      g[k + 1] = q[k + 2];
      g[k + 2] = q[k + 1];
    }
  },

  jacobianProducts(_q, w, scales, jx, jy): void {
    for (let i = 0, k = 0; k < w.length; i += 2, k += 3) {
      jx[k] = scales[i] * w[k + 2];
      jx[k + 1] = 0;
      jx[k + 2] = scales[i] * w[k];
      jy[k] = 0;
      jy[k + 1] = scales[i + 1] * w[k + 2];
      jy[k + 2] = scales[i + 1] * w[k + 1];
    }
  },

  waveSpeeds(q, out): void {
    for (let i = 0, k = 0; k < q.length; i++, k += 3) {
      out[i] = Number.isFinite(q[k] + q[k + 1] + q[k + 2]) ? 1 : NaN;
    }
  },

  soundSpeeds: (_q, out) => out.fill(1),
  primitives: (q, out) => out.set(q),
  // The primitive variables are the conserved ones.
  conserve: () => undefined,
};

/** A state is (u, v, p), with u outwards. */
const SIDES: BoundaryRecords = {
  inflow: {
    values: ['u', 'v', 'p', 'where'],
    needs: [['u', 'v']],
    ghost: ({ cell, values: { u = 0, v = 0, p = cell[2], where } }) =>
      where === 0 ? cell.with(0, -cell[0]) : [u, v, p],
  },
  pressure: {
    values: ['value'],
    needs: [['value']],
    ghost: ({ cell, values }) => cell.with(2, values.value!),
  },
  open: {
    values: ['u', 'v', 'p'],
    ghost({ cell: [u, v, p], start, values }): number[] {
      const [leaving, entering] = [p + u, (values.p ?? start[2]) - (values.u ?? start[0])];
      return [(leaving - entering) / 2, v, (leaving + entering) / 2];
    },
  },
};

export const acoustics: Equation = {
  fields: ['u', 'v', 'p'],
  primitives: ['u', 'v', 'p'],
  vector: [0, 1],
  positive: [],
  constants: {},
  sides: SIDES,
  physics: () => PHYSICS,
  scales: () => [1, 1, 1],
};
