// A state as one vec4f of deviations. extended.ts defines the same names, and says what they mean.

import { wgsl } from '../wgsl.js';

/** What does not depend on where the lanes count from. */
export const FLOAT_STATE = wgsl`
alias State = vec4f;

fn rounded(q: State) -> vec4f { return q; }
fn plus(q: State, change: vec4f) -> State { return q + change; }
fn halfway(a: State, b: State) -> State { return 0.5 * (a + b); }
fn mirrored(signs: vec4f, q: State) -> State { return signs * q; }
fn conservedState(q: State) -> State { return conserved(q); }

struct Fluxes { f: State, g: State }
fn fluxesOf(q: State) -> Fluxes { return Fluxes(fluxX(q), fluxY(q)); }`;

export const single = (hasBed: boolean): string => wgsl`
${FLOAT_STATE}

fn minus(a: State, b: State) -> vec4f { return a - b; }
fn meanState(sw: State, se: State, nw: State, ne: State) -> State { return 0.25 * ((sw + nw) + (se + ne)); }

#if ${hasBed}
// The depth where lane 0 is zero, and the height from which that lane counts.
fn stillDepth(q: State) -> f32 { return REST.x - q.w; }
fn ground(q: State) -> f32 { return 0; }
fn conserved(q: State) -> State { return vec4f(q.x - q.w, q.yz, 0); }
#else
fn conserved(q: State) -> State { return q; }
#endif
fn massOf(q: State) -> f32 { return REST.x + conserved(q).x; }
fn primitivesOf(q: State) -> State { return primitive(q); }
fn pointOf(q: State) -> vec4f { return q; }
fn meanPoint(sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f) -> vec4f { return meanState(sw, se, nw, ne); }`;
