// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term.

import { clamp } from '../../model/grid.js';
import { SHOCK_SENSOR } from '../../model/schemes.js';
import { createSensor } from './sensor.js';
import type { CornerTerm } from './term.js';

export const shocks: CornerTerm = (stencil) => {
  const { dx, dy, width, tau } = stencil;
  const { onset, full } = SHOCK_SENSOR;
  const { diffusion, load, findRough, jump, fastestWave, laxFriedrichs } = createSensor(stencil);
  return {
    load,

    // τ ← (1 − θ)·τ, and k = 2θ·max(Δx, Δy)·max λ
    beforeDissipation(): void {
      const rough = findRough(onset);
      if (rough.length === 0) return;
      diffusion.fill(0);
      for (const i of rough) {
        let sigma = 0;
        for (let k = 0; k < width; k++) sigma = Math.max(sigma, jump(i, k));
        const theta = clamp((sigma - onset) / (full - onset), 0, 1);
        tau[i] *= 1 - theta;
        diffusion[i] = 2 * theta * Math.max(dx, dy) * fastestWave(i);
      }
      laxFriedrichs();
    },
  };
};
