// A state as pairs of f32. Only the state, the fluxes, the sources and Φ need them: all that follows is
// linear in Φ, so f32 is enough for it.
//
// That f32 work takes a "point": the primitive variables themselves, rounded from the pairs. A deviation
// would not do, since gas that is far colder than the reference has no digit of its pressure left in one.

import { wgsl } from '../wgsl.js';
import { PAIR_ARITHMETIC } from './double-single.js';

export const extended = (hasBed: boolean): string => wgsl`
${PAIR_ARITHMETIC}

alias State = Pair4;

fn rounded(q: State) -> vec4f { return round4(q); }

// a − b, to f32's accuracy however close they are.
fn minus(a: State, b: State) -> vec4f { return opaque4(a.high - b.high) + opaque4(a.low - b.low); }

fn plus(q: State, change: vec4f) -> State { return normalise4(add4(q, Pair4(opaque4(change), vec4f()))); }
fn halfway(a: State, b: State) -> State { return scale4(vec4f(0.5), normalise4(add4(a, b))); }
fn mirrored(signs: vec4f, q: State) -> State { return scale4(signs, q); }

// Good to f32's accuracy in the differences of the four, which is what minus needs.
fn meanState(sw: State, se: State, nw: State, ne: State) -> State {
  return Pair4(sw.high, sw.low + 0.25 * (minus(se, sw) + minus(nw, sw) + minus(ne, sw)));
}

#if ${hasBed}
fn conservedState(q: State) -> State { return lanes(subtract(lane(q, 0), lane(q, 3)), lane(q, 1), lane(q, 2), Pair()); }
#else
fn conservedState(q: State) -> State { return q; }
#endif
fn massOf(q: State) -> Pair { return normalise(add(lane(REST, 0), lane(conservedState(q), 0))); }

struct Fluxes { f: State, g: State }`;
