// What keeps `gf2` alive: a Lax–Friedrichs term that takes over at shocks, and a weaker one that removes
// the eddies that the grid cannot hold.

import { SECOND_ORDER_SENSOR } from '../../src/model/schemes.js';
import { float, wgsl } from '../wgsl.js';

export const SAFEGUARD = wgsl`
// θ
fn blend(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> f32 {
  const ONSET = ${float(SECOND_ORDER_SENSOR.onset)};
  const FULL = ${float(SECOND_ORDER_SENSOR.full)};
  let rising = primitive(ne.point) - primitive(sw.point);
  let falling = primitive(se.point) - primitive(nw.point);
  let swell = 0.5 * abs(alongX(rising + falling) + alongY(rising - falling));
  let jump = jumps(sw, se, nw, ne, mean);
  let sigma = larger(larger(jump.x, 4 * swell * (1 / soundSpeed(mean))), 0.5 * larger(jump.y, larger(jump.z, jump.w)));
  return ramp((sigma - ONSET) * (1 / (FULL - ONSET)));
}

// e = ¼·min(shear, force/shear), where the force is what T = Φ + R̄ leaves unbalanced in the velocity.
fn eddySpeed(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f, total: vec4f) -> f32 {
  let span = spans(sw, se, nw, ne);
  let shear = larger(alongX(span), alongY(span));
  let unbalanced = abs(total - primitive(mean) * total.x);
  let force = larger(alongX(unbalanced), alongY(unbalanced)) * (DELTA / (DX * DY)) / levels(sw, se, nw, ne, mean).x;
  return 0.25 * lesser(vec4f(shear), vec4f(force / larger(shear, 1e-30))).x;
}`;
