// What a stage does to one cell: the integrator's update and the state check.

import { stagesOf } from '../../src/model/problem.js';
import { implicitFriction } from '../friction.js';
import { RELIEVED_SPEED } from '../longer-steps.js';
import type { ShaderContext } from '../prelude.js';
import { afterStage } from '../sources/after-stage.js';
import { float, wgsl } from '../wgsl.js';

/** Anything larger counts as not finite, which catches growth before it overflows. */
export const LARGEST_STATE = 2 ** 100;

/** Defines `advanced` and `isSound`, and the functions of `afterStage`. */
export function advance(context: ShaderContext): string {
  const { problem, stage = 0 } = context;
  const { weight } = stagesOf(problem)[stage];
  return wgsl`
const LARGEST_STATE: f32 = ${float(LARGEST_STATE)};

${implicitFriction(context)}

// (1 − weight)·start + weight·(q + Δt·rate)
fn advanced(start: State, q: State, given: vec4f, i: i32, row: i32, dt: f32) -> State {
  let rate = braked(q, given, i, row, dt);
#if ${weight === 1}
  let moved = plus(q, dt * rate);
#elif ${weight === 1 / 2}
  let moved = halfway(start, plus(q, dt * rate));
#else
  // As a change of the start, since two rounded weights would not add up to 1, and the mass would drift.
  let moved = plus(start, ${float(weight)} * (minus(q, start) + dt * rate));
#endif
  return settled(moved);
}

// WGSL may assume NaN away, so this looks at the bits.
fn isBounded(x: f32) -> bool { return (bitcast<i32>(x) & 0x7fffffff) < bitcast<i32>(LARGEST_STATE); }

fn isSound(q: State) -> bool {
  let lanes = rounded(q);
  return isBounded(lanes.x + lanes.y + lanes.z + lanes.w) & isPositive(pointOf(q));
}

${afterStage(context)}
${problem.longerSteps ? RELIEVED_SPEED : ''}`;
}
