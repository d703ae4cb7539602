// Wetting and drying. Where the water is thin beside its own variation, a corner hands over to first-order
// fluxes on its four half edges, with the hydrostatic reconstruction of Chen and Noelle (2017).

import { velocityPerDischarge } from '../../model/equations/shallow-water.js';
import { clamp } from '../../model/grid.js';
import { FIRST_WEST } from '../schemes/stencil.js';
import type { CornerTerm } from './term.js';

/** One of a corner's four cells. */
class Cell {
  h = 0;
  z = 0;
  /** By axis. */
  readonly discharge = new Float64Array(2);
  readonly velocity = new Float64Array(2);
  /** What the half edges and the sources give it. */
  readonly bracket = new Float64Array(3);
}

export const drying: CornerTerm = (stencil) => {
  const { dx, dy, q, bed, phi, dissipationX, dissipationY } = stencil;
  const { parameters, physics } = stencil.context.problem;
  const [g, epsilon] = [parameters.gravity, physics.dry_depth];
  const shares = stencil.useShares();
  const depth = stencil.cellRows(1);
  const [sw, se, nw, ne] = [new Cell(), new Cell(), new Cell(), new Cell()];
  const sourceRows = {
    south: stencil.sources.map((s) => s.south),
    north: stencil.sources.map((s) => s.north),
  };

  /** ψ = clamp(2 − min(h) / (span(h) + span(b) + ε), 0, 1) */
  function dryness(w: number, e: number): number {
    const least = Math.min(depth.south[w], depth.south[e], depth.north[w], depth.north[e]);
    const most = Math.max(depth.south[w], depth.south[e], depth.north[w], depth.north[e]);
    const relief =
      Math.max(bed.south[w], bed.south[e], bed.north[w], bed.north[e]) -
      Math.min(bed.south[w], bed.south[e], bed.north[w], bed.north[e]);
    return clamp(2 - least / (most - least + relief + epsilon), 0, 1);
  }

  function take(
    cell: Cell,
    states: Float64Array,
    h: number,
    z: number,
    i: number,
    sources: Float64Array[],
  ): void {
    cell.h = h;
    cell.z = z;
    for (let axis = 0; axis < 2; axis++) {
      cell.discharge[axis] = states[3 * i + 1 + axis];
      cell.velocity[axis] = cell.discharge[axis] * velocityPerDischarge(h, epsilon);
    }
    for (let k = 0; k < 3; k++) {
      cell.bracket[k] = 0;
      for (const s of sources) cell.bracket[k] -= dx * dy * s[3 * i + k];
    }
  }

  /** From a to b along `axis`: D_a = E(a) and D_b = −E(b). */
  function halfEdge(a: Cell, b: Cell, axis: number): void {
    const z = Math.min(Math.max(a.z, b.z), a.z + a.h, b.z + b.h);
    const ha = Math.max(0, Math.min(a.z + a.h - z, a.h));
    const hb = Math.max(0, Math.min(b.z + b.h - z, b.h));
    const ua = a.velocity[axis];
    const ub = b.velocity[axis];
    const va = a.velocity[1 - axis];
    const vb = b.velocity[1 - axis];
    const speed = Math.max(Math.abs(ua) + Math.sqrt(g * ha), Math.abs(ub) + Math.sqrt(g * hb));
    // Rusanov's flux, as what each side's water carries.
    const fromA = (ha * (ua + speed)) / 2;
    const fromB = (hb * (ub - speed)) / 2;
    const normal = fromA * ua + fromB * ub + (g / 4) * (ha * ha + hb * hb);
    const tangential = fromA * va + fromB * vb;
    for (let side = 0; side < 2; side++) {
      const { h, z: own, discharge, velocity, bracket } = side === 0 ? a : b;
      const weight = (side === 0 ? 2 : -2) * (axis === 0 ? dy : dx);
      const step = ((g * (h + (side === 0 ? ha : hb))) / 2) * (z - own);
      bracket[0] += weight * (fromA + fromB - discharge[axis]);
      bracket[1 + axis] += weight * (normal - (discharge[axis] * velocity[axis] + (g * h * h) / 2) + step);
      bracket[2 - axis] += weight * (tangential - discharge[axis] * velocity[1 - axis]);
    }
  }

  function firstOrder(w: number, e: number): void {
    take(sw, q.south, depth.south[w], bed.south[w], w, sourceRows.south);
    take(se, q.south, depth.south[e], bed.south[e], e, sourceRows.south);
    take(nw, q.north, depth.north[w], bed.north[w], w, sourceRows.north);
    take(ne, q.north, depth.north[e], bed.north[e], e, sourceRows.north);
    halfEdge(sw, se, 0);
    halfEdge(nw, ne, 0);
    halfEdge(sw, nw, 1);
    halfEdge(se, ne, 1);
  }

  return {
    // The scheme itself sees max(h, ε). Wherever that differs from h, ψ is 1.
    admit(): void {
      depth.advance();
      for (let i = 0; i < depth.north.length; i++) {
        depth.north[i] = q.north[3 * i];
        q.north[3 * i] = Math.max(depth.north[i], epsilon);
      }
    },

    afterDissipation(): void {
      stencil.openShares();
      for (let at = 0, w = FIRST_WEST; at < phi.length; at += 3, w++) {
        const isLand = depth.south[w] + depth.south[w + 1] + depth.north[w] + depth.north[w + 1] === 0;
        const psi = isLand ? 1 : dryness(w, w + 1);
        if (psi === 0) continue;
        if (!isLand) firstOrder(w, w + 1);
        const [kept, added] = [1 - psi, isLand ? 0 : psi];
        for (let k = at; k < at + 3; k++) {
          phi[k] *= kept;
          dissipationX[k] *= kept;
          dissipationY[k] *= kept;
          shares.sw[k] = kept * shares.sw[k] + added * sw.bracket[k - at];
          shares.se[k] = kept * shares.se[k] + added * se.bracket[k - at];
          shares.nw[k] = kept * shares.nw[k] + added * nw.bracket[k - at];
          shares.ne[k] = kept * shares.ne[k] + added * ne.bracket[k - at];
        }
      }
    },
  };
};
