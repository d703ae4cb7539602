// Wetting and drying. Where the water is thin beside its own variation, a corner hands over to first-order
// fluxes on its four half edges, with the hydrostatic reconstruction of Chen and Noelle (2017).

import { clamp } from '../../model/grid.js';
import type { Quadrant, Scalar, Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { sumOfSources } from '../sources/index.js';
import { cellTermsFrom, type CornerTerm } from './term.js';

/** ψ = clamp(2 − min(h) / (span(h) + span(b) + ε), 0, 1) */
function dryness({ patch, q: [h], bed }: Cells): Scalar {
  const [least, spanH, spanB] = [patch.least(h), patch.span(h), patch.span(bed)];
  return patch.each((at) =>
    clamp(2 - least[at] / (spanH[at] + spanB[at] + patch.problem.physics.dry_depth), 0, 1),
  );
}

/** D on the half edge from each cell a to the next cell b along an axis: `ahead` for a, and `behind` for b. `mass` is that of F*, at a. */
function halfEdges(
  { patch, physics, q, bed: z }: Cells,
  axis: number,
): { ahead: Vector; behind: Vector; mass: Scalar } {
  const g = patch.problem.parameters.gravity;
  const [normal, tangent, length] = [1 + axis, 2 - axis, axis === 0 ? patch.dy : patch.dx];
  const primitives = physics.primitives(q);
  const [h, u, v] = [q[0], primitives[normal], primitives[tangent]];
  const [ahead, behind] = [0, 1].map(() => patch.vector(() => patch.zeros()));
  const mass = patch.zeros();

  for (let a = 0, b = patch.strides[axis]; b < h.length; a++, b++) {
    const zStar = Math.min(Math.max(z[a], z[b]), z[a] + h[a], z[b] + h[b]);
    const ha = Math.max(0, Math.min(z[a] + h[a] - zStar, h[a]));
    const hb = Math.max(0, Math.min(z[b] + h[b] - zStar, h[b]));
    const speed = Math.max(Math.abs(u[a]) + Math.sqrt(g * ha), Math.abs(u[b]) + Math.sqrt(g * hb));
    // Rusanov's flux F*, as what each side's water carries.
    const fromA = (ha * (u[a] + speed)) / 2;
    const fromB = (hb * (u[b] - speed)) / 2;
    const alongNormal = fromA * u[a] + fromB * u[b] + (g / 4) * (ha * ha + hb * hb);
    const alongTangent = fromA * v[a] + fromB * v[b];
    // D = ±2·length·(F* − (hu, hu·u + gh²/2, hu·v) + (0, g(h + h*)/2·(z* − z), 0))
    const give = (D: Vector, cell: number, hStar: number, sign: number): void => {
      const [hu, weight] = [q[normal][cell], sign * 2 * length];
      const step = ((g * (h[cell] + hStar)) / 2) * (zStar - z[cell]);
      D[0][cell] = weight * (fromA + fromB - hu);
      D[normal][cell] = weight * (alongNormal - (hu * u[cell] + (g * h[cell] * h[cell]) / 2) + step);
      D[tangent][cell] = weight * (alongTangent - hu * v[cell]);
    };
    mass[a] = fromA + fromB;
    give(ahead, a, ha, 1);
    give(behind, b, hb, -1);
  }
  return { ahead, behind, mass };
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

  // contribution = (1 − ψ)·the scheme's contribution + ψ·(D on the cell's two half edges − ΔxΔy·s)
  afterDissipation(cells, corners) {
    const { patch } = cells;
    const psi = dryness(cells);
    const [x, y] = [halfEdges(cells, 0), halfEdges(cells, 1)];
    const edges = {
      sw: [x.ahead, y.ahead],
      se: [x.behind, y.ahead],
      nw: [x.ahead, y.behind],
      ne: [x.behind, y.behind],
    };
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
        south: blended(own.south, x.mass, 'sw'),
        north: blended(own.north, x.mass, 'nw'),
        west: blended(own.west, y.mass, 'sw'),
        east: blended(own.east, y.mass, 'se'),
      },
      phi: kept(corners.phi),
      dissipationX: kept(corners.dissipationX),
      dissipationY: kept(corners.dissipationY),
      cellTerms: cellTermsFrom(patch, (k, quadrant) => {
        const [alongX, alongY] = edges[quadrant].map((D) => D[k]);
        const term = corners.cellTerms?.[quadrant][k] ?? patch.zeros();
        return (corner, cell) =>
          (1 - psi[corner]) * term[corner] +
          psi[corner] * (alongX[cell] + alongY[cell] - patch.dx * patch.dy * s[k][cell]);
      }),
    };
  },
};
