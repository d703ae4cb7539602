// The values that the sides and the lateral flows of shallow water follow in time, and the start of a step that has either, or ghosts with a rule.

import { SIDES } from '../../src/model/boundaries/kinds.js';
import { MOST_KNOTS } from '../../src/model/boundaries/knots.js';
import { FORESIGHT } from '../../src/model/boundaries/longest-steps.js';
import { feedingPeak, lateralLines, MOST_LATERAL_LINES } from '../../src/model/laterals/lateral.js';
import {
  drivenSides,
  feedingWeight,
  followsDrives,
  recordOf,
  type Problem,
} from '../../src/model/problem.js';
import type { Binding, Kernel } from '../kernel.js';
import { CLOCK, startStep } from '../time-step.js';
import { float, wgsl } from '../wgsl.js';

const MOST_LINES = SIDES.length + MOST_LATERAL_LINES;

/** In 32-bit words. `Drives` has the horizon, then each line's first and last knot, then the knots. */
export const DRIVES_LAYOUT = { spans: 2, knots: 2 + 2 * MOST_LINES, perKnot: 4 } as const;
const DRIVES: Binding = { access: 'read', type: 'Drives' };

/** Defines `valueAt(edge, time)`. A level counts from that of the reference. */
export const DRIVE_VALUES = wgsl`
// With the longest step that may pass over it, in ticks.
struct Knot { time: vec2u, value: f32, longest: f32 }
struct Drives { horizon: vec2u, spans: array<vec2u, ${MOST_LINES}>, knots: array<Knot, ${MOST_KNOTS}> }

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
  const gains = drivenSides(problem).map((side, edge) => {
    const { weight, factor, power } = recordOf(problem, side).drive!.surge;
    const change = `abs(valueAt(${edge}, end) - valueAt(${edge}, start))`;
    return `most = max(most, ${factor} * pow(max(${float(problem.parameters[weight])} * ${change}, 1e-30), ${float(power)}));`;
  });
  const means = drivenSides(problem).flatMap((side, edge) =>
    problem.boundaries[side] === 'discharge'
      ? `clock.discharges[${SIDES.indexOf(side)}] = meanOver(${edge}, clock.lastTime, clock.time);`
      : [],
  );
  const [sides, lines] = [drivenSides(problem).length, lateralLines(problem)];
  const feeding = lines.flatMap((line, n) => {
    const largest = `max(abs(valueAt(${sides + n}, start)), abs(valueAt(${sides + n}, end)))`;
    const factor = Math.cbrt(feedingWeight(problem) * feedingPeak(line));
    return factor > 0 ? `most = max(most, ${float(factor)} * pow(max(${largest}, 1e-30), 1.0 / 3));` : [];
  });
  const code = wgsl`
${startStep(problem, tick)}
#if ${followsDrives(problem)}
${DRIVE_VALUES}

// The most that the wave speed of a ghost or of a cell that is fed may gain between two times.
fn surge(start: vec2u, end: vec2u) -> f32 {
  var most = 0.0;
  ${[...gains, ...feeding].join('\n')}
  return most;
}

// Shortens a step, so that it either stops ahead of a knot or is short enough to pass over it.
fn stepAlong(wanted: f32) -> f32 {
  var ticks = wanted;
  for (var edge = 0; edge < ${sides + lines.length}; edge++) {
    for (var n = knotBefore(edge, clock.time) + 1; n <= drives.spans[edge].y; n++) {
      let knot = drives.knots[n];
      let ahead = fromWords(subtractTicks(knot.time, clock.time));
      if (ahead >= ${float(FORESIGHT)} * ticks || !isAfter(clock.stop, knot.time)) { break; }
      ticks = min(ticks, max(floor(max(knot.longest, ahead - 0.5 * knot.longest)), 1));
    }
  }
  return ticks;
}

// The time after so many ticks, or the stop.
fn timeAfter(ticks: f32) -> vec2u {
  return select(addTicks(clock.time, toWords(ticks)), clock.stop, fromWords(subtractTicks(clock.stop, clock.time)) <= ticks);
}

fn meanOver(edge: i32, start: vec2u, end: vec2u) -> f32 {
  let perTick = 1 / fromWords(subtractTicks(end, start));
  let opening = valueAt(edge, start);
  var last = Knot(start, opening, 0);
  // Of the change, so that a steady value keeps its bits.
  var mean = 0.0;
  for (var n = knotBefore(edge, start) + 1; isAfter(end, last.time); n++) {
    var next = drives.knots[min(n, drives.spans[edge].y)];
    if (n > drives.spans[edge].y || isAfter(next.time, end)) { next = Knot(end, valueAt(edge, end), 0); }
    mean += fromWords(subtractTicks(next.time, last.time)) * perTick * 0.5 * ((last.value - opening) + (next.value - opening));
    last = next;
  }
  return opening + mean;
}
#endif

fn run(invocation: i32) {
  startStep();
  if (clock.running == 0) { return; }
  ${means.join('\n')}
#if ${lines.length > 0}
  for (var n = 0; n < ${lines.length}; n++) { clock.laterals[n] = meanOver(${sides} + n, clock.lastTime, clock.time); }
#endif
}`;
  return {
    label: 'time step',
    workgroupSize: 1,
    bindings: { clock: CLOCK, ...(followsDrives(problem) && { drives: DRIVES }) },
    code,
  };
}
