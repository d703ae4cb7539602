// A cell's fields as whole numbers in pairs, whatever precision its state is held in.

import { fieldRecipes } from '../../src/model/observing/derived.js';
import { dries, equationOf, schemeSpacing } from '../../src/model/problem.js';
import { pair } from '../precision/pairs.js';
import type { ShaderContext } from '../prelude.js';
import { float, wgsl } from '../wgsl.js';

/** For a prelude in `extended`. */
export function fieldFunctions({ problem, reference, precision }: ShaderContext): string {
  const { left, bottom } = problem.boundaries;
  const { dx, dy } = schemeSpacing(problem);
  const [x, y] = equationOf(problem).vector ?? [0, 0];
  const level = pair(reference.rest[0] + reference.bed);
  return wgsl`
fn stateAt(i: i32, j: i32) -> Pair4 {
  return ${precision === 'extended' ? 'state[cellIndex(i, j)]' : 'Pair4(state[cellIndex(i, j)], vec4f())'};
}

#if ${dries(problem)}
fn bedOf(q: Pair4) -> Pair { return add(${level}, lane(q, 3)); }
fn surfaceOf(q: Pair4) -> Pair { return add(${level}, add(lane(q, 0), Pair(max(q.high.w, 0), 0))); }

fn wholeState(q: Pair4) -> Pair4 {
  return lanes(normalise(add(lane(q, 0), Pair(max(-q.high.w, 0), 0))), lane(q, 1), lane(q, 2), Pair());
}

fn wholePrimitives(q: Pair4) -> Pair4 {
  let h = lane(wholeState(q), 0);
  var perDischarge = multiply(h, ${pair(problem.physics.dry_depth ** -2)});
  if (h.high > ${float(problem.physics.dry_depth)}) { perDischarge = divide(Pair(1, 0), h); }
  return lanes(h, multiply(lane(q, 1), perDischarge), multiply(lane(q, 2), perDischarge), Pair());
}

fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(vec4f(max(wholeState(q).high.x, ${float(problem.physics.dry_depth)}))); }
#else
fn bedOf(q: Pair4) -> Pair { return add(${pair(reference.bed)}, lane(q, 3)); }
fn surfaceOf(q: Pair4) -> Pair { return add(${level}, lane(q, 0)); }
fn wholeState(q: Pair4) -> Pair4 { return add4(REST, conservedState(q)); }
fn wholePrimitives(q: Pair4) -> Pair4 { return add4(REST_PRIMITIVE, primitivesOf(q)); }
fn soundSpeedOf(q: Pair4) -> f32 { return soundSpeed(pointOf(q)); }
#endif

fn speedOf(q: Pair4) -> Value {
  let u = known(lane(wholePrimitives(q), ${x}));
  let v = known(lane(wholePrimitives(q), ${y}));
  return squareRoot(sum(product(u, u), product(v, v)));
}

// Central differences, one-sided at a side that is not periodic.
fn vorticityAt(i: i32, j: i32) -> Pair {
  let west = select(max(i - 1, 0), i - 1, ${left === 'periodic'});
  let east = select(min(i + 1, NX - 1), i + 1, ${left === 'periodic'});
  let south = select(max(j - 1, -band.firstRow), j - 1, ${bottom === 'periodic'});
  let north = select(min(j + 1, NY - 1 - band.firstRow), j + 1, ${bottom === 'periodic'});
  let dv = subtract(lane(wholePrimitives(stateAt(east, j)), ${y}), lane(wholePrimitives(stateAt(west, j)), ${y}));
  let du = subtract(lane(wholePrimitives(stateAt(i, north)), ${x}), lane(wholePrimitives(stateAt(i, south)), ${x}));
  return subtract(
    scale(select(1.0, 0.5, east - west == 2), multiply(normalise(dv), ${pair(1 / dx)})),
    scale(select(1.0, 0.5, north - south == 2), multiply(normalise(du), ${pair(1 / dy)})),
  );
}`;
}

/** The `Value` of a field in the cell (i, j), whose state is q, or nothing for one that only the host has. */
export function fieldValue({ problem, precision }: ShaderContext, name: string): string | undefined {
  const recipe = fieldRecipes(problem).get(name) ?? { kind: 'bed' };
  switch (recipe.kind) {
    case 'conserved':
      return `known(lane(wholeState(q), ${recipe.index}))`;
    case 'primitive':
      return `known(lane(wholePrimitives(q), ${recipe.index}))`;
    case 'surface':
      return 'known(surfaceOf(q))';
    case 'bed':
      return problem.bed ? 'known(bedOf(q))' : 'whole(0)';
    case 'speed':
      return 'speedOf(q)';
    case 'speed-ratio':
      return 'quotient(speedOf(q), whole(soundSpeedOf(q)))';
    case 'vorticity':
      return 'known(vorticityAt(i, j))';
    case 'layer':
      if (recipe.name === 'dye')
        return `${precision === 'extended' ? 'known' : 'whole'}(dye[layerIndex(i, j)])`;
      return 'known(lane(wholeState(lanes(Pair(h_max[layerIndex(i, j)], 0), Pair(), Pair(), lane(q, 3))), 0))';
    case 'delta':
      return undefined;
  }
}
