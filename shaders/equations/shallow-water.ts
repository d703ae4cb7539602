// Shallow water in deviations from a lake at rest, q = (η′, hu, hv, b′), so that h = H + η′ − b′.
// The fluxes leave out ½gh²: the schemes merge it with the bed source into g·h·∇η.

import type { Constants } from '../../src/model/equations/equation.js';
import { float, wgsl } from '../wgsl.js';

export default ({ gravity, coriolis }: Constants): string => wgsl`
const GRAVITY = ${float(gravity)};
const CORIOLIS = ${float(coriolis)};

fn depth(q: vec4f) -> f32 { return REST.x + (q.x - q.w); }
fn bedWeight(q: vec4f) -> f32 { return GRAVITY * depth(q); }

// (η′, u, v, 0)
fn primitive(q: vec4f) -> vec4f { return vec4f(q.x, q.yz * (1 / depth(q)), 0); }

fn fluxX(q: vec4f) -> vec4f { return vec4f(q.y, q.y * primitive(q).yz, 0); }
fn fluxY(q: vec4f) -> vec4f { return vec4f(q.z, q.z * primitive(q).yz, 0); }

fn jacobianX(q: vec4f, w: vec4f) -> vec4f {
  let u = primitive(q).y;
  let v = primitive(q).z;
  let hDu = w.y - u * w.x;
  return vec4f(w.y, u * (w.y + hDu) + bedWeight(q) * w.x, u * w.z + v * hDu, 0);
}

fn jacobianY(q: vec4f, w: vec4f) -> vec4f {
  return jacobianX(q.xzyw, w.xzyw).xzyw;
}

fn soundSpeed(q: vec4f) -> f32 { return sqrt(bedWeight(q)); }

fn waveSpeed(q: vec4f) -> f32 {
  let w = primitive(q);
  return larger(abs(w.y), abs(w.z)) + soundSpeed(q);
}

fn isPositive(q: vec4f) -> bool { return depth(q) > 0; }

fn source(q: vec4f) -> vec4f { return CORIOLIS * vec4f(0, q.z, -q.y, 0); }
`;
