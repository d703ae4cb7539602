// The dye's transport: s = ρ·dye moves with the mass that moved ρ, in a limited fifth-order sweep along each axis.

import type { Step } from '../loop/batch.js';
import { cellIndex } from '../model/block.js';
import { sidesWith, sideValuesAt } from '../model/boundaries/values.js';
import { dyeOf } from '../model/dye.js';
import { clamp } from '../model/grid.js';
import { MOMENTS } from '../model/sources/user.js';
import type { DyeRange } from '../model/state.js';
import { ghostsBehind } from './boundaries/behind.js';
import { minmod } from './minmod.js';
import type { Patch, Scalar, Vector } from './patch.js';
import type { Faces } from './schemes/scheme.js';

const bend = (a: number, b: number): number => minmod(4 * a - b, 4 * b - a, a, b);
const toRangeOf = (x: number, a: number, b: number): number => clamp(x, Math.min(0, a, b), Math.max(0, a, b));

/** The dye at a face, less that of its upwind cell. ν of that cell's mass goes through this face, and `leaving` through both. */
function excessAtFace(
  [far, back, own, down, beyond]: number[],
  nu: number,
  leaving: number,
  { low, high }: DyeRange,
): number {
  const [A, B, C] = [far - 2 * back + own, back - 2 * own + down, own - 2 * down + beyond];
  const room = (1 - leaving) / leaving;
  let x =
    ((1 - nu) / 2) * (down - own) +
    (1 - nu * nu) * (-B / 6 - ((2 - nu) / 24) * (C - B) + ((4 - nu * nu) / 120) * (C - 2 * B + A));
  // The limits of Suresh and Huynh (1997), which spare smooth peaks, and then the dye's own bounds.
  x = toRangeOf(x, down - own, (down - own - bend(B, C)) / 2);
  x = toRangeOf(x, Math.min(room, 4) * (own - back), (own - back) / 2 + (4 / 3) * bend(B, A));
  return clamp(x, Math.max(low - own, room * (own - high)), Math.min(high - own, room * (own - low)));
}

/** A cell that is nearly dry takes the dye of the water in the nine around it, or dry land would stain a flood. */
function dyeIn(patch: Patch, [s, rho]: Vector, range: DyeRange): Scalar {
  const [{ pitch }, epsilon] = [patch.block, patch.problem.physics.dry_depth];
  const nine = [-pitch, 0, pitch].flatMap((row) => [row - 1, row, row + 1]);
  return patch.each((at) => {
    if (epsilon === 0 || rho[at] >= epsilon) return dyeOf(s[at], rho[at], range);
    let [amount, mass] = [0, 0];
    for (const offset of nine)
      if (rho[at + offset] > 0) [amount, mass] = [amount + s[at + offset], mass + rho[at + offset]];
    return dyeOf(amount, mass, range);
  });
}

/** Behind a side that gives the dye, the ghosts have it. */
function withIncomingDye(patch: Patch, dye: Scalar, range: DyeRange, time: number): Scalar {
  const { problem, block } = patch;
  for (const side of sidesWith(problem, 'dye')) {
    for (const { at, place } of ghostsBehind(patch, side, block.depth)) {
      const { dye: given, where } = sideValuesAt(problem, side, place, time);
      if (where !== 0) dye[at] = clamp(given!, range.low, range.high);
    }
  }
  return dye;
}

/** M, at each cell's low face. Behind the last side that is the last cell's high face, and so on. */
function movedMass(patch: Patch, axis: number, dt: number, fluxes: Faces): Scalar {
  const { block, problem } = patch;
  const [next, spacing] = [patch.strides[axis], [patch.dx, patch.dy][axis]];
  const moved = patch.zeros();
  for (let j = block.first - 1; j <= block.end + 1; j++) {
    for (let i = -1; i <= problem.grid.nx + 1; i++) {
      const [at, isPast] = [cellIndex(block, i, j), axis === 0 ? i >= problem.grid.nx : j >= problem.grid.ny];
      moved[at] = ((isPast ? fluxes[2 * axis + 1][at - next] : fluxes[2 * axis][at]) * dt) / spacing;
    }
  }
  return moved;
}

/** ds/dt and dρ/dt from the corners on a solid. What leaves a cell has its dye, and what arrives the mean of all that leaves. */
export function exchangedAtSolids(
  patch: Patch,
  givenUp: Scalar[],
  carried: Vector,
  range: DyeRange,
  time: number,
): Vector {
  const dye = withIncomingDye(patch, dyeIn(patch, carried, range), range, time);
  const amounts = givenUp.map((own, k) =>
    patch.atCorners((...cells) => {
      const [at, mine] = [cells[3], dye[cells[k]]];
      const leaving = givenUp.map((rate) => Math.max(rate[at], 0));
      const excess = leaving.reduce((sum, rate, n) => sum + rate * (dye[cells[n]] - mine), 0);
      return own[at] * (mine + (own[at] < 0 && excess !== 0 ? excess / leaving.reduce((a, b) => a + b) : 0));
    }),
  );
  return [amounts, givenUp].map(([a, b, c, d]) =>
    patch.atCells((sw, se, nw, ne) => -(a[ne] + b[nw] + c[se] + d[sw])),
  );
}

/** s and ρ after one sweep. */
export function sweepDye(
  patch: Patch,
  axis: number,
  { dt, timeAfter }: Step,
  fluxes: Faces,
  carried: Vector,
  range: DyeRange,
): Vector {
  const [next, spacing] = [patch.strides[axis], [patch.dx, patch.dy][axis]];
  const diffusion = (patch.problem.physics.dye_diffusion * dt) / spacing ** 2;
  const [s, rho] = carried;
  const dye = withIncomingDye(patch, dyeIn(patch, carried, range), range, timeAfter(MOMENTS.middle));
  const M = movedMass(patch, axis, dt, fluxes);
  const massIn = (at: number): number => Math.max(rho[at], 0);

  /** First order where one of the five is solid or nearly dry, since rounding decides the dye of such a cell. */
  function wetness(own: number, along: number): number {
    const epsilon = patch.problem.physics.dry_depth;
    if (epsilon === 0 && !patch.problem.solid) return 1;
    const shallowest = Math.min(
      rho[own - 2 * along],
      rho[own - along],
      rho[own],
      rho[own + along],
      rho[own + 2 * along],
    );
    return epsilon === 0 ? Number(shallowest > 0) : clamp(shallowest / epsilon - 1, 0, 1);
  }

  function advected(face: number): number {
    if (M[face] === 0) return 0;
    const [own, along] = M[face] > 0 ? [face - next, next] : [face, -next];
    const [far, back] = [dye[own - 2 * along], dye[own - along]];
    const [size, other] = [Math.abs(M[face]), Math.max(0, -Math.sign(M[face]) * M[face - along])];
    const [nu, leaving] = [Math.min(1, size / massIn(own)), Math.min(1, (size + other) / massIn(own))];
    const x = excessAtFace(
      [far, back, dye[own], dye[own + along], dye[own + 2 * along]],
      nu,
      Math.max(leaving, 1e-18),
      range,
    );
    // What the cell cannot give comes from those behind it.
    const overflow =
      Math.max(0, size - massIn(own)) * (back - dye[own]) +
      Math.max(0, size - massIn(own) - massIn(own - along)) * (far - back);
    return M[face] * (dye[own] + wetness(own, along) * x) + Math.sign(M[face]) * overflow;
  }

  function diffused(face: number): number {
    const harmonic = 2 / (1 / massIn(face - next) + 1 / massIn(face));
    return -diffusion * harmonic * (dye[face] - dye[face - next]);
  }

  const flux = patch.each((face) => advected(face) + diffused(face), 3 * next, 2 * next);
  return [
    patch.each((at) => s[at] - (flux[at + next] - flux[at]), 0, next),
    patch.each((at) => rho[at] - (M[at + next] - M[at]), 0, next),
  ];
}
