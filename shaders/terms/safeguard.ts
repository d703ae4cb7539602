// What keeps `gf2` and `gf4` alive: a Lax–Friedrichs term that takes over at shocks, and a weaker one that removes
// the eddies that the grid cannot hold.

import { SECOND_ORDER_SENSOR } from '../../src/model/schemes.js';
import type { ShaderContext } from '../prelude.js';
import { isWeighted } from '../weights/cells.js';
import { ofCells } from '../weights/corner.js';
import { float, wgsl } from '../wgsl.js';

export const safeguard = (context: ShaderContext): string => wgsl`
// From 0 in smooth flow to 1 at a shock.
fn blend(sigma: f32) -> f32 {
  const ONSET = ${float(SECOND_ORDER_SENSOR.onset)};
  const FULL = ${float(SECOND_ORDER_SENSOR.full)};
  return ramp((sigma - ONSET) * (1 / (FULL - ONSET)));
}

// θ
fn blendingFactor(sigma: f32) -> f32 { return larger(blend(sigma), leastBlend); }

// σ, in which only a compression counts.
fn shockSensor(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f) -> f32 {
#if ${isWeighted(context)}
  // 2⟨σ·u⟩, but on stretched cells with the wall's own direction, so that flow along it is no compression.
  let u = ${ofCells((cell) => `alongX(primitive(${cell}.point))`)};
  let v = ${ofCells((cell) => `alongY(primitive(${cell}.point))`)};
  let across = length(around.normal) * around.direction;
  let divergence = 2 * dot(around.shares, (around.leanX + across.x) * u + (around.leanY + across.y) * v);
#else
  let rising = primitive(ne.point) - primitive(sw.point);
  let falling = primitive(se.point) - primitive(nw.point);
  let divergence = 0.5 * (alongX(rising + falling) + alongY(rising - falling));
#endif
  let jump = jumps(sw, se, nw, ne, mean);
  return larger(larger(jump.x, -4 * divergence * (1 / soundSpeed(mean))), 0.5 * larger(jump.y, larger(jump.z, jump.w)));
}

fn shearOf(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  let span = spans(sw, se, nw, ne);
  return larger(alongX(span), alongY(span));
}

// What a residual leaves unbalanced in the velocity.
fn forceOf(mean: vec4f, t: vec4f) -> f32 {
  let unbalanced = abs(t - primitive(mean) * t.x);
  return larger(alongX(unbalanced), alongY(unbalanced));
}

// e = ¼·min(shear, force/shear), with the force of T = Φ + R̄.
fn eddySpeed(sw: Cell, se: Cell, nw: Cell, ne: Cell, mean: vec4f, total: vec4f) -> f32 {
  let shear = shearOf(sw, se, nw, ne);
  let force = forceOf(mean, total) * (DELTA / (DX * DY)) / levels(sw, se, nw, ne, mean).x;
  return 0.25 * lesser(vec4f(shear), vec4f(force / larger(shear, 1e-30))).x;
}`;
