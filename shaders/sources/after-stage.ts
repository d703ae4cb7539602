// What the sources do with a stage's result in one cell: the cooling, the check, and the limit on Δt.

import type { Id } from '../../src/model/expressions/graph.js';
import { STALLING_FRICTION } from '../../src/model/friction.js';
import { speedPerRate, stagesOf } from '../../src/model/problem.js';
import { checkedAfterStage, MOMENTS } from '../../src/model/sources/user.js';
import { frictionLength } from '../../src/model/stepping/step-speeds.js';
import type { ShaderContext } from '../prelude.js';
import { float, wgsl } from '../wgsl.js';
import { formulaFunction } from './formulas.js';

/** src/reference/cooling.ts has the formula. */
function cooling(context: ShaderContext, loss: Id): string {
  return wgsl`
${formulaFunction(context, { name: 'coolingRate', type: 'f32', moment: MOMENTS.middle }, [loss], ([value]) => value)}

// Where the loss is not finite, it leaves the state at which that is so.
fn cooled(q: State, i: i32, row: i32, dt: f32) -> State {
  let half = pressure(pointOf(q)) * (0.5 / (GAMMA - 1));
  let loss = coolingRate(q, i, row);
  let trial = min(dt * loss, half);
  let later = coolingRate(plus(q, vec4f(0, 0, 0, -trial)), i, row);
  let z = clamp(1 - later / loss, -1, 1e9);
  let lost = select(trial, min(half, dt * loss * ((2 + z) / (2 + z * (2 + z)))), isBounded(later));
  return plus(q, vec4f(0, 0, 0, -select(0, lost, (half > 0) & (loss != 0) & isBounded(loss))));
}`;
}

/** Defines `cooled(q, i, row, dt)`, `sourcesHold(q, i, row)` and `limitedSpeed(speed, q, i, row)`. */
export function afterStage(context: ShaderContext): string {
  const { problem, stage = 0 } = context;
  const next = stagesOf(problem).at(stage + 1);
  const moment = next?.time ?? MOMENTS.end;
  const { cooling: loss, rate } = (!next && problem.userProgram) || {};
  const checked = checkedAfterStage(problem.userProgram, !next);
  const length = next ? 0 : frictionLength(problem);
  const allBounded = (values: string[]): string => values.map((value) => `isBounded(${value})`).join(' & ');
  return wgsl`
${loss === undefined ? 'fn cooled(q: State, i: i32, row: i32, dt: f32) -> State { return q; }' : cooling(context, loss)}

${checked.length === 0 ? '' : formulaFunction(context, { name: 'formulasHold', type: 'bool', moment }, checked, allBounded)}

fn frictionSpeed(q: State, i: i32, row: i32) -> f32 { return ${length > 0 ? `${float(length)} * frictionRate(pointOf(q), i, row)` : 0}; }

fn sourcesHold(q: State, i: i32, row: i32) -> bool {
  let stalls = ${length > 0 && `frictionSpeed(q, i, row) > ${float(STALLING_FRICTION)} * waveSpeed(pointOf(q))`};
  return !stalls & ${checked.length === 0 || 'formulasHold(q, i, row)'};
}

${rate === undefined ? '' : formulaFunction(context, { name: 'stepRate', type: 'f32', moment }, [rate], ([value]) => value)}

fn limitedSpeed(ofWaves: f32, q: State, i: i32, row: i32) -> f32 {
  let speed = ${length > 0 ? 'larger(ofWaves, frictionSpeed(q, i, row))' : 'ofWaves'};
#if ${rate === undefined}
  return speed;
#else
  let limiting = ${float(speedPerRate(problem))} * stepRate(q, i, row);
  return select(speed, larger(speed, limiting), isBounded(limiting));
#endif
}`;
}
