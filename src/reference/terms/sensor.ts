// How much the flow jumps across a corner, and the Lax–Friedrichs term that smooths such a jump.

import { clamp } from '../../model/grid.js';
import { equationOf, hasFriction } from '../../model/problem.js';
import type { Patch, Scalar, Vector } from '../patch.js';
import type { Cells } from '../schemes/scheme.js';
import { cellTermsFrom, type Upwinding } from './term.js';

/** It is zero for an equation that has none. */
export function velocityOf(patch: Patch, primitives: Vector): Scalar[] {
  return equationOf(patch.problem).vector?.map((k) => primitives[k]) ?? [patch.zeros(), patch.zeros()];
}

/** With the surface h + b in place of the depth. */
export function withSurface({ patch, bed }: Cells, fields: Vector): Vector {
  return fields.with(
    0,
    patch.each((at) => fields[0][at] + bed[at]),
  );
}

/**
 * The span of each primitive variable, over c for a velocity and over its mean otherwise. Over a bed it is that of the surface,
 * and with friction no more than that of the depth, since a river's surface falls with its bed.
 */
export function jumps(cells: Cells, primitives: Vector, c: Scalar): Vector {
  const { patch } = cells;
  const { vector } = equationOf(patch.problem);
  return withSurface(cells, primitives).map((values, k) => {
    const [span, scale] = [patch.span(values), vector?.includes(k) ? c : patch.mean(primitives[k])];
    const most = k === 0 && hasFriction(patch.problem) ? patch.span(primitives[0]) : span;
    return patch.each((at) => Math.min(span[at], most[at]) / scale[at]);
  });
}

/** θ, which rises from 0 to 1 as σ goes from `onset` to `full`. */
export function ramp(sigma: number, { onset, full }: { onset: number; full: number }): number {
  return clamp((sigma - onset) / (full - onset), 0, 1);
}

/**
 * The largest λ of each corner's four cells. With λ alone the term is not monotone in oblique supersonic flow,
 * so a small step factor raises that towards |u| + |v| + c. Gas that leaves a wall also cools, which takes 1 + |N| times that.
 */
export function fastestWave({ patch, physics, q, stepFactor = 1 }: Cells): Scalar {
  const lambda = physics.waveSpeed(q);
  if (stepFactor === 1) return patch.largest(lambda);
  const [primitives, c] = [physics.primitives(q), physics.soundSpeed(q)];
  const [u, v] = velocityOf(patch, primitives);
  const oblique = patch.each((at) => Math.abs(u[at]) + Math.abs(v[at]) + c[at]);
  const raised = (cell: number, factor = 1): number =>
    Math.max(lambda[cell], Math.min(factor * oblique[cell], lambda[cell] / stepFactor));
  const { weights } = patch;
  if (!weights) return patch.largest(patch.each((at) => raised(at)));
  return patch.atCorners((...cells) => {
    const factor = 1 + Math.hypot(...weights.corners[cells[3]].normal);
    return Math.max(
      0,
      ...cells.filter((cell) => weights.cells[cell] > 0).map((cell) => raised(cell, factor)),
    );
  });
}

/**
 * τ ← (1 − θ)·τ, and each cell's term is k·(w − mean w), where k = 2·max(Δx, Δy)·speed. Over a bed w is q + b·(1, ũ, ṽ), with
 * the velocity of the mean state, so that the term leaves a level surface and a uniform current alone.
 */
export function withLaxFriedrichs(
  cells: Cells,
  upwinding: Upwinding,
  theta: Scalar,
  speed: Scalar,
): Upwinding {
  const { patch, q } = cells;
  const k = patch.each((at) => 2 * Math.max(patch.dx, patch.dy) * speed[at]);
  const [w, b] = [withSurface(cells, q), cells.bed];
  const [mean, meanBed] = [w.map((field) => patch.mean(field)), patch.mean(b)];
  const carried = (n: number, corner: number, cell: number): number =>
    n > 0 && patch.problem.bed
      ? (mean[n][corner] / upwinding.mean[0][corner]) * (b[cell] - meanBed[corner])
      : 0;
  return {
    ...upwinding,
    tau: patch.each((at) => (1 - theta[at]) * upwinding.tau[at]),
    cellTerms: cellTermsFrom(
      patch,
      (n) => (corner, cell) => k[corner] * (w[n][cell] - mean[n][corner] + carried(n, corner, cell)),
    ),
    blending: { theta, k },
  };
}
