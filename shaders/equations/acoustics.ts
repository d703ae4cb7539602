// Linear acoustics in deviations, q = (u, v, p − p₀, unused).

import { wgsl } from '../wgsl.js';

const AT_A_POINT = wgsl`
fn fluxX(q: vec4f) -> vec4f { return vec4f(q.z, 0, q.x, 0); }
fn fluxY(q: vec4f) -> vec4f { return vec4f(0, q.z, q.y, 0); }

fn jacobianX(q: vec4f, w: vec4f) -> vec4f { return fluxX(w); }
fn jacobianY(q: vec4f, w: vec4f) -> vec4f { return fluxY(w); }

fn primitive(q: vec4f) -> vec4f { return q; }
fn soundSpeed(q: vec4f) -> f32 { return 1; }
fn waveSpeed(q: vec4f) -> f32 { return 1; }
fn isPositive(q: vec4f) -> bool { return true; }
`;

export default (): string => AT_A_POINT;

export const pairs = (): string => wgsl`
fn fluxesOf(q: Pair4) -> Fluxes {
  return Fluxes(Pair4(fluxX(q.high), fluxX(q.low)), Pair4(fluxY(q.high), fluxY(q.low)));
}

fn primitivesOf(q: Pair4) -> Pair4 { return q; }
fn pointOf(q: Pair4) -> vec4f { return round4(add4(REST, q)); }
fn meanPoint(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f { return 0.25 * ((a + c) + (b + d)); }
${AT_A_POINT}`;
