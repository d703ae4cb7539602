// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term.

import { SHOCK_SENSOR } from '../../model/schemes.js';
import { fastestWave, jumps, ramp, withLaxFriedrichs } from './sensor.js';
import type { CornerTerm } from './term.js';

export const shocks: CornerTerm = {
  beforeDissipation(cells, upwinding) {
    const { patch, physics, q } = cells;
    const { mean } = upwinding;
    const sigma = jumps(cells, physics.primitives(q), physics.soundSpeed(mean)).reduce((a, b) =>
      patch.each((at) => Math.max(a[at], b[at])),
    );
    const theta = patch.each((at) => ramp(sigma[at], SHOCK_SENSOR));
    const lambda = fastestWave(cells);
    const speed = patch.each((at) => theta[at] * lambda[at]);
    return withLaxFriedrichs(cells, upwinding, theta, speed);
  },
};
