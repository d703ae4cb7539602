// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term.

import { SHOCK_SENSOR } from '../../src/model/schemes.js';
import { float, wgsl } from '../wgsl.js';
import { sensor } from './sensor.js';
import type { CornerTerm } from './term.js';

export const shocks: CornerTerm = (context) => ({
  hasCellTerms: true,
  beforeDissipation: 'captureShocks',
  code: wgsl`
${sensor(context)}

fn captureShocks(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell) -> Upwinding {
  const ONSET = ${float(SHOCK_SENSOR.onset)};
  const FULL = ${float(SHOCK_SENSOR.full)};
  let jump = jumps(sw, se, nw, ne, given.mean);
  let sigma = larger(larger(jump.x, jump.y), larger(jump.z, jump.w));
  let theta = ramp((sigma - ONSET) * (1 / (FULL - ONSET)));
  return withLaxFriedrichs(given, theta, 2 * max(DX, DY) * theta * fastestWave(sw, se, nw, ne), sw, se, nw, ne);
}`,
});
