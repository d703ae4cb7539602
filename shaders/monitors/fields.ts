// A cell's fields as whole numbers in pairs, whatever precision its state is held in.

import { fieldRecipes, isOnHostOnly } from '../../src/model/observing/derived.js';
import type { DyeRange } from '../../src/model/state.js';
import { carriedDye } from '../dye/carried.js';
import { fieldCode, fieldFunctions } from '../fields.js';
import { pair } from '../precision/double-single.js';
import { stateForm, type ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';
import { STEPS } from './arithmetic.js';

function dyeInPairs(context: ShaderContext, { low, high }: DyeRange): string {
  const valueOf = context.precision === 'extended' ? 'known' : 'whole';
  return wgsl`
${carriedDye(context)}

fn dyeOf(cell: Carried) -> Value {
  let ratio = choice(whole(f32(plain(cell.mass) > 0)), quotient(${valueOf}(cell.amount), ${valueOf}(cell.mass)), whole(0));
  let raised = ${STEPS.max!('ratio', `known(${pair(low)})`, '')};
  return ${STEPS.min!('raised', `known(${pair(high)})`, '')};
}`;
}

const USUAL_LANES = wgsl`
fn conservedLanes(q: Pair4) -> Pair4 { return conservedState(q); }
fn primitiveLanes(q: Pair4) -> Pair4 { return primitivesOf(q); }
fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(pointOf(q)); }`;

/** For a prelude in `extended`, whatever form the run's own state has. */
export function fieldsInPairs(context: ShaderContext): string {
  const { precision } = context;
  return wgsl`
#if ${precision === 'extended'}
fn stateAt(i: i32, j: i32) -> Pair4 { return state[cellIndex(i, j)]; }
#else
fn stateAt(i: i32, j: i32) -> Pair4 { return Pair4(state[cellIndex(i, j)], vec4f()); }
#endif
${context.dyeRange ? dyeInPairs(context, context.dyeRange) : ''}

fn withFirstLane(q: Pair4, first: f32) -> Pair4 { return lanes(Pair(first, 0), lane(q, 1), lane(q, 2), lane(q, 3)); }
fn laneOf(values: Pair4, k: i32) -> Value { return known(lane(values, k)); }
fn riseOf(low: Pair4, high: Pair4, k: i32) -> Value { return known(subtract(lane(high, k), lane(low, k))); }

${stateForm(context).monitored ?? USUAL_LANES}
${fieldFunctions(context, (value) => `Value(${pair(value)}, false)`)}`;
}

/** The `Value` of a field in the cell (i, j), whose state is q, or nothing for one that only the host has. */
export function fieldValue(context: ShaderContext, name: string): string | undefined {
  const recipe = fieldRecipes(context.problem).get(name);
  // `b` has no recipe where there is no bed.
  if (!recipe) return name === 'b' ? 'whole(0)' : undefined;
  if (isOnHostOnly(recipe)) return undefined;
  const field = fieldCode(context, recipe);
  return field.lane === undefined
    ? field.code
    : `known(add(${pair(field.rest)}, lane(${field.code}, ${field.lane})))`;
}
