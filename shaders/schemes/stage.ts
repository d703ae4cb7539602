// How every scheme ends: the integrator's update, the state check and the wave-speed reduction.

import { dries } from '../../src/model/problem.js';
import { isSecondOrderInTime } from '../../src/model/schemes.js';
import type { Binding } from '../kernel.js';
import { BAND, stateBinding, type ShaderContext } from '../prelude.js';
import { CLOCK, CLOCK_STRUCT, FAULT_STAGE_SHIFT } from '../time-step.js';
import { float, wgsl } from '../wgsl.js';
import type { Tuning } from './strips.js';

/** Anything larger counts as not finite, which catches growth before it overflows. */
export const LARGEST_STATE = 2 ** 100;

export interface SchemeContext extends ShaderContext {
  readonly tuning: Tuning;
}

/** Binds `start`, the state that the step began with, where the corners read it. */
export function startBinding(context: ShaderContext): Record<string, Binding> {
  const readsStart = context.stage === 'corrector' && isSecondOrderInTime(context.problem.scheme);
  return readsStart ? { start: stateBinding(context, 'read') } : {};
}

export function stageBindings(context: ShaderContext): Record<string, Binding> {
  return context.stage === 'in-place'
    ? { band: BAND, clock: CLOCK, state: stateBinding(context, 'read_write') }
    : {
        band: BAND,
        clock: CLOCK,
        state: stateBinding(context, 'read'),
        next: stateBinding(context, 'read_write'),
      };
}

/** Defines `update(i, j, q, rate, dt)` for each cell of a strip, and `report(invocation)` for its end. */
export function stageUpdate(
  { problem, tuning, stage }: SchemeContext,
  start: 'next' | 'start' = 'next',
): string {
  const endsStep = stage !== 'predictor';
  return wgsl`
${CLOCK_STRUCT}

var<private> maxSpeed: f32 = 0;
var<private> fault: u32 = NO_FAULT;

const LARGEST_STATE: f32 = ${float(LARGEST_STATE)};

// WGSL may assume NaN away, so this looks at the bits.
fn isBounded(q: vec4f) -> bool {
  return (bitcast<i32>(q.x + q.y + q.z + q.w) & 0x7fffffff) < bitcast<i32>(LARGEST_STATE);
}

fn update(i: i32, j: i32, q: State, rate: vec4f, dt: f32) {
#if ${problem.grid.nx % tuning.stripWidth !== 0}
  if (i >= NX) { return; }
#endif
  let at = cellIndex(i, j);
#if ${stage === 'corrector'}
  let moved = halfway(${start}[at], plus(q, dt * rate));
#else
  let moved = plus(q, dt * rate);
#endif
  let updated = ${dries(problem) ? 'settled(moved)' : 'moved'};
  ${stage === 'in-place' ? 'state' : 'next'}[at] = updated;

  let point = pointOf(updated);
  let cell = u32(${(stage === 'corrector' ? 1 : 0) << FAULT_STAGE_SHIFT} + (band.firstRow + j) * NX + i);
  fault = min(fault, select(cell, NO_FAULT, isBounded(rounded(updated)) & isPositive(point)));
#if ${endsStep}
  maxSpeed = larger(maxSpeed, waveSpeed(point));
#endif
#if ${endsStep && dries(problem) && problem.bed !== undefined}
  // Thin water on a slope counts with the speed of its fall. src/model/step-speeds.ts says why.
  let drops = updated.w - vec4f(state[at - 1].w, state[at + 1].w, state[at - PITCH].w, state[at + PITCH].w);
  let drop = larger(larger(larger(larger(0, drops.x), drops.y), drops.z), drops.w);
  maxSpeed = larger(maxSpeed, sqrt(GRAVITY * drop) * wetness(conserved(updated).x));
#endif
}

fn report(invocation: i32) {
  if (fault != NO_FAULT) { atomicMin(&clock.fault, fault); }
#if ${endsStep}
  // A driver can merge a workgroup's reports to one slot.
  atomicMax(&clock.maxSpeeds[speedSlot(invocation / ${tuning.workgroupSize})], bitcast<u32>(maxSpeed));
#endif
}`;
}
