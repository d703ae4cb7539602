// How every scheme's kernel ends: it stores the new state, and reports the first fault and the largest wave speed.

import { stagesOf } from '../../src/model/problem.js';
import { isSecondOrderInTime } from '../../src/model/schemes.js';
import { retakesSteps, STEP_FACTOR } from '../../src/model/stepping/retakes.js';
import type { Route } from '../../src/model/stepping/routes.js';
import { findsSpeed, speedReadsNeighbours } from '../../src/model/stepping/step-speeds.js';
import { bindingsOf, type BufferName } from '../bindings.js';
import type { Kernel } from '../kernel.js';
import { relieved } from '../longer-steps.js';
import type { ShaderContext } from '../prelude.js';
import { CLOCK_STRUCT, FAULT_STAGE_SHIFT } from '../time-step.js';
import { solidMap } from '../weights/cells.js';
import { nearValues } from '../weights/near-table.js';
import { float, wgsl } from '../wgsl.js';
import { advance } from './advance.js';
import type { Tuning } from './strips.js';

export interface SchemeContext extends ShaderContext {
  readonly tuning: Tuning;
}

export interface StageContext extends SchemeContext {
  readonly stage: number;
  readonly route: Route;
}

/** Whether the corners read `start`, the state that the step began with. */
export const readsStart = ({ problem, stage }: ShaderContext): boolean =>
  stage === 1 && isSecondOrderInTime(problem.scheme);

/** A copy is bound once, under the first name that fits it. */
function nameOf({ from, to }: Route, copy: number): BufferName {
  return copy === from ? 'state' : copy === to ? 'next' : 'start';
}

export function stageBindings(
  context: StageContext,
  read: BufferName[],
  written: BufferName[] = [],
): Kernel['bindings'] {
  const { route } = context;
  return bindingsOf(
    context,
    ['state', nameOf(route, route.start), 'maps', ...read],
    ['clock', nameOf(route, route.to), ...written],
  );
}

/** Defines `isIdle()`, `update(i, j, q, rate, dt)` for each cell of a strip, and `report(invocation)` for its end. */
export function stageUpdate(context: StageContext): string {
  const { problem, tuning, stage, route } = context;
  const endsStep = stage === stagesOf(problem).length - 1;
  // The bed is in every copy, but to read one that other invocations write would be a data race.
  const unwritten = nameOf(route, route.from === route.to ? route.start : route.from);
  const neighbours = ['- 1', '+ 1', '- PITCH', '+ PITCH'].map((offset) =>
    speedReadsNeighbours(problem) ? `${unwritten}[at ${offset}]` : 'updated',
  );
  return wgsl`
${CLOCK_STRUCT}
${advance(context)}

var<private> maxSpeed: f32 = 0;
var<private> fault: u32 = NO_FAULT;

fn isIdle() -> bool {
#if ${stage > 1 || (stage > 0 && (!endsStep || route.to === route.from))}
  // It could overwrite the state in which an earlier stage found a fault, before the host has read that.
  if (atomicLoad(&clock.fault) < ${stage << FAULT_STAGE_SHIFT}) { return true; }
#endif
  return clock.running == 0;
}

fn update(i: i32, j: i32, q: State, rate: vec4f, dt: f32) {
#if ${problem.grid.nx % tuning.stripWidth !== 0}
  if (i >= NX) { return; }
#endif
  let at = cellIndex(i, j);
  let row = band.firstRow + j;
  var own = rate;
#if ${problem.solid !== undefined}
  let entry = i32(${solidMap(context, 'zone')}) - 1;
  if (entry >= 0) { own = ${nearValues(context, 'rate')}; }
  let isSolid = entry < -1;
#else
  const isSolid = false;
#endif
  let moved = cooled(advanced(${stage === 0 ? 'q' : `${nameOf(route, route.start)}[at]`}, q, own, i, row, dt), i, row, dt);
  let updated = ${problem.solid ? 'select(moved, q, isSolid)' : 'moved'};
  ${nameOf(route, route.to)}[at] = updated;

  let cell = u32(${stage << FAULT_STAGE_SHIFT} + row * NX + i);
  fault = min(fault, select(cell, NO_FAULT, isSolid | (isSound(updated) & sourcesHold(updated, i, row))));
#if ${findsSpeed(problem, stage)}
  let lambda = limitedSpeed(stepSpeed(updated, ${neighbours.join(', ')}), updated, i, row);
  let speed = ${relieved(problem, 'lambda', 'updated', (di, dj) => `${nameOf(route, route.start)}[at + (${di}) + (${dj}) * PITCH]`)};
  maxSpeed = larger(maxSpeed, select(speed, 0, isSolid));
#endif
}

fn report(invocation: i32) {
#if ${endsStep && retakesSteps(problem)}
  if (invocation == 0) { atomicStore(&clock.nextStepFactor, bitcast<u32>(min(1, clock.stepFactor * ${float(STEP_FACTOR.afterStep)}))); }
#endif
  if (fault != NO_FAULT) { atomicMin(&clock.fault, fault); }
#if ${findsSpeed(problem, stage)}
  atomicMax(&clock.maxSpeeds[speedSlot(workgroupIndex)], bitcast<u32>(maxSpeed));
#endif
}`;
}
