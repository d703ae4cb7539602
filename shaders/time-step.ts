// The device's clock. An f32 clock would misround every step of a long run, so time is a 64-bit
// count of ticks, kept as (low, high) words.

import { FORESIGHT } from '../src/model/boundaries/longest-steps.js';
import { MOST_LATERAL_LINES } from '../src/model/laterals/lateral.js';
import {
  diffusiveSpeed,
  followsDrives,
  LANDING_SLACK,
  longestStep,
  stepLength,
  type Problem,
} from '../src/model/problem.js';
import { MOMENTS, MOST_SIGNALS } from '../src/model/sources/user.js';
import { retakesSteps, STEP_FACTOR } from '../src/model/stepping/retakes.js';
import type { Binding } from './kernel.js';
import { float, wgsl } from './wgsl.js';

export const REMEMBERED_STEPS = 256;
export const NO_FAULT = 0xffff_ffff;
/** A fault is `stage << FAULT_STAGE_SHIFT | j * NX + i`, so the smallest is the first. */
export const FAULT_STAGE_SHIFT = 28;

/** Invocations report their wave speeds to this many atomics, each in 32 bytes of its own, so that few meet at one. */
const SPEED_SLOTS = { count: 32, words: 8 } as const;

const SIGNAL_WORDS = Object.keys(MOMENTS).length * MOST_SIGNALS;

/** The position of each member of `Clock`, in 32-bit words. */
export const CLOCK_WORD = {
  time: 0,
  stop: 2,
  steps: 4,
  running: 5,
  fault: 7,
  peakSpeed: 8,
  fixedSpeed: 9,
  stepFactor: 13,
  nextStepFactor: 14,
  retakes: 15,
  recentSteps: 20,
  maxSpeeds: 20 + 4 * REMEMBERED_STEPS + SIGNAL_WORDS + MOST_LATERAL_LINES,
} as const;
export const CLOCK_BYTES = 4 * (CLOCK_WORD.maxSpeeds + SPEED_SLOTS.count * SPEED_SLOTS.words);

export const CLOCK: Binding = { access: 'read_write', type: 'Clock' };

/** WGSL for whether the stages have just taken a sound step. */
export const HAS_STEPPED = '(clock.running != 0 && atomicLoad(&clock.fault) == NO_FAULT)';

/** The CPU has its own. */
export const LATERAL_MEAN = 'fn lateralMean(line: i32) -> f32 { return clock.laterals[line]; }';

export const CLOCK_STRUCT = wgsl`
const NO_FAULT = ${NO_FAULT}u;

struct Clock {
  time: vec2u,
  stop: vec2u,
  steps: u32,
  // 0 once the run has reached its stop or a fault: the rest of the batch then does nothing.
  running: u32,
  dt: f32,
  fault: atomic<u32>,
  // The largest speed that a step has started with.
  peakSpeed: f32,
  // That of the fixed ghosts.
  fixedSpeed: f32,
  // What the last step began with, in case it must be taken again.
  lastTime: vec2u,
  lastSpeed: f32,
  stepFactor: f32,
  // A pass that starts a step may read these two, while the clock is being written. The first holds the bits of an f32.
  nextStepFactor: atomic<u32>,
  retakes: atomic<u32>,
  // For each side: the mean of its discharge over the step.
  discharges: vec4f,
  // Δt, the step factor and the retakes so far.
  recentSteps: array<vec3f, ${REMEMBERED_STEPS}>,
  // See sources/signals.ts.
  signals: array<f32, ${SIGNAL_WORDS}>,
  // The mean over the step of each of the lateral flows' lines.
  laterals: array<f32, ${MOST_LATERAL_LINES}>,
  // The bits of non-negative f32, which sort like the numbers.
  maxSpeeds: array<atomic<u32>, ${SPEED_SLOTS.count * SPEED_SLOTS.words}>,
}

fn speedSlot(n: i32) -> i32 { return (n & ${SPEED_SLOTS.count - 1}) * ${SPEED_SLOTS.words}; }

const WORD = 4294967296.0;

fn addTicks(a: vec2u, b: vec2u) -> vec2u {
  let low = a.x + b.x;
  return vec2u(low, a.y + b.y + u32(low < a.x));
}

fn subtractTicks(a: vec2u, b: vec2u) -> vec2u {
  return vec2u(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn isAfter(a: vec2u, b: vec2u) -> bool { return (a.y > b.y) | ((a.y == b.y) & (a.x > b.x)); }

fn fromWords(ticks: vec2u) -> f32 { return f32(ticks.y) * WORD + f32(ticks.x); }

// Exact, since scaling by a power of two only moves the exponent.
fn toWords(ticks: f32) -> vec2u {
  let high = floor(ticks * (1 / WORD));
  return vec2u(u32(ticks - high * WORD), u32(high));
}`;

/**
 * Defines `startStep()`, for one invocation. It picks Δt from the last step's largest wave speed, and lands on the stop
 * time. With time-dependent boundaries or lateral flows it needs `drives`, and the functions in boundaries/drives.ts.
 */
export function startStep(problem: Problem, tick: number): string {
  const diffusive = diffusiveSpeed(problem);
  const longest = Math.min(Math.floor(longestStep(problem) / tick), 1e18);
  return wgsl`
${CLOCK_STRUCT}

fn ticksAt(speed: f32) -> f32 {
#if ${problem.dt === undefined}
  let limiting = speed${diffusive > 0 ? ` + ${float(diffusive)}` : ''};
  return max(floor(clock.stepFactor * min(${float(stepLength(problem) / tick)} / max(limiting, 1e-20), ${float(longest)})), 1);
#else
  return ${float((problem.dt ?? 0) / tick)};
#endif
}

fn startStep() {
#if ${retakesSteps(problem)}
  let stepFactor = clock.stepFactor * ${float(STEP_FACTOR.afterFault)};
  if (atomicLoad(&clock.fault) != NO_FAULT && stepFactor >= ${float(STEP_FACTOR.least)}) {
    // Steps take turns over two copies of the state. So this turn is idle, and the next one starts where the failed step did.
    for (var n = 0; n < ${SPEED_SLOTS.count}; n++) { atomicStore(&clock.maxSpeeds[speedSlot(n)], bitcast<u32>(clock.lastSpeed)); }
    atomicStore(&clock.nextStepFactor, bitcast<u32>(stepFactor));
    atomicStore(&clock.fault, NO_FAULT);
    clock.time = clock.lastTime;
    clock.steps--;
    atomicAdd(&clock.retakes, 1);
    clock.running = 0;
    return;
  }
#endif
  let remaining = subtractTicks(clock.stop, clock.time);
  clock.running = u32(any(remaining != vec2u(0)) && atomicLoad(&clock.fault) == NO_FAULT);
  if (clock.running == 0) { return; }

  var fastest = bitcast<u32>(clock.fixedSpeed);
  for (var n = 0; n < ${SPEED_SLOTS.count}; n++) { fastest = max(fastest, atomicExchange(&clock.maxSpeeds[speedSlot(n)], 0)); }
  let speed = bitcast<f32>(fastest);
  clock.stepFactor = bitcast<f32>(atomicLoad(&clock.nextStepFactor));
  let ticksLeft = fromWords(remaining);
  var ticks = ticksAt(speed);
#if ${followsDrives(problem)}
  ticks = stepAlong(ticks);
  if (isAfter(timeAfter(${float(FORESIGHT)} * ticks), drives.horizon)) {
    // The host must send more of the sides' values first.
    atomicStore(&clock.maxSpeeds[0], fastest);
    clock.running = 0;
    return;
  }
  ticks = min(ticks, ticksAt(surge(clock.time, timeAfter(ticks))));
#endif
  clock.lastTime = clock.time;
  clock.lastSpeed = speed;
  clock.peakSpeed = max(clock.peakSpeed, speed);
  if (ticksLeft <= ticks * ${float(1 + LANDING_SLACK)}) {
    ticks = ticksLeft;
    clock.time = clock.stop;
  } else {
    clock.time = addTicks(clock.time, toWords(ticks));
  }
  clock.dt = ticks * ${float(tick)};
  clock.recentSteps[clock.steps % ${REMEMBERED_STEPS}] = vec3f(clock.dt, clock.stepFactor, f32(atomicLoad(&clock.retakes)));
  clock.steps++;
}`;
}
