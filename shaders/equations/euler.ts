// The Euler equations in deviations from a gas at rest, q = (ρ′, m, n, E′) with m = ρu and n = ρv:
//
//   p′ = (γ − 1)(E′ − ½(mu + nv))      f = (m, mu + p′, mv, (E₀ + p₀ + E′ + p′)u)

import type { Constants } from '../../src/model/equations/equation.js';
import { float, wgsl } from '../wgsl.js';

export default ({ gamma, accel_x, accel_y }: Constants): string => wgsl`
const GAMMA = ${float(gamma)};
const ACCELERATION = vec2f(${float(accel_x)}, ${float(accel_y)});
const REST_ENTHALPY = REST.w + REST_PRIMITIVE.w;

fn density(q: vec4f) -> f32 { return REST.x + q.x; }
fn specificVolume(q: vec4f) -> f32 { return 1 / density(q); }

// (ρ′, u, v, p′)
fn primitive(q: vec4f) -> vec4f {
  let velocity = q.yz * specificVolume(q);
  return vec4f(q.x, velocity, (GAMMA - 1) * (q.w - 0.5 * (q.y * velocity.x + q.z * velocity.y)));
}

fn pressure(q: vec4f) -> f32 { return REST_PRIMITIVE.w + primitive(q).w; }

// ρE + p
fn enthalpy(q: vec4f) -> f32 { return REST_ENTHALPY + (q.w + primitive(q).w); }

fn fluxX(q: vec4f) -> vec4f {
  let w = primitive(q);
  return vec4f(q.y, q.y * w.y + w.w, q.y * w.z, enthalpy(q) * w.y);
}

fn fluxY(q: vec4f) -> vec4f {
  let w = primitive(q);
  return vec4f(q.z, q.z * w.y, q.z * w.z + w.w, enthalpy(q) * w.z);
}

// Read w as a small change of q: this is the change of p.
fn pressureChange(q: vec4f, w: vec4f) -> f32 {
  let u = primitive(q).y;
  let v = primitive(q).z;
  return (GAMMA - 1) * (w.w - (u * w.y + v * w.z) + 0.5 * (u * u + v * v) * w.x);
}

fn jacobianX(q: vec4f, w: vec4f) -> vec4f {
  let u = primitive(q).y;
  let v = primitive(q).z;
  let dp = pressureChange(q, w);
  let rhoDu = w.y - u * w.x;
  let specificEnthalpy = enthalpy(q) * specificVolume(q);
  return vec4f(w.y, u * (w.y + rhoDu) + dp, u * w.z + v * rhoDu, u * (w.w + dp) + specificEnthalpy * rhoDu);
}

fn jacobianY(q: vec4f, w: vec4f) -> vec4f {
  let u = primitive(q).y;
  let v = primitive(q).z;
  let dp = pressureChange(q, w);
  let rhoDv = w.z - v * w.x;
  let specificEnthalpy = enthalpy(q) * specificVolume(q);
  return vec4f(w.z, v * w.y + u * rhoDv, v * (w.z + rhoDv) + dp, v * (w.w + dp) + specificEnthalpy * rhoDv);
}

fn soundSpeed(q: vec4f) -> f32 { return sqrt(GAMMA * pressure(q) * specificVolume(q)); }

fn waveSpeed(q: vec4f) -> f32 {
  let w = primitive(q);
  return larger(abs(w.y), abs(w.z)) + soundSpeed(q);
}

fn isPositive(q: vec4f) -> bool { return (density(q) > 0) & (pressure(q) > 0); }

fn source(q: vec4f) -> vec4f {
  return vec4f(0, density(q) * ACCELERATION, dot(q.yz, ACCELERATION));
}
`;
