// The ghosts of shallow water's sides, as changes from the nearest cell, so that a small wave on deep water keeps its
// digits. src/model/equations/shallow-water-sides.ts is the same in plain f64.

import { normalOf } from '../../../src/model/boundaries/kinds.js';
import type { SideShader } from '../../boundaries/values.js';
import { wgsl } from '../../wgsl.js';

/** Each takes the nearest cell with its outward momentum in lane 1, and gives the ghost in the same way. */
const RULES = wgsl`
fn waterDepth(q: State) -> f32 { return q.x + stillDepth(q); }
fn celerity(h: f32) -> f32 { return sqrt(GRAVITY * larger(h, 0)); }
fn velocityOf(q: State) -> vec2f { return primitive(pointOf(q)).yz; }

// How much faster waves are in a depth of h + rise than in h.
fn celerityGain(h: f32, rise: f32) -> f32 { return GRAVITY * rise / larger(celerity(h + rise) + celerity(h), 1e-30); }

// With d in lane 0, unless that is under the bed.
fn withWater(q: State, d: f32, velocity: vec2f) -> State {
  let ghost = vec4f(max(d, -stillDepth(q)), q.yzw);
  return vec4f(ghost.x, larger(waterDepth(ghost), 0) * velocity, q.w);
}

fn levelGhost(q: State, start: EdgeCell, value: f32) -> State {
  let d = max(value - ground(q), -stillDepth(q));
  let outward = velocityOf(q).x - 2 * celerityGain(waterDepth(q), d - q.x);
  // Water cannot come in faster than its own waves.
  return withWater(q, d, vec2f(max(outward, -celerity(d + stillDepth(q))), velocityOf(q).y));
}

fn dischargeGhost(q: State, start: EdgeCell, value: f32) -> State {
  // A bank is a wall.
  if (start.isWet == 0) { return MIRROR_X * q; }
  let critical = select(cubeRoot(max(value * value / GRAVITY, 1e-30)), 0, value == 0);
  return vec4f(max(q.x, critical - stillDepth(q)), -value, 0, q.w);
}

fn slopeGhost(q: State, start: EdgeCell, value: f32) -> State {
  let h = larger(waterDepth(q), 0);
  let third = cubeRoot(larger(h, 1e-30));
  return vec4f(q.x, h * (third * third) * sqrt(value) / start.manning, q.zw);
}

fn openGhost(q: State, start: EdgeCell, value: f32) -> State {
  let velocity = velocityOf(q);
  if (velocity.x > celerity(waterDepth(q))) { return q; }
  let h0 = larger(waterDepth(start.q), 0);
  let u0 = velocityOf(start.q).x;
  let unmoved = start.q.x - (stillDepth(q) - stillDepth(start.q));
  let inside = celerityGain(h0, q.x - unmoved);
  // No wave comes in over land.
  let incoming = start.isWet * celerityGain(h0, max(value, -h0));
  let gain = max(0.25 * (velocity.x - u0) + 0.5 * inside + incoming, -celerity(h0));
  let outward = 0.5 * (velocity.x + u0) + inside - 2 * incoming;
  return withWater(q, unmoved + gain * (2 * celerity(h0) + gain) * (1 / GRAVITY), vec2f(outward, velocity.y));
}`;

export const waterSides: SideShader = {
  functions: () => RULES,
  ghost({ problem }, side, cell, valueOf) {
    const { axis, sign } = normalOf(side);
    const [outward, lanes] = [`vec4f(1, ${sign}, 1, 1)`, axis === 0 ? 'xyzw' : 'xzyw'];
    const start = `EdgeCell(${outward} * start.q.${lanes}, start.isWet, start.manning)`;
    return `(${outward} * ${problem.boundaries[side]}Ghost(${outward} * ${cell}.${lanes}, ${start}, ${valueOf('value')})).${lanes}`;
  },
};
