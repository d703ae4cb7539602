// Wetting and drying. Where the water is thin beside its own variation or ruled by friction, a corner hands over to first-order
// fluxes on its four half edges, with the hydrostatic reconstruction of Chen and Noelle (2017).
//
// The pressure and the bed's step are merged into differences that are exactly zero in a lake with islands.

import { HALF_FACE } from '../../../src/model/friction.js';
import { hasFriction, schemeSpacing } from '../../../src/model/problem.js';
import { sumOfSources } from '../../sources/index.js';
import { float, wgsl } from '../../wgsl.js';
import type { CornerTerm } from '../term.js';

export const drying: CornerTerm = (context) => {
  const isRough = hasFriction(context.problem);
  const { dx, dy } = schemeSpacing(context.problem);
  return {
    hasCellTerms: true,
    members: 'stiffness: f32, braking: f32,',
    load: 'loadFriction',
    afterDissipation: 'blendAtShore',
    code: wgsl`
// The braking is μΔ/λ, where Δ is a cell's length along the flow. The stiffness is μ²/gh.
fn loadFriction(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
#if ${isRough}
  let mu = frictionRate(cell.point, i, row);
  let reach = ${dx === dy ? 'DX' : 'length(vec2f(DX, DY) * cell.point.yz) / larger(length(cell.point.yz), 1e-15)'};
  cell.braking = mu * reach / waveSpeed(cell.point);
  cell.stiffness = mu * (mu / bedWeight(cell.point));
#endif
  return cell;
}

// ψ = clamp(max(2 − min(h) / (span(h) + span(b) + ε), 2·max(μΔ/λ) − 1), 0, 1)
fn dryness(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  let a = vec4f(conserved(sw.q).x, sw.q.www);
  let b = vec4f(conserved(se.q).x, se.q.www);
  let c = vec4f(conserved(nw.q).x, nw.q.www);
  let d = vec4f(conserved(ne.q).x, ne.q.www);
  let least = lesser(lesser(a, c), lesser(b, d));
  let span = greater(greater(a, c), greater(b, d)) - least;
  let thin = ramp(2 - least.x / (span.x + span.y + DRY_DEPTH));
#if ${isRough}
  return larger(thin, ramp(2 * larger(larger(sw.braking, nw.braking), larger(se.braking, ne.braking)) - 1));
#else
  return thin;
#endif
}

// How far a's surface is above b's bed.
fn clearance(a: State, b: State) -> f32 { return a.x + (ground(a) - b.w); }

struct HalfEdge { a: vec4f, b: vec4f, mass: f32 }

// E(a) and E(b) over 2Δy, along x. With the lanes of the momentum swapped it serves y.
fn halfEdge(a: State, b: State, stiffness: f32) -> HalfEdge {
  let h = vec2f(conserved(a).x, conserved(b).x);
  let over = vec2f(clearance(a, b), clearance(b, a));
  let facing = greater(lesser(over.xyxy, h.xyxy), vec4f(0)).xy;
  let ua = pointOf(a).yz;
  let ub = pointOf(b).yz;
  let speed = larger(abs(ua.x) + sqrt(GRAVITY * facing.x), abs(ub.x) + sqrt(GRAVITY * facing.y));
  // The flux without its pressure. It is Rusanov's where χ = 1, and upwind where friction rules.
  let u = vec2f(ua.x, ub.x);
#if ${isRough}
  let chi = 1 / (1 + ${float(HALF_FACE.rough ** 2)} * stiffness);
  let beta = ramp(1 - stiffness - ${float(HALF_FACE.slow)} * larger(abs(u.x), abs(u.y)) / larger(speed, 1e-30));
  let lean = 0.5 * beta * (u.y - u.x);
  let own = facing * (0.5 * chi * u + (1 - chi) * vec2f(larger(u.x + lean, 0), -larger(lean - u.y, 0)));
#else
  const chi = 1.0;
  let own = 0.5 * facing * u;
#endif
  let waves = 0.5 * chi * speed;
  let mass = (own.x + own.y) + waves * (facing.x - facing.y);
  let carried = vec2f(dot(own + waves * vec2f(1, -1) * facing, u), mass * select(ub.y, ua.y, mass > 0));
  let pressure = GRAVITY / 4 * (facing.y - facing.x) * (facing.y + facing.x);
  // How much of the bed's step lies under the deeper water of the other side.
  let cover = greater(lesser(facing.yxyx, h.xyxy) - facing.xyxy, vec4f(0)).xy;
  let fall = GRAVITY * (h * lesser(over.yxyx, vec4f(0)).xy + 0.5 * cover * cover);
  let flux = vec4f(mass, carried, 0);
  return HalfEdge(
    flux - fluxesOf(a).f + vec4f(0, fall.x + pressure, 0, 0),
    flux - fluxesOf(b).f + vec4f(0, fall.y - pressure, 0, 0),
    mass,
  );
}

// T/2 along x, where T is the change of the flux along y from a to b. src/reference/terms/drying.ts says what it is for.
fn halfCrossChange(a: State, b: State) -> vec4f {
  let h = vec2f(conserved(a).x, conserved(b).x);
  let pressure = GRAVITY / 2 * (h.x + h.y) * minus(b, a).x;
  let isDeep = smaller(h.x, h.y) > abs(h.y - h.x) + abs(b.w - a.w) + DRY_DEPTH;
  return select(vec4f(), 0.5 * (fluxesOf(b).g - fluxesOf(a).g + vec4f(0, 0, pressure, 0)), isDeep);
}

fn stiffnessOf(a: Cell, b: Cell, spacing: f32) -> f32 { return spacing * spacing * larger(a.stiffness, b.stiffness); }

fn sourcesOf(cell: Cell) -> vec4f { return DX * DY * (${sumOfSources(context, (name) => `cell.${name}Source`)}); }

fn blendAtShore(given: Parts, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
  var parts = given;
  let psi = dryness(sw, se, nw, ne);
  if (psi > 0) {
    let south = halfEdge(sw.q, se.q, stiffnessOf(sw, se, DX));
    let north = halfEdge(nw.q, ne.q, stiffnessOf(nw, ne, DX));
    let west = halfEdge(sw.q.xzyw, nw.q.xzyw, stiffnessOf(sw, nw, DY));
    let east = halfEdge(se.q.xzyw, ne.q.xzyw, stiffnessOf(se, ne, DY));
    let southern = -DX * halfCrossChange(sw.q, se.q);
    let northern = DX * halfCrossChange(nw.q, ne.q);
    let western = -DY * halfCrossChange(sw.q.xzyw, nw.q.xzyw).xzyw;
    let eastern = DY * halfCrossChange(se.q.xzyw, ne.q.xzyw).xzyw;
    let crossing = vec4f(southern.x, northern.x, western.x, eastern.x) * (0.5 / vec4f(DY, DY, DX, DX));
    let kept = 1 - psi;
    let shore = unlessOnOutflow(vec4f(psi), i, row);
    parts.halfEdges = (1 - shore) * parts.halfEdges + 0.5 * shore * (vec4f(south.mass, north.mass, west.mass, east.mass) + crossing);
    parts.phi *= kept;
    parts.dissipationX *= kept;
    parts.dissipationY *= kept;
    parts.cellTerms.sw = kept * parts.cellTerms.sw + psi * (2 * DY * south.a + 2 * DX * west.a.xzyw - sourcesOf(sw) + (southern + western));
    parts.cellTerms.se = kept * parts.cellTerms.se + psi * (2 * DX * east.a.xzyw - 2 * DY * south.b - sourcesOf(se) + (eastern - southern));
    parts.cellTerms.nw = kept * parts.cellTerms.nw + psi * (2 * DY * north.a - 2 * DX * west.b.xzyw - sourcesOf(nw) + (northern - western));
    parts.cellTerms.ne = kept * parts.cellTerms.ne - psi * (2 * DY * north.b + 2 * DX * east.b.xzyw + sourcesOf(ne) + (northern + eastern));
  }
  return parts;
}`,
  };
};
