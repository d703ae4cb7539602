// The ghosts of the time-dependent boundaries, as changes from the nearest cell, so that a small wave on
// deep water keeps its digits. src/reference/boundaries/time-dependent.ts is the same in plain f64.

import type { Problem } from '../../src/model/problem.js';
import {
  isTimeDependent,
  normalOf,
  SIDES,
  type TimeDependentKind,
  type Side,
} from '../../src/model/boundaries/kinds.js';
import { SURGE } from '../../src/model/boundaries/time-dependent.js';
import { MOST_KNOTS } from '../../src/model/boundaries/knots.js';
import type { Binding, Kernel } from '../kernel.js';
import { CLOCK, startStep } from '../time-step.js';
import { float, wgsl } from '../wgsl.js';

/** In 32-bit words. `Drives` has the horizon, then each edge's first and last knot, then the knots. */
export const DRIVES_LAYOUT = { spans: 2, knots: 10, perKnot: 4 } as const;
/** A cell's state at t = 0, and whether it is wet then. */
export const FLOATS_PER_EDGE_CELL = 8;

export const DRIVE_BINDINGS: Record<string, Binding> = {
  drives: { access: 'read', type: 'Drives' },
  edges: { access: 'read', type: 'array<EdgeCell>' },
};

const timeDependentSidesOf = ({ boundaries }: Problem): Side[] =>
  SIDES.filter((side) => isTimeDependent(boundaries[side]));

/** Defines `valueAt(edge, time)`. A level counts from that of the reference. */
const VALUES = wgsl`
struct Knot { time: vec2u, value: f32 }
struct Drives { horizon: vec2u, spans: array<vec2u, 4>, knots: array<Knot, ${MOST_KNOTS}> }

// The last knot that is not after the time, or the first.
fn knotBefore(edge: i32, time: vec2u) -> u32 {
  var low = drives.spans[edge].x;
  var high = drives.spans[edge].y + 1;
  while (high - low > 1) {
    let middle = (low + high) / 2;
    if (isAfter(drives.knots[middle].time, time)) { high = middle; } else { low = middle; }
  }
  return low;
}

fn valueAt(edge: i32, time: vec2u) -> f32 {
  let low = knotBefore(edge, time);
  let before = drives.knots[low];
  if (low == drives.spans[edge].y || isAfter(before.time, time)) { return before.value; }
  let after = drives.knots[low + 1];
  let share = fromWords(subtractTicks(time, before.time)) / fromWords(subtractTicks(after.time, before.time));
  return before.value + share * (after.value - before.value);
}`;

/** Starts a step. That must wait for the ghosts' wave speeds, so here it is a dispatch of its own. */
export function startKernel(problem: Problem, tick: number): Kernel {
  const gains = timeDependentSidesOf(problem).map((side, edge) => {
    const { factor, power } = SURGE[problem.boundaries[side] as TimeDependentKind];
    const change = `abs(valueAt(${edge}, end) - valueAt(${edge}, start))`;
    return `most = max(most, ${factor} * pow(max(${float(problem.parameters.gravity)} * ${change}, 1e-30), ${float(power)}));`;
  });
  const means = timeDependentSidesOf(problem).flatMap((side, edge) =>
    problem.boundaries[side] === 'discharge'
      ? `clock.discharges[${SIDES.indexOf(side)}] = meanOver(${edge}, clock.lastTime, clock.time);`
      : [],
  );
  const code = wgsl`
${startStep(problem, tick)}
${VALUES}

// The most that a ghost's wave speed may gain between two times.
fn surge(start: vec2u, end: vec2u) -> f32 {
  var most = 0.0;
  ${gains.join('\n')}
  return most;
}

fn meanOver(edge: i32, start: vec2u, end: vec2u) -> f32 {
  let perTick = 1 / fromWords(subtractTicks(end, start));
  let opening = valueAt(edge, start);
  var last = Knot(start, opening);
  // Of the change, so that a steady value keeps its bits.
  var mean = 0.0;
  for (var n = knotBefore(edge, start) + 1; isAfter(end, last.time); n++) {
    var next = drives.knots[min(n, drives.spans[edge].y)];
    if (n > drives.spans[edge].y || isAfter(next.time, end)) { next = Knot(end, valueAt(edge, end)); }
    mean += fromWords(subtractTicks(next.time, last.time)) * perTick * 0.5 * ((last.value - opening) + (next.value - opening));
    last = next;
  }
  return opening + mean;
}

fn run(invocation: i32) {
  startStep();
  if (clock.running == 0) { return; }
  ${means.join('\n')}
}`;
  return {
    label: 'time step',
    workgroupSize: 1,
    bindings: { clock: CLOCK, drives: DRIVE_BINDINGS.drives },
    code,
  };
}

/** Each takes the nearest cell with its outward momentum in lane 1, and gives the ghost in the same way. */
export const timeDependentGhostRules = ({ physics }: Problem): string => wgsl`
struct EdgeCell { q: State, isWet: f32 }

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

#if ${physics.manning > 0}
fn slopeGhost(q: State, start: EdgeCell, value: f32) -> State {
  let h = larger(waterDepth(q), 0);
  let third = cubeRoot(larger(h, 1e-30));
  return vec4f(q.x, h * (third * third) * sqrt(value) * ${float(1 / physics.manning)}, q.zw);
}
#endif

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

/** The WGSL for the ghost behind a time-dependent boundary, from that for the nearest cell's `State`, its `EdgeCell` and the side's value. */
export function ghostBehind(
  { boundaries }: Problem,
  side: Side,
  nearest: string,
  start: string,
  value: string,
): string {
  const { axis, sign } = normalOf(side);
  const [outward, lanes] = [`vec4f(1, ${sign}, 1, 1)`, axis === 0 ? 'xyzw' : 'xzyw'];
  const turnedStart = `EdgeCell(${outward} * ${start}.q.${lanes}, ${start}.isWet)`;
  return `(${outward} * ${boundaries[side]}Ghost(${outward} * ${nearest}.${lanes}, ${turnedStart}, ${value})).${lanes}`;
}

/**
 * Defines `timeDependentGhost(q, i, row)`, which turns the source `q` of a ghost into that ghost, but for the signs of walls.
 * `time` is the WGSL for when.
 */
export function timeDependentGhosts(problem: Problem, time: string): string {
  const isBehind = (side: Side): string =>
    ({ left: '(i < 0)', right: '(i >= NX)', bottom: '(row < 0)', top: '(row >= NY)' })[side];
  let firstCell = 0;
  const sides = timeDependentSidesOf(problem).map((side, edge) => {
    const { axis } = normalOf(side);
    const along = axis === 0 ? 'clamp(sourceRow(row), 0, NY - 1)' : 'clamp(sourceColumn(i), 0, NX - 1)';
    const first = firstCell;
    firstCell += axis === 0 ? problem.grid.ny : problem.grid.nx;
    return wgsl`
  if ${isBehind(side)} {
    let start = edges[${first} + ${along}];
    ghost = ${ghostBehind(problem, side, 'ghost', 'start', `valueAt(${edge}, ${time})`)};
  }`;
  });
  return wgsl`
${VALUES}
${timeDependentGhostRules(problem)}

fn isBehindTimeDependentBoundary(i: i32, row: i32) -> bool { return ${timeDependentSidesOf(problem).map(isBehind).join(' | ')}; }

fn timeDependentGhost(q: State, i: i32, row: i32) -> State {
  var ghost = q;
  ${sides.join('')}
  return ghost;
}`;
}
