// A state in single precision where land can fall dry: q = (d, hu, hv, b′), with b′ the bed's height over the
// level of a lake at rest. Below that level d counts from the lake's surface, and above it from the ground.
//
// So a lake with islands is all zeros, a wave on deep water keeps its digits, and so does a film on a hillside.
// A dry cell's depth is exactly zero in either place. Points are whole, as in precision/extended.ts.

import { DEEPEST_OVERDRAFT } from '../../../src/model/coefficients.js';
import { constantsOf, type Problem } from '../../../src/model/problem.js';
import { AT_A_WHOLE_POINT, inFloats } from '../../equations/shallow-water.js';
import { pair } from '../../precision/double-single.js';
import type { StateForm } from '../../precision/form.js';
import { FLOAT_STATE } from '../../precision/single.js';
import { float, wgsl } from '../../wgsl.js';

const OPERATIONS = wgsl`
${FLOAT_STATE}

fn stillDepth(q: State) -> f32 { return larger(-q.w, 0); }
fn ground(q: State) -> f32 { return larger(q.w, 0); }
fn conserved(q: State) -> State { return vec4f(q.x + stillDepth(q), q.yz, 0); }

// In lane 0 it is the difference of the surfaces.
fn minus(a: State, b: State) -> vec4f { return (a - b) + vec4f(ground(a) - ground(b), 0, 0, 0); }

fn meanState(sw: State, se: State, nw: State, ne: State) -> State {
  return sw + 0.25 * EVOLVING * (minus(se, sw) + minus(nw, sw) + minus(ne, sw));
}



fn massOf(q: State) -> f32 { return conserved(q).x; }
// Where the lake is mostly there, its depth is summed apart in lane 3, so that a small rise keeps its digits.
fn summand(q: State) -> State { return select(conserved(q), vec4f(q.xyz, stillDepth(q)), q.x > -0.5 * stillDepth(q)); }`;

const equation = ({ physics: { dry_depth }, bed }: Problem): string => wgsl`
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

// After each stage: h ← max(h, 0), and hu ← h·u.
fn settled(q: vec4f) -> vec4f {
  let h = conserved(q).x;
  let isOverdrawn = (h < 0) & (h >= ${float(-DEEPEST_OVERDRAFT * dry_depth)});
  let share = wetness(larger(h, 0));
  return vec4f(select(q.x, -stillDepth(q), isOverdrawn), q.yz * (share * share), q.w);
}

// Thin water on a slope counts with the speed of its fall. src/model/stepping/step-speeds.ts says why.
fn stepSpeed(q: State, west: State, east: State, south: State, north: State) -> f32 {
#if ${bed !== undefined}
  let drops = q.w - vec4f(west.w, east.w, south.w, north.w);
  let drop = larger(larger(larger(larger(0, drops.x), drops.y), drops.z), drops.w);
  return larger(waveSpeed(pointOf(q)), sqrt(GRAVITY * drop) * wetness(conserved(q).x));
#else
  return waveSpeed(pointOf(q));
#endif
}

${AT_A_WHOLE_POINT}`;

const monitored = ({ physics: { dry_depth } }: Problem): string => wgsl`
fn conservedLanes(q: Pair4) -> Pair4 {
  return lanes(normalise(add(lane(q, 0), Pair(max(-q.high.w, 0), 0))), lane(q, 1), lane(q, 2), Pair());
}

fn primitiveLanes(q: Pair4) -> Pair4 {
  let h = lane(conservedLanes(q), 0);
  var perDischarge = multiply(h, ${pair(dry_depth ** -2)});
  if (h.high > ${float(dry_depth)}) { perDischarge = divide(Pair(1, 0), h); }
  let surface = add(lane(q, 0), Pair(max(q.high.w, 0), 0));
  return lanes(surface, multiply(lane(q, 1), perDischarge), multiply(lane(q, 2), perDischarge), Pair());
}

fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(vec4f(max(conservedLanes(q).high.x, ${float(dry_depth)}))); }`;

export function shoreForm(problem: Problem): StateForm {
  return {
    code: OPERATIONS + inFloats(constantsOf(problem)) + equation(problem),
    monitored: monitored(problem),
  };
}
