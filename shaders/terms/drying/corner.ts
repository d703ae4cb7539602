// Wetting and drying. Where the water is thin beside its own variation, a corner hands over to first-order
// fluxes on its four half edges, with the hydrostatic reconstruction of Chen and Noelle (2017).
//
// The pressure and the bed's step are merged into differences that are exactly zero in a lake with islands.

import { sumOfSources } from '../../sources/index.js';
import { wgsl } from '../../wgsl.js';
import type { CornerTerm } from '../term.js';

export const drying: CornerTerm = (context) => {
  return {
    hasCellTerms: true,
    afterDissipation: 'blendAtShore',
    code: wgsl`
// ψ = clamp(2 − min(h) / (span(h) + span(b) + ε), 0, 1)
fn dryness(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> f32 {
  let a = vec4f(conserved(sw.q).x, sw.q.www);
  let b = vec4f(conserved(se.q).x, se.q.www);
  let c = vec4f(conserved(nw.q).x, nw.q.www);
  let d = vec4f(conserved(ne.q).x, ne.q.www);
  let least = lesser(lesser(a, c), lesser(b, d));
  let span = greater(greater(a, c), greater(b, d)) - least;
  return ramp(2 - least.x / (span.x + span.y + DRY_DEPTH));
}

// How far a's surface is above b's bed.
fn clearance(a: State, b: State) -> f32 { return a.x + (ground(a) - b.w); }

struct HalfEdge { a: vec4f, b: vec4f, mass: f32 }

// E(a) and E(b) over 2Δy, along x. With the lanes of the momentum swapped it serves y.
fn halfEdge(a: State, b: State) -> HalfEdge {
  let h = vec2f(conserved(a).x, conserved(b).x);
  let over = vec2f(clearance(a, b), clearance(b, a));
  let facing = greater(lesser(over.xyxy, h.xyxy), vec4f(0)).xy;
  let ua = pointOf(a).yz;
  let ub = pointOf(b).yz;
  let speed = larger(abs(ua.x) + sqrt(GRAVITY * facing.x), abs(ub.x) + sqrt(GRAVITY * facing.y));
  // Rusanov's flux, without its pressure.
  let carried = 0.5 * (facing.x * (ua.x + speed) * ua + facing.y * (ub.x - speed) * ub);
  let mass = 0.5 * (facing.x * ua.x + facing.y * ub.x + speed * (facing.x - facing.y));
  let pressure = GRAVITY / 4 * (facing.y - facing.x) * (facing.y + facing.x);
  let fall = GRAVITY * h * lesser(over.yxyx, vec4f(0)).xy;
  let flux = vec4f(mass, carried, 0);
  return HalfEdge(
    flux - fluxesOf(a).f + vec4f(0, fall.x + pressure, 0, 0),
    flux - fluxesOf(b).f + vec4f(0, fall.y - pressure, 0, 0),
    mass,
  );
}

fn sourcesOf(cell: Cell) -> vec4f { return DX * DY * (${sumOfSources(context, (name) => `cell.${name}Source`)}); }

fn blendAtShore(given: Parts, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
  var parts = given;
  let psi = dryness(sw, se, nw, ne);
  if (psi > 0) {
    let south = halfEdge(sw.q, se.q);
    let north = halfEdge(nw.q, ne.q);
    let west = halfEdge(sw.q.xzyw, nw.q.xzyw);
    let east = halfEdge(se.q.xzyw, ne.q.xzyw);
    let kept = 1 - psi;
    let shore = unlessOnOutflow(vec4f(psi), i, row);
    parts.halfEdges = (1 - shore) * parts.halfEdges + 0.5 * shore * vec4f(south.mass, north.mass, west.mass, east.mass);
    parts.phi *= kept;
    parts.dissipationX *= kept;
    parts.dissipationY *= kept;
    parts.cellTerms.sw = kept * parts.cellTerms.sw + psi * (2 * DY * south.a + 2 * DX * west.a.xzyw - sourcesOf(sw));
    parts.cellTerms.se = kept * parts.cellTerms.se + psi * (2 * DX * east.a.xzyw - 2 * DY * south.b - sourcesOf(se));
    parts.cellTerms.nw = kept * parts.cellTerms.nw + psi * (2 * DY * north.a - 2 * DX * west.b.xzyw - sourcesOf(nw));
    parts.cellTerms.ne = kept * parts.cellTerms.ne - psi * (2 * DY * north.b + 2 * DX * east.b.xzyw + sourcesOf(ne));
  }
  return parts;
}`,
  };
};
