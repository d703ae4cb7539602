// A state in single precision where land can fall dry: q = (d, hu, hv, b′), with b′ the bed's height over the
// level of a lake at rest. Below that level d counts from the lake's surface, and above it from the ground.
//
// So a lake with islands is all zeros, a wave on deep water keeps its digits, and so does a film on a hillside.
// A dry cell's depth is exactly zero in either place. Points are whole, as in extended.ts.

import { wgsl } from '../wgsl.js';

export const SHORE = wgsl`
alias State = vec4f;

fn stillDepth(q: State) -> f32 { return larger(-q.w, 0); }
fn ground(q: State) -> f32 { return larger(q.w, 0); }
fn conserved(q: State) -> State { return vec4f(q.x + stillDepth(q), q.yz, 0); }

fn rounded(q: State) -> vec4f { return q; }
// In lane 0 it is the difference of the surfaces.
fn minus(a: State, b: State) -> vec4f { return (a - b) + vec4f(ground(a) - ground(b), 0, 0, 0); }
fn plus(q: State, change: vec4f) -> State { return q + change; }
fn halfway(a: State, b: State) -> State { return 0.5 * (a + b); }
fn mirrored(signs: vec4f, q: State) -> State { return signs * q; }

fn meanState(sw: State, se: State, nw: State, ne: State) -> State {
  return sw + 0.25 * EVOLVING * (minus(se, sw) + minus(nw, sw) + minus(ne, sw));
}

fn conservedState(q: State) -> State { return conserved(q); }

struct Fluxes { f: State, g: State }`;
