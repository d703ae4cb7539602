// Shallow water in deviations from a lake at rest, q = (η′, hu, hv, b′), so that h = H + η′ − b′.
// The fluxes leave out ½gh²: the schemes merge it with the bed source into g·h·∇η.

import type { Constants } from '../../src/model/equations/equation.js';
import { pair, pair4 } from '../precision/double-single.js';
import { float, wgsl } from '../wgsl.js';

/** What both precisions do in f32, with their own `depth` and `primitive`. */
const AT_A_POINT = wgsl`
fn density(q: vec4f) -> f32 { return depth(q); }
fn bedWeight(q: vec4f) -> f32 { return GRAVITY * depth(q); }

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

fn isPositive(q: vec4f) -> bool { return depth(q) > 0; }`;

/** For points (h, u, v, 0). */
export const AT_A_WHOLE_POINT = wgsl`
fn meanPoint(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
  let volume = (a.x + c.x) + (b.x + d.x);
  return vec4f(0.25 * volume, ((a.x * a.yz + c.x * c.yz) + (b.x * b.yz + d.x * d.yz)) * (1 / volume), 0);
}

fn depth(point: vec4f) -> f32 { return point.x; }
fn primitive(point: vec4f) -> vec4f { return point; }
${AT_A_POINT}`;

/** In plain floats, whether or not land can fall dry. */
export const inFloats = ({ gravity, coriolis }: Constants): string => wgsl`
const GRAVITY = ${float(gravity)};

fn fluxX(q: vec4f) -> vec4f { return vec4f(q.y, q.y * primitive(pointOf(q)).yz, 0); }
fn fluxY(q: vec4f) -> vec4f { return vec4f(q.z, q.z * primitive(pointOf(q)).yz, 0); }
fn source(q: vec4f) -> vec4f { return ${float(coriolis)} * vec4f(0, q.z, -q.y, 0); }`;

export default (constants: Constants): string => wgsl`
fn depth(q: vec4f) -> f32 { return REST.x + (q.x - q.w); }

// (η′, u, v, 0)
fn primitive(q: vec4f) -> vec4f { return vec4f(q.x, q.yz * (1 / depth(q)), 0); }
${inFloats(constants)}
${AT_A_POINT}`;

export const pairs = ({ gravity, coriolis }: Constants): string => wgsl`
const GRAVITY = ${float(gravity)};

fn pairDepth(q: Pair4) -> Pair { return normalise(add(lane(REST, 0), lane(conservedState(q), 0))); }
fn pairBedWeight(q: Pair4) -> Pair { return multiply(${pair(gravity)}, pairDepth(q)); }

fn primitivesOf(q: Pair4) -> Pair4 {
  return lanes(lane(q, 0), divide(lane(q, 1), pairDepth(q)), divide(lane(q, 2), pairDepth(q)), Pair());
}

fn fluxesOf(q: Pair4) -> Fluxes {
  let w = primitivesOf(q);
  let shear = multiply(lane(q, 1), lane(w, 2));
  return Fluxes(
    lanes(lane(q, 1), multiply(lane(q, 1), lane(w, 1)), shear, Pair()),
    lanes(lane(q, 2), shear, multiply(lane(q, 2), lane(w, 2)), Pair()),
  );
}

fn source(q: Pair4) -> Pair4 {
  return multiply4(${pair4([0, coriolis, -coriolis])}, Pair4(q.high.xzyw, q.low.xzyw));
}

fn pointOf(q: Pair4) -> vec4f { return vec4f(pairDepth(q).high, round4(primitivesOf(q)).yz, 0); }
${AT_A_WHOLE_POINT}`;
