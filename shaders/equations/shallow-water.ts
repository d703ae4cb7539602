// Shallow water in deviations from a lake at rest, q = (η′, hu, hv, b′), so that h = H + η′ − b′.
// The fluxes leave out ½gh²: the schemes merge it with the bed source into g·h·∇η.

import { DEEPEST_OVERDRAFT, type Coefficients } from '../../src/model/coefficients.js';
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
const AT_A_WHOLE_POINT = wgsl`
fn meanPoint(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
  let volume = (a.x + c.x) + (b.x + d.x);
  return vec4f(0.25 * volume, ((a.x * a.yz + c.x * c.yz) + (b.x * b.yz + d.x * d.yz)) * (1 / volume), 0);
}

fn depth(point: vec4f) -> f32 { return point.x; }
fn primitive(point: vec4f) -> vec4f { return point; }
${AT_A_POINT}`;

const rotation = (coriolis: number): string =>
  `fn source(q: vec4f) -> vec4f { return ${float(coriolis)} * vec4f(0, q.z, -q.y, 0); }`;

export default ({ gravity, coriolis }: Constants): string => wgsl`
const GRAVITY = ${float(gravity)};

fn depth(q: vec4f) -> f32 { return REST.x + (q.x - q.w); }

// (η′, u, v, 0)
fn primitive(q: vec4f) -> vec4f { return vec4f(q.x, q.yz * (1 / depth(q)), 0); }

fn fluxX(q: vec4f) -> vec4f { return vec4f(q.y, q.y * primitive(q).yz, 0); }
fn fluxY(q: vec4f) -> vec4f { return vec4f(q.z, q.z * primitive(q).yz, 0); }

${rotation(coriolis)}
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

export const drying = ({ gravity, coriolis }: Constants, { dry_depth }: Coefficients): string => wgsl`
const GRAVITY = ${float(gravity)};
const DRY_DEPTH = ${float(dry_depth)};

// h/max(h, ε), which takes the velocity to zero with the depth.
fn wetness(h: f32) -> f32 { return select(1, h * (1 / DRY_DEPTH), h < DRY_DEPTH); }

// The scheme sees max(h, ε). A depth that is still negative is a fault, and stays.
fn pointOf(q: vec4f) -> vec4f {
  let h = conserved(q).x;
  let seen = larger(h, DRY_DEPTH);
  return vec4f(select(seen, h, h < 0), q.yz * (wetness(h) / seen), 0);
}

fn primitivesOf(q: vec4f) -> vec4f { return vec4f(q.x + ground(q), pointOf(q).yzw); }

fn fluxesOf(q: vec4f) -> Fluxes {
  let velocity = pointOf(q).yz;
  return Fluxes(vec4f(q.y, q.y * velocity, 0), vec4f(q.z, q.z * velocity, 0));
}

// After each stage: h ← max(h, 0), and hu ← h·u.
fn settled(q: vec4f) -> vec4f {
  let h = conserved(q).x;
  let isOverdrawn = (h < 0) & (h >= ${float(-DEEPEST_OVERDRAFT * dry_depth)});
  let share = wetness(larger(h, 0));
  return vec4f(select(q.x, -stillDepth(q), isOverdrawn), q.yz * (share * share), q.w);
}

${rotation(coriolis)}
${AT_A_WHOLE_POINT}`;
