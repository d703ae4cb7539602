// A cell's fields as whole numbers in pairs, whatever precision its state is held in.

import { fieldRecipes } from '../../src/model/observing/derived.js';
import { dries } from '../../src/model/problem.js';
import type { DyeRange } from '../../src/model/state.js';
import { carriedDye } from '../dye/carried.js';
import { fieldCode, fieldFunctions } from '../fields.js';
import { pair } from '../precision/double-single.js';
import type { ShaderContext } from '../prelude.js';
import { float, wgsl } from '../wgsl.js';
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

/** For a prelude in `extended`, which has no form for land that falls dry. */
export function fieldsInPairs(context: ShaderContext): string {
  const { problem, precision } = context;
  const { dry_depth } = problem.physics;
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

#if ${dries(problem)}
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

fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(vec4f(max(conservedLanes(q).high.x, ${float(dry_depth)}))); }
#else
fn conservedLanes(q: Pair4) -> Pair4 { return conservedState(q); }
fn primitiveLanes(q: Pair4) -> Pair4 { return primitivesOf(q); }
fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(pointOf(q)); }
#endif
${fieldFunctions(context, (value) => `Value(${pair(value)}, false)`)}`;
}

/** The `Value` of a field in the cell (i, j), whose state is q, or nothing for one that only the host has. */
export function fieldValue(context: ShaderContext, name: string): string | undefined {
  const recipe = fieldRecipes(context.problem).get(name);
  // That leaves `b`, where there is no bed.
  if (!recipe) return 'whole(0)';
  if (recipe.kind === 'delta') return undefined;
  const field = fieldCode(context, recipe);
  return field.lane === undefined
    ? field.code
    : `known(add(${pair(field.rest)}, lane(${field.code}, ${field.lane})))`;
}
