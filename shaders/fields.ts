// The derived fields on the GPU, for pictures and for monitors. src/model/observing/derived.ts has them on the host.
//
// Pictures work in f32 and monitors in pairs, so each defines these in its own way:
//
//     Value, whole(f32), sum, negated, product, quotient, squareRoot
//     stateAt(i, j) -> State, withFirstLane(q, f32) -> State
//     conservedLanes(q) -> State, primitiveLanes(q) -> State      less their values at rest
//     laneOf(lanes, k) -> Value, riseOf(low, high, k) -> Value
//     soundSpeedOf(q) -> f32, dyeOf(Carried) -> Value
//
// Both also have the `observedWeights` of weights/cells.ts.

import type { FieldRecipe } from '../src/model/observing/derived.js';
import { BED_LANE, deviationCodec } from '../src/model/precision/deviations.js';
import { fieldAtRest, restProperties } from '../src/model/precision/reference.js';
import { equationOf, schemeSpacing } from '../src/model/problem.js';
import type { LayerName } from '../src/model/state.js';
import type { ShaderContext } from './prelude.js';
import { neighbours } from './vorticity.js';
import { wgsl } from './wgsl.js';

/** WGSL for a field of the cell (i, j), whose state is q: a `Value`, or else a `State` whose `lane` is the field less `rest`. */
export type FieldCode =
  | { readonly code: string; readonly lane?: undefined; readonly needsNeighbours?: boolean }
  | { readonly code: string; readonly lane: number; readonly rest: number };

/** `constant` writes a number as a `Value`. */
export function fieldFunctions(
  { problem, reference }: ShaderContext,
  constant: (value: number) => string,
): string {
  const { dx, dy } = schemeSpacing(problem);
  const [x, y] = equationOf(problem).vector ?? [0, 0];
  const atRest = (k: number): string => constant(restProperties(problem, reference).primitives[k]);
  const { gasPressure = 0 } = equationOf(problem);
  return wgsl`
fn sizeOf(a: Value, b: Value) -> Value { return squareRoot(sum(product(a, a), product(b, b))); }
fn speedOf(q: State) -> Value { return sizeOf(laneOf(primitiveLanes(q), ${x}), laneOf(primitiveLanes(q), ${y})); }
#if ${gasPressure > 0}
fn temperatureOf(q: State) -> Value {
  let w = primitiveLanes(q);
  return quotient(sum(${atRest(gasPressure)}, laneOf(w, ${gasPressure})), sum(${atRest(0)}, laneOf(w, 0)));
}
#endif

fn slope(low: State, high: State, k: i32, cells: i32, perCell: Value) -> Value {
  return product(riseOf(primitiveLanes(low), primitiveLanes(high), k), product(whole(select(1.0, 0.5, cells == 2)), perCell));
}

${neighbours(problem, problem.solid ? '!isSolidAt(i, row)' : 'true')}

// Differences of primitive variable k.
fn slopeX(i: i32, j: i32, k: i32) -> Value {
  let has = vec2i(neighboursX(i, band.firstRow + j));
  return slope(stateAt(i - has.x, j), stateAt(i + has.y, j), k, has.x + has.y, ${constant(1 / dx)});
}
fn slopeY(i: i32, j: i32, k: i32) -> Value {
  let has = vec2i(neighboursY(i, band.firstRow + j));
  return slope(stateAt(i, j - has.x), stateAt(i, j + has.y), k, has.x + has.y, ${constant(1 / dy)});
}

fn vorticityAt(i: i32, j: i32) -> Value { return sum(slopeX(i, j, ${y}), negated(slopeY(i, j, ${x}))); }`;
}

/** A layer is bound under its own name. A `delta_` field and a user's statistic are left to the caller. */
export function fieldCode(
  { problem, reference }: ShaderContext,
  recipe: Exclude<FieldRecipe, { kind: 'delta' | 'statistic' }>,
): FieldCode {
  const { origins } = deviationCodec(problem, reference);
  const rest = fieldAtRest(problem, reference, recipe);
  const stored = (name: LayerName): string => `${name}[layerIndex(i, j)]`;
  switch (recipe.kind) {
    case 'conserved':
      return { code: 'conservedLanes(q)', lane: recipe.index, rest };
    case 'primitive':
      return { code: 'primitiveLanes(q)', lane: recipe.index, rest };
    case 'surface':
      return { code: 'primitiveLanes(q)', lane: 0, rest };
    case 'bed':
      return { code: 'q', lane: BED_LANE, rest: origins.bed };
    case 'layer':
      if (recipe.name === 'dye') return { code: `dyeOf(${stored(recipe.name)})` };
      return {
        code: `conservedLanes(withFirstLane(q, ${stored(recipe.name)}))`,
        lane: 0,
        rest: origins.fields[0],
      };
    case 'temperature':
      return { code: 'temperatureOf(q)' };
    case 'speed':
      return { code: 'speedOf(q)' };
    case 'speed-ratio':
      return { code: 'quotient(speedOf(q), whole(soundSpeedOf(q)))' };
    case 'vorticity':
      return { code: 'vorticityAt(i, j)', needsNeighbours: true };
  }
}
