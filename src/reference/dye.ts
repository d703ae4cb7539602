// The dye's transport: a limited third-order upwind sweep along each axis.
// It works on the differences between neighbours, so a uniform dye stays uniform to the bit.

import { equationOf } from '../model/problem.js';
import { minmod } from './minmod.js';
import type { Patch, Scalar, Vector } from './patch.js';

/** The dye after one sweep. */
export function sweepDye(patch: Patch, axis: number, dt: number, q: Vector, dye: Scalar): Scalar {
  const { dye_diffusion, dry_depth: epsilon } = patch.problem.physics;
  const [next, spacing] = [patch.strides[axis], [patch.dx, patch.dy][axis]];
  const [rho, momentum] = [q[0], q[equationOf(patch.problem).vector![axis]]];

  const slope = (behind: number, ahead: number, nu: number): number =>
    minmod(2 * behind, ((2 - nu) * ahead + (1 + nu) * behind) / 3, 2 * ahead);
  // No face may take more than half of the lighter cell's dye, as one beside dry land would.
  const conductance = (a: number, b: number): number =>
    Math.min(((dye_diffusion * dt) / spacing ** 2) * (rho[a] + rho[b]), rho[a], rho[b]) / 2;

  return patch.each((own) => {
    const [low, high] = [own - next, own + next];
    const [toLow, toHigh] = [dye[low] - dye[own], dye[high] - dye[own]];
    // Land takes on the dye of the water that is about to flood it.
    if (rho[own] < epsilon)
      return dye[own] + (rho[high] * toHigh + rho[low] * toLow) / (rho[low] + rho[high] + epsilon);

    const courant = ((momentum[own] / rho[own]) * dt) / spacing;
    const [nu, along] = [Math.min(Math.abs(courant), 1), courant > 0 ? next : -next];
    // Differences in the direction of the flow: far → up, up → own and own → down.
    const far = dye[own - along] - dye[own - 2 * along];
    const up = dye[own] - dye[own - along];
    const down = dye[own + along] - dye[own];
    const carried = nu * (up + ((1 - nu) / 2) * (slope(up, down, nu) - slope(far, up, nu)));
    const diffused = (conductance(own, high) * toHigh + conductance(own, low) * toLow) / rho[own];
    return dye[own] + (diffused - carried);
  }, 2 * next);
}
