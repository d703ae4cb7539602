// Viscosity and conduction in a gas: X += 2Δy·F and Y += 2Δx·G, where F and G hold the stress
// ρν·(∇u + ∇uᵀ − ⅔(∇·u)·I), its work, and ρχ·∇(p/ρ), with the gradients from the corner's four cells.
// ρ is their harmonic mean, so that no cell sees more diffusion than Δt allows for. Those gradients miss the
// checkerboard, so each cell also gets a term of the mixed difference across the corner.

import { float, wgsl } from '../wgsl.js';
import { RELATIVE_TEMPERATURE } from './temperature.js';
import type { CornerTerm } from './term.js';

export const viscosity: CornerTerm = ({ problem: { physics }, precision }) => ({
  hasCellTerms: true,
  members: 'diffused: State,',
  load: 'loadDiffused',
  afterDissipation: 'addViscosity',
  code: wgsl`
// (·, u, v, p/ρ), less a constant.
fn diffusedOf(q: State) -> State {
  let w = primitivesOf(q);
#if ${precision === 'extended'}
  return lanes(Pair(), lane(w, 1), lane(w, 2), ${RELATIVE_TEMPERATURE[precision]});
#else
  return vec4f(0, w.yz, ${RELATIVE_TEMPERATURE[precision]});
#endif
}

fn loadDiffused(given: Cell, i: i32, row: i32) -> Cell {
  var cell = given;
  cell.diffused = diffusedOf(cell.q);
  return cell;
}

fn addViscosity(given: Parts, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
  var parts = given;
  const NU = ${float(physics.viscosity)};
  const CHI = ${float(physics.conduction)};
  let slopeX = (minus(se.diffused, sw.diffused) + minus(ne.diffused, nw.diffused)) * (0.5 / DX);
  let slopeY = (minus(nw.diffused, sw.diffused) + minus(ne.diffused, se.diffused)) * (0.5 / DY);
  // The stress over ρ.
  let bulk = 2.0 / 3 * (slopeX.y + slopeY.z);
  let xy = NU * (slopeY.y + slopeX.z);
  let onX = vec2f(NU * (2 * slopeX.y - bulk), xy);
  let onY = vec2f(xy, NU * (2 * slopeY.z - bulk));
  let velocity = primitive(parts.mean).yz;
  let volumes = (specificVolume(sw.point) + specificVolume(nw.point)) + (specificVolume(se.point) + specificVolume(ne.point));
  let rho = unlessOnOutflow(vec4f(4 / volumes), i, row).x;
  parts.dissipationX += vec4f(0, 2 * DY * rho * vec3f(onX, dot(velocity, onX) + CHI * slopeX.w));
  parts.dissipationY += vec4f(0, 2 * DX * rho * vec3f(onY, dot(velocity, onY) + CHI * slopeY.w));

  let mixed = 0.5 * (minus(ne.diffused, nw.diffused) - minus(se.diffused, sw.diffused));
  let damping = vec4f(0, rho * vec3f(NU * mixed.yz, NU * dot(velocity, mixed.yz) + CHI * mixed.w));
  parts.cellTerms.sw += damping;
  parts.cellTerms.se -= damping;
  parts.cellTerms.nw -= damping;
  parts.cellTerms.ne += damping;
  return parts;
}`,
});
