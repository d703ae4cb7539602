// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term k·(q − mean q).

import { SHOCK_SENSOR } from '../../src/model/schemes.js';
import { float, wgsl } from '../wgsl.js';

export const SHOCK_SENSOR_CODE = wgsl`
// θ, from the largest span of a primitive variable: over c for a velocity, and over its mean otherwise.
fn shockBlend(sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f, mean: vec4f) -> f32 {
  const ONSET = ${float(SHOCK_SENSOR.onset)};
  const FULL = ${float(SHOCK_SENSOR.full)};
  let a = primitive(sw);
  let b = primitive(se);
  let c = primitive(nw);
  let d = primitive(ne);
  let span = max(max(a, b), max(c, d)) - min(min(a, b), min(c, d));
  let level = REST_PRIMITIVE + vec4f(conserved(mean).x, 0.25 * ((a + d) + (b + c)).yzw);
  // The lanes that are zero at rest are the velocities, and unused ones.
  let jumps = span / select(level, vec4f(soundSpeed(mean)), REST_PRIMITIVE == vec4f(0));
  let sigma = max(max(jumps.x, jumps.y), max(jumps.z, jumps.w));
  return saturate((sigma - ONSET) * (1 / (FULL - ONSET)));
}

// k
fn shockDiffusion(theta: f32, sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f) -> f32 {
  return 2 * max(DX, DY) * theta * larger(larger(waveSpeed(sw), waveSpeed(nw)), larger(waveSpeed(se), waveSpeed(ne)));
}

fn laxFriedrichs(q: vec4f, corner: Corner) -> vec4f {
  return EVOLVING * corner.diffusion * (q - corner.mean);
}`;
