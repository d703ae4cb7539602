// Linear acoustics in deviations, q = (u, v, p − p₀, unused).

import { wgsl } from '../wgsl.js';

export default (): string => wgsl`
fn fluxX(q: vec4f) -> vec4f { return vec4f(q.z, 0, q.x, 0); }
fn fluxY(q: vec4f) -> vec4f { return vec4f(0, q.z, q.y, 0); }

fn jacobianX(q: vec4f, w: vec4f) -> vec4f { return fluxX(w); }
fn jacobianY(q: vec4f, w: vec4f) -> vec4f { return fluxY(w); }

fn primitive(q: vec4f) -> vec4f { return q; }
fn soundSpeed(q: vec4f) -> f32 { return 1; }
fn waveSpeed(q: vec4f) -> f32 { return 1; }
fn isPositive(q: vec4f) -> bool { return true; }
`;
