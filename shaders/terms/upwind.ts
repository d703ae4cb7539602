// What `gf-upwind` changes in `gf`: X = sign(J)·Φ along the grid's one row or column. With K = (J − u)/c, and the signs
// s₋, s₀ and s₊ of u − c, u and u + c:
//
//     sign(J) = s₀ + (s₊ − s₋)/2·K + ((s₊ + s₋)/2 − s₀)·K²

import { equationOf } from '../../src/model/problem.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

export const upwind: CornerTerm = ({ problem }) => {
  const axis = problem.grid.ny === 1 ? 'X' : 'Y';
  return {
    ownDissipation: 'upwindDissipation',
    code: wgsl`
fn signOf(x: f32) -> f32 { return f32(x > 0) - f32(x < 0); }

fn timesK(mean: vec4f, u: f32, w: vec4f) -> vec4f { return (jacobian${axis}(mean, w) - u * w) * (1 / soundSpeed(mean)); }

fn upwindDissipation(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
#if ${equationOf(problem).hasMass === true}
  let u = along${axis}(primitive(given.mean));
  // The momenta cancel exactly at a wall, where a rounded u would let mass through.
  let middle = signOf(along${axis}((rounded(sw.q) + rounded(nw.q)) + (rounded(se.q) + rounded(ne.q))));
#else
  let u = 0.0;
  let middle = 0.0;
#endif
  let slow = signOf(u - soundSpeed(given.mean));
  let fast = signOf(u + soundSpeed(given.mean));
  let phi = unlessOnOutflow(given.phi, i, row);
  let once = timesK(given.mean, u, phi);
  var parts = dissipation(given, sw, se, nw, ne, i, row);
  parts.dissipation${axis} = middle * phi + 0.5 * (fast - slow) * once + (0.5 * (fast + slow) - middle) * timesK(given.mean, u, once);
  return parts;
}`,
  };
};
