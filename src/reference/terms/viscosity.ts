// Viscosity and conduction in a gas: X += 2Δy·F and Y += 2Δx·G, where F and G hold the stress
// ρν·(∇u + ∇uᵀ − ⅔(∇·u)·I), its work, and ρχ·∇(p/ρ), with the gradients from the corner's four cells.
// ρ is their harmonic mean, so that no cell sees more diffusion than Δt allows for. Those gradients miss the
// checkerboard, so each cell also gets a term of the mixed difference across the corner.

import { SIDES_ACROSS } from '../../model/boundaries/ghosts.js';
import { isWall, normalOf, SIDES } from '../../model/boundaries/kinds.js';
import { sidesWith, sideValuesAt } from '../../model/boundaries/values.js';
import { AXES } from '../../model/geometry/corner.js';
import { countAlong } from '../../model/grid.js';
import { ghostsBehind } from '../boundaries/behind.js';
import { SIGNS, type Patch, type Scalar, type Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { weighed } from '../weighted-patch.js';
import { withCellTerm, type CornerTerm } from './term.js';

function gradient(patch: Patch, a: Scalar, sticks = false): Scalar[] {
  return AXES.map((axis) => {
    const free = patch.rise(a, axis).map((rise) => rise / [patch.dx, patch.dy][axis]);
    if (!sticks) return free;
    return weighed(patch, (corner, of, at) =>
      corner.touchesSolid ? corner.velocityGradient(of(a), false)[axis] : free[at],
    );
  });
}

/** ΔxΔy times the mixed difference of a, and 0 at a cut corner. */
function mixed(patch: Patch, a: Scalar): Scalar {
  return patch.atCorners((sw, se, nw, ne) =>
    patch.weights?.corners[ne].isCut ? 0 : (a[sw] + a[ne] - (a[se] + a[nw])) / 2,
  );
}

/** u, v and p/ρ. Behind a wall that sets one of them, the ghost has twice the wall's value less the cell's. */
function diffusedIn({ patch, time }: Cells, [rho, u, v, p]: Vector): Vector {
  const { problem } = patch;
  const [velocity, temperature] = [[u.slice(), v.slice()], patch.each((at) => p[at] / rho[at])];
  const heated = new Set<number>();
  for (const side of SIDES.filter(
    (each) => isWall(problem.boundaries[each]) && problem.sideFormulas?.[each],
  )) {
    const { axis } = normalOf(side);
    const across = axis === 0 ? 1 : 0;
    // Behind a second wall, this one moves the other way.
    const signs = patch.along(across, (index) => {
      const isInside = index >= 0 && index < countAlong(problem.grid, across);
      return !isInside && isWall(problem.boundaries[SIDES_ACROSS[across][Number(index > 0)]]) ? -1 : 1;
    });
    for (const { at, place } of ghostsBehind(patch, side, 1)) {
      const { speed, temperature: own } = sideValuesAt(problem, side, place, time);
      if (speed !== undefined) velocity[across][at] = 2 * signs[at] * speed - velocity[across][at];
      if (own === undefined) continue;
      // Behind two such walls the two rules cancel.
      temperature[at] = heated.has(at) ? p[at] / rho[at] : 2 * own - temperature[at];
      heated.add(at);
    }
  }
  return [...velocity, temperature];
}

export const viscosity: CornerTerm = {
  afterDissipation(cells, corners) {
    const { patch, physics, q } = cells;
    const { viscosity: nu, conduction: chi } = patch.problem.physics;
    const [[density], [u, v, temperature]] = [q, diffusedIn(cells, physics.primitives(q))];
    const sticks = patch.problem.solid?.slips === false;
    const [ux, uy] = gradient(patch, u, sticks);
    const [vx, vy] = gradient(patch, v, sticks);
    const [heatX, heatY] = gradient(patch, temperature);

    const rho = patch.mean(density.map((value) => 1 / value)).map((volume) => 1 / volume);
    const [meanU, meanV] = sidesWith(patch.problem, 'speed').length
      ? [u, v].map((w) =>
          patch.mean(w.map((value, at) => density[at] * value)).map((m, at) => m / corners.mean[0][at]),
        )
      : physics.primitives(corners.mean).slice(1);
    const xx = patch.each((at) => rho[at] * nu * (2 * ux[at] - (2 / 3) * (ux[at] + vy[at])));
    const yy = patch.each((at) => rho[at] * nu * (2 * vy[at] - (2 / 3) * (ux[at] + vy[at])));
    const xy = patch.each((at) => rho[at] * nu * (uy[at] + vx[at]));
    const fluxOf = (onX: Scalar, onY: Scalar, heat: Scalar): Vector => [
      patch.zeros(),
      onX,
      onY,
      patch.each((at) => meanU[at] * onX[at] + meanV[at] * onY[at] + rho[at] * chi * heat[at]),
    ];
    const [F, G] = [fluxOf(xx, xy, heatX), fluxOf(xy, yy, heatY)];
    const [onU, onV] = [u, v].map((velocity) =>
      mixed(patch, velocity).map((value, at) => rho[at] * nu * value),
    );
    const damping = fluxOf(onU, onV, mixed(patch, temperature));
    // A solid that the gas sticks to takes momentum, and no energy.
    const onWall = (k: number): Scalar =>
      weighed(
        patch,
        ({ normal }, _, at) => 2 * (normal[0] * patch.dy * F[k][at] + normal[1] * patch.dx * G[k][at]),
      );
    const friction = patch.vector((k) => (sticks && (k === 1 || k === 2) ? onWall(k) : patch.zeros()));
    return {
      ...corners,
      cellTerms: withCellTerm(patch, corners, (k, quadrant) => {
        const [sx, sy] = SIGNS[quadrant];
        return (corner) => sx * sy * damping[k][corner] + friction[k][corner];
      }),
      dissipationX: corners.dissipationX.map((X, k) => patch.each((at) => X[at] + 2 * patch.dy * F[k][at])),
      dissipationY: corners.dissipationY.map((Y, k) => patch.each((at) => Y[at] + 2 * patch.dx * G[k][at])),
    };
  },
};
