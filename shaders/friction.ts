// The rate μ of Manning's friction, which the source, the shoreline and the end of a stage all need.

import { mapIndex } from '../src/model/maps.js';
import { dries, hasFriction } from '../src/model/problem.js';
import type { ShaderContext } from './prelude.js';
import { float, wgsl } from './wgsl.js';

/** Defines `roughnessAt` and `frictionRate`. It needs `mapAt`. */
export function frictionRates({ problem }: ShaderContext): string {
  if (!hasFriction(problem)) return '';
  const { parameters, physics, roughness } = problem;
  return wgsl`
// g·n²
fn roughnessAt(i: i32, row: i32) -> f32 {
#if ${roughness !== undefined}
  let n = mapAt(${mapIndex(problem, 'roughness')}, i, row);
  return GRAVITY * n * n;
#else
  return ${float(parameters.gravity * physics.manning ** 2)};
#endif
}

fn frictionRate(point: vec4f, i: i32, row: i32) -> f32 {
  return roughnessAt(i, row) * length(primitive(point).yz) / (depth(point) * cubeRoot(depth(point)));
}`;
}

/** Defines `braked(q, rate, i, row, dt)`: the rate with which a stage moves q. src/reference/sources/friction.ts has the formula. */
export const implicitFriction = ({ problem }: ShaderContext): string => wgsl`
fn braked(q: State, rate: vec4f, i: i32, row: i32, dt: f32) -> vec4f {
#if ${hasFriction(problem) && dries(problem)}
  let perStep = 1 / dt;
  let freeRate = rate.yz + smaller(frictionRate(pointOf(q), i, row), perStep) * q.yz;
  let free = q.yz + dt * freeRate;
  let h = larger(conserved(q).x + dt * rate.x, DRY_DEPTH);
  let decay = 4 * roughnessAt(i, row) * (length(free) / h) / (h * cubeRoot(h));
  let root = 1 + sqrt(1 + dt * decay);
  // As a loss, so that a weak friction keeps its digits.
  return vec4f(rate.x, freeRate - decay / (root * root) * free, rate.w);
#else
  return rate;
#endif
}`;
