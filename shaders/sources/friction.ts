// Manning's friction, s = −(0, hu, hv)·min(g·n²·|u|/h^(4/3), 1/Δt). It is a source, so it enters Φ, and a
// river in balance stays as it is.

import { pair } from '../precision/double-single.js';
import type { Source } from '../terms/term.js';
import { wgsl } from '../wgsl.js';

export const friction: Source = (context) => {
  const { parameters, physics, roughness } = context.problem;
  const factor = roughness ? 'Pair(roughnessAt(i, row), 0)' : pair(parameters.gravity * physics.manning ** 2);
  const isInStep = context.stage !== undefined;
  const code = wgsl`
var<private> fastestDecay: f32 = 1e30;

#if ${isInStep}
fn beginFriction() { fastestDecay = 1 / clock.dt; }
#endif

#if ${context.precision === 'extended'}
fn frictionSource(q: State, i: i32, row: i32) -> State {
  let h = pairDepth(q);
  let w = primitivesOf(q);
  let speed = root(add(multiply(lane(w, 1), lane(w, 1)), multiply(lane(w, 2), lane(w, 2))));
  let guess = Pair(opaque(cubeRoot(h.high)), 0);
  let excess = round1(subtract(h, multiply(guess, multiply(guess, guess))));
  let third = Pair(guess.high, excess / (3 * guess.high * guess.high));
  var decay = divide(multiply(${factor}, speed), normalise(multiply(h, third)));
  if (decay.high > fastestDecay) { decay = Pair(fastestDecay, 0); }
  return multiply4(lanes(Pair(), decay, decay, Pair()), scale4(vec4f(-1), q));
}
#else
fn frictionSource(q: State, i: i32, row: i32) -> State {
  let decay = frictionRate(pointOf(q), i, row);
  return vec4f(0, -select(decay, fastestDecay, decay > fastestDecay) * q.yz, 0);
}
#endif`;
  return {
    code,
    begin: isInStep ? 'beginFriction' : undefined,
  };
};
