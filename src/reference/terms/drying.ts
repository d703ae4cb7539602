// Wetting and drying. Where the water is thin beside its own variation or ruled by friction, a corner hands over to first-order
// fluxes on its four half edges, with the hydrostatic reconstruction of Chen and Noelle (2017).

import { HALF_FACE } from '../../model/friction.js';
import { clamp } from '../../model/grid.js';
import { SIGNS, type Quadrant, type Scalar, type Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { frictionRates } from '../sources/friction.js';
import { sumOfSources } from '../sources/index.js';
import { cellTermsFrom, type CornerTerm } from './term.js';

/** ψ = clamp(max(2 − min(h) / (span(h) + span(b) + ε), 2·max(μΔ/λ) − 1), 0, 1), where Δ is a cell's length along the flow. */
function dryness({ patch, physics, q, bed }: Cells, mu: Scalar): Scalar {
  const [h, hu, hv] = q;
  const [least, spanH, spanB] = [patch.least(h), patch.span(h), patch.span(bed)];
  const lengthAt = (at: number): number =>
    Math.hypot(hu[at] * patch.dx, hv[at] * patch.dy) / Math.hypot(hu[at], hv[at]);
  const rough = patch.largest(
    physics.waveSpeed(q).map((lambda, at) => mu[at] && (mu[at] * lengthAt(at)) / lambda),
  );
  return patch.each((at) =>
    clamp(
      Math.max(2 - least[at] / (spanH[at] + spanB[at] + patch.problem.physics.dry_depth), 2 * rough[at] - 1),
      0,
      1,
    ),
  );
}

/** D on the half edge from each cell a to the next cell b along an axis: `ahead` for a, and `behind` for b. `mass` is that of F*, at a. */
function halfEdges(
  { patch, physics, q, bed: z }: Cells,
  mu: Scalar,
  axis: number,
): { ahead: Vector; behind: Vector; mass: Scalar } {
  const g = patch.problem.parameters.gravity;
  const [normal, tangent, length] = [1 + axis, 2 - axis, axis === 0 ? patch.dy : patch.dx];
  const primitives = physics.primitives(q);
  const [h, u, v] = [q[0], primitives[normal], primitives[tangent]];
  const [ahead, behind] = [0, 1].map(() => patch.vector(() => patch.zeros()));
  const mass = patch.zeros();
  const stiffness = mu.map(
    (rate, at) =>
      (rate * [patch.dx, patch.dy][axis]) ** 2 / (g * Math.max(h[at], patch.problem.physics.dry_depth)),
  );

  for (let a = 0, b = patch.strides[axis]; b < h.length; a++, b++) {
    const zStar = Math.min(Math.max(z[a], z[b]), z[a] + h[a], z[b] + h[b]);
    const ha = Math.max(0, Math.min(z[a] + h[a] - zStar, h[a]));
    const hb = Math.max(0, Math.min(z[b] + h[b] - zStar, h[b]));
    const speed = Math.max(Math.abs(u[a]) + Math.sqrt(g * ha), Math.abs(u[b]) + Math.sqrt(g * hb));
    // F*, as what each side's water carries. It is Rusanov's where χ = 1, and upwind where friction rules.
    const m2 = Math.max(stiffness[a], stiffness[b]);
    const chi = 1 / (1 + HALF_FACE.rough ** 2 * m2);
    const flow = Math.max(Math.abs(u[a]), Math.abs(u[b]));
    const lean = (Math.max(0, 1 - m2 - (flow && (HALF_FACE.slow * flow) / speed)) * (u[b] - u[a])) / 2;
    const fromA = ha * ((chi * (u[a] + speed)) / 2 + (1 - chi) * Math.max(u[a] + lean, 0));
    const fromB = hb * ((chi * (u[b] - speed)) / 2 + (1 - chi) * Math.min(u[b] - lean, 0));
    const alongNormal = fromA * u[a] + fromB * u[b] + (g / 4) * (ha * ha + hb * hb);
    const alongTangent = (fromA + fromB) * (fromA + fromB > 0 ? v[a] : v[b]);
    // D = ±2·length·(F* − (hu, hu·u + gh²/2, hu·v) + (0, g(h + h*)/2·(z* − z) + g/2·cover², 0))
    const give = (D: Vector, cell: number, hStar: number, other: number, sign: number): void => {
      const [hu, weight] = [q[normal][cell], sign * 2 * length];
      // How much of the bed's step lies under the deeper water of the other side.
      const cover = Math.max(0, Math.min(other - hStar, h[cell] - hStar));
      const step = ((g * (h[cell] + hStar)) / 2) * (zStar - z[cell]) + (g / 2) * cover ** 2;
      D[0][cell] = weight * (fromA + fromB - hu);
      D[normal][cell] = weight * (alongNormal - (hu * u[cell] + (g * h[cell] * h[cell]) / 2) + step);
      D[tangent][cell] = weight * (alongTangent - hu * v[cell]);
    };
    mass[a] = fromA + fromB;
    give(ahead, a, ha, hb, 1);
    give(behind, b, hb, ha, -1);
  }
  return { ahead, behind, mass };
}

/**
 * T, at each cell a: the change of the flux across an axis from a to the next cell b along it. Φ averages that flux along a face,
 * and the half edges do not. Where ψ changes, the difference would give short waves energy, which ∓Δ·T/2 takes out again.
 * It cancels between two corners with the same ψ, and so is left out where the water is thin enough for both to have 1.
 */
function crossChange({ patch, physics, q, bed: z }: Cells, axis: number): Vector {
  const {
    parameters,
    physics: { dry_depth },
  } = patch.problem;
  const [h, w, next, across] = [q[0], physics.primitives(q), patch.strides[axis], 2 - axis];
  const flux = (k: number, at: number): number => q[across][at] * (k === 0 ? 1 : w[k][at]);
  const change = (k: number, a: number, b: number): number => {
    if (Math.min(h[a], h[b]) <= Math.abs(h[b] - h[a]) + Math.abs(z[b] - z[a]) + dry_depth) return 0;
    const pressure = (parameters.gravity * (h[a] + h[b]) * (h[b] + z[b] - (h[a] + z[a]))) / 2;
    return flux(k, b) - flux(k, a) + (k === across ? pressure : 0);
  };
  return patch.vector((k) => patch.each((a) => change(k, a, a + next), 0, next));
}

export const drying: CornerTerm = {
  // The scheme itself sees max(h, ε). Wherever that differs from h, ψ is 1.
  admit(cells) {
    const { patch, q } = cells;
    return {
      ...cells,
      q: q.with(
        0,
        patch.each((at) => Math.max(q[0][at], patch.problem.physics.dry_depth)),
      ),
    };
  },

  // contribution = (1 − ψ)·the scheme's contribution + ψ·(D on the cell's two half edges − sx·sy·(Δx·Tˣ + Δy·Tʸ)/2 − ΔxΔy·s)
  afterDissipation(cells, corners) {
    const { patch } = cells;
    const mu = frictionRates(cells);
    const psi = dryness(cells, mu);
    const [x, y] = [halfEdges(cells, mu, 0), halfEdges(cells, mu, 1)];
    const edges = {
      sw: [x.ahead, y.ahead],
      se: [x.behind, y.ahead],
      nw: [x.ahead, y.behind],
      ne: [x.behind, y.behind],
    };
    const [Tx, Ty] = [crossChange(cells, 0), crossChange(cells, 1)];
    const crossed = (mass: Scalar, T: Vector, factor: number): Scalar =>
      mass.map((flux, at) => flux + (factor * T[0][at]) / 4);
    const ratio = patch.dx / patch.dy;
    const s = sumOfSources(cells);
    const kept = (vector: Vector): Vector =>
      vector.map((field) => patch.each((at) => (1 - psi[at]) * field[at]));
    const { halfEdges: own } = corners;
    const blended = (flux: Scalar, shore: Scalar, from: Quadrant): Scalar =>
      patch.atCorners((_sw, _se, _nw, at) =>
        own!.isOnOutflow[at]
          ? flux[at]
          : (1 - psi[at]) * flux[at] + (psi[at] * shore[at + patch.toCell[from]]) / 2,
      );
    return {
      ...corners,
      halfEdges: own && {
        ...own,
        south: blended(own.south, crossed(x.mass, Tx, -ratio), 'sw'),
        north: blended(own.north, crossed(x.mass, Tx, ratio), 'nw'),
        west: blended(own.west, crossed(y.mass, Ty, -1 / ratio), 'sw'),
        east: blended(own.east, crossed(y.mass, Ty, 1 / ratio), 'se'),
      },
      phi: kept(corners.phi),
      dissipationX: kept(corners.dissipationX),
      dissipationY: kept(corners.dissipationY),
      cellTerms: cellTermsFrom(patch, (k, quadrant) => {
        const [alongX, alongY] = edges[quadrant].map((D) => D[k]);
        const term = corners.cellTerms?.[quadrant][k] ?? patch.zeros();
        const [sx, sy] = SIGNS[quadrant];
        const [west, south] = [sx > 0 ? 1 : 0, sy > 0 ? patch.strides[1] : 0];
        const cross = (cell: number): number =>
          (-sx * sy * (patch.dx * Tx[k][cell - west] + patch.dy * Ty[k][cell - south])) / 2;
        return (corner, cell) =>
          (1 - psi[corner]) * term[corner] +
          psi[corner] * (alongX[cell] + alongY[cell] + cross(cell) - patch.dx * patch.dy * s[k][cell]);
      }),
    };
  },
};
