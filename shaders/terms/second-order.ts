// What `gf2` adds to `gf`. Heun's second stage puts the first one's time derivative R into the residual, as in
// the residual distribution schemes of Ricchiuto and Abgrall (2010). A Lax–Friedrichs term takes over at
// shocks, and a weaker one removes the eddies that the grid cannot hold.

import { sensesShocks } from '../../src/model/problem.js';
import { SECOND_ORDER_SENSOR } from '../../src/model/schemes.js';
import { float, wgsl } from '../wgsl.js';
import { sensor } from './sensor.js';
import type { CornerTerm } from './term.js';

const SAFEGUARD = wgsl`
// θ
fn blend(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> f32 {
  const ONSET = ${float(SECOND_ORDER_SENSOR.onset)};
  const FULL = ${float(SECOND_ORDER_SENSOR.full)};
  let rising = primitive(ne.point) - primitive(sw.point);
  let falling = primitive(se.point) - primitive(nw.point);
  let swell = 0.5 * abs(alongX(rising + falling) + alongY(rising - falling));
  let jump = jumps(sw, se, nw, ne, mean);
  let sigma = larger(larger(jump.x, 4 * swell * (1 / soundSpeed(mean))), 0.5 * larger(jump.y, larger(jump.z, jump.w)));
  return saturate((sigma - ONSET) * (1 / (FULL - ONSET)));
}

// e = ¼·min(shear, force/shear), where the force is what T = Φ + R̄ leaves unbalanced in the velocity.
fn eddySpeed(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f, total: vec4f) -> f32 {
  let span = spans(sw, se, nw, ne);
  let shear = larger(alongX(span), alongY(span));
  let unbalanced = abs(total - primitive(mean) * total.x);
  let force = larger(alongX(unbalanced), alongY(unbalanced)) * (DELTA / (DX * DY)) / levels(sw, se, nw, ne, mean).x;
  return 0.25 * min(shear, force / larger(shear, 1e-30));
}`;

export const secondOrder: CornerTerm = (context) => {
  const isSecondStage = context.stage === 'corrector';
  const isGuarded = sensesShocks(context.problem);
  return {
    hasShares: isSecondStage || isGuarded,
    code: wgsl`
#if ${isGuarded}
${sensor(context)}
${SAFEGUARD}
#endif
var<private> areaPerStep: f32;`,
    ...(isSecondStage && {
      begin: 'areaPerStep = DX * DY / clock.dt;',
      members: 'r: vec4f,',
      load: 'cell.r = areaPerStep * minus(q, start[cellIndex(i, row - band.firstRow)]);',
    }),
    beforeDissipation: wgsl`
#if ${isSecondStage}
  let meanR = 0.25 * ((sw.r + nw.r) + (se.r + ne.r));
  upwinded += 2 * meanR;
#endif
#if ${isGuarded}
  let theta = blend(sw, se, nw, ne, mean);
  var speed = theta * fastestWave(sw, se, nw, ne);
#if ${isSecondStage}
  speed += (1 - theta) * eddySpeed(sw, se, nw, ne, mean, phi + meanR);
#endif
  tau *= 1 - theta;
  shares = laxFriedrichs(2 * max(DX, DY) * speed, sw, se, nw, ne);
#else
  let theta = 0.0;
#endif
#if ${isSecondStage}
  let weight = 2 * (1 - theta);
  shares.sw += weight * (meanR - sw.r);
  shares.se += weight * (meanR - se.r);
  shares.nw += weight * (meanR - nw.r);
  shares.ne += weight * (meanR - ne.r);
#endif`,
  };
};
