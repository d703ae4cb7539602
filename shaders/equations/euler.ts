// The Euler equations in deviations from a gas at rest, q = (ρ′, m, n, E′) with m = ρu and n = ρv:
//
//   p′ = (γ − 1)(E′ − ½(mu + nv))      f = (m, mu + p′, mv, (E₀ + p₀ + E′ + p′)u)

import type { Constants } from '../../src/model/equations/equation.js';
import { pair } from '../precision/double-single.js';
import { float, wgsl } from '../wgsl.js';

/** What both precisions do in f32, with their own `density`, `primitive`, `pressure` and `enthalpy`. */
const AT_A_POINT = wgsl`
fn specificVolume(q: vec4f) -> f32 { return 1 / density(q); }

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

fn isPositive(q: vec4f) -> bool { return (density(q) > 0) & (pressure(q) > 0); }`;

export default ({ gamma, accel_x, accel_y }: Constants): string => wgsl`
const GAMMA = ${float(gamma)};
const ACCELERATION = vec2f(${float(accel_x)}, ${float(accel_y)});
const REST_ENTHALPY = REST.w + REST_PRIMITIVE.w;

fn density(q: vec4f) -> f32 { return REST.x + q.x; }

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

fn source(q: vec4f) -> vec4f {
  return vec4f(0, density(q) * ACCELERATION, 0);
}
${AT_A_POINT}`;

export const pairs = ({ gamma, accel_x, accel_y }: Constants): string => wgsl`
const GAMMA = ${float(gamma)};

fn pairDensity(q: Pair4) -> Pair { return normalise(add(lane(REST, 0), lane(q, 0))); }

fn primitivesOf(q: Pair4) -> Pair4 {
  let u = divide(lane(q, 1), pairDensity(q));
  let v = divide(lane(q, 2), pairDensity(q));
  let kinetic = scale(0.5, add(multiply(lane(q, 1), u), multiply(lane(q, 2), v)));
  return lanes(lane(q, 0), u, v, multiply(${pair(gamma - 1)}, subtract(lane(q, 3), kinetic)));
}

fn fluxesOf(q: Pair4) -> Fluxes {
  let w = primitivesOf(q);
  let m = lane(q, 1);
  let n = lane(q, 2);
  let u = lane(w, 1);
  let v = lane(w, 2);
  let p = lane(w, 3);
  let enthalpy = add(add(lane(REST, 3), lane(q, 3)), add(lane(REST_PRIMITIVE, 3), p));
  let shear = multiply(m, v);
  return Fluxes(
    lanes(m, add(multiply(m, u), p), shear, multiply(enthalpy, u)),
    lanes(n, shear, add(multiply(n, v), p), multiply(enthalpy, v)),
  );
}

fn source(q: Pair4) -> Pair4 {
  const AX = ${pair(accel_x)};
  const AY = ${pair(accel_y)};
  return lanes(Pair(), multiply(pairDensity(q), AX), multiply(pairDensity(q), AY), Pair());
}

// (ρ, u, v, p)
fn pointOf(q: Pair4) -> vec4f {
  let w = primitivesOf(q);
  return vec4f(pairDensity(q).high, round4(w).yz, round1(add(lane(REST_PRIMITIVE, 3), lane(w, 3))));
}

// Mixing the four turns their kinetic energy about the mean velocity into heat. No term cancels another.
fn meanPoint(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
  let rho = vec4f(a.x, b.x, c.x, d.x);
  let u = vec4f(a.y, b.y, c.y, d.y);
  let v = vec4f(a.z, b.z, c.z, d.z);
  let mass = (a.x + c.x) + (b.x + d.x);
  let velocity = vec2f(dot(rho, u), dot(rho, v)) * (1 / mass);
  let du = u - velocity.x;
  let dv = v - velocity.y;
  let heat = (GAMMA - 1) / 2 * dot(rho, du * du + dv * dv);
  return vec4f(0.25 * mass, velocity, 0.25 * ((a.w + c.w) + (b.w + d.w) + heat));
}

fn density(point: vec4f) -> f32 { return point.x; }
fn primitive(point: vec4f) -> vec4f { return point; }
fn pressure(point: vec4f) -> f32 { return point.w; }
fn enthalpy(point: vec4f) -> f32 { return GAMMA / (GAMMA - 1) * point.w + 0.5 * point.x * dot(point.yz, point.yz); }
${AT_A_POINT}`;
