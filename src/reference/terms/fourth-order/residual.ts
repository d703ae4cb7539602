// Step 1 of `gf4`: fluxes that make Φ fourth order.

import { homeOf, sideBefore, SIDES_ACROSS } from '../../../model/boundaries/ghosts.js';
import type { BoundaryKind } from '../../../model/boundaries/kinds.js';
import { isWhole } from '../../../model/geometry/weights.js';
import { countAlong } from '../../../model/grid.js';
import { accelerates, equationOf, sensesShocks, type Problem } from '../../../model/problem.js';
import { SECOND_ORDER_SENSOR } from '../../../model/schemes.js';
import { hasKink } from '../../../model/terms.js';
import type { Patch, Scalar, Vector } from '../../patch.js';
import type { Cells } from '../../schemes/scheme.js';
import { accelerationOf, ENERGY } from '../gravity/drops.js';
import { ramp, withSurface } from '../sensor.js';

type Axis = 0 | 1;

function isBehind(problem: Problem, kind: BoundaryKind, axis: Axis, cell: number): boolean {
  const side = sideBefore(problem, axis, cell);
  return side !== undefined && problem.boundaries[side] === kind;
}

/** σ: the largest of |δ²w₀|/min(q₀), |δ²u|/min(c), |δ²v|/min(c) and |δ²p|/min(p), over three cells along the axis. */
function curvature(cells: Cells, axis: Axis): Scalar {
  const { patch, physics, q } = cells;
  if (!sensesShocks(patch.problem)) return patch.zeros();
  const { vector } = equationOf(patch.problem);
  const [primitives, c, step] = [physics.primitives(q), physics.soundSpeed(q), patch.strides[axis]];
  return withSurface(cells, primitives).reduce((largest, w, k) => {
    const scale = vector?.includes(k) ? c : primitives[k];
    return patch.each((at) => {
      const least = Math.min(scale[at - step], scale[at], scale[at + step]);
      return Math.max(largest[at], Math.abs(w[at + step] - w[at] - (w[at] - w[at - step])) / least);
    }, step);
  }, patch.zeros());
}

/** a = 1 − ramp(σ/2), but 0 in the last cell before a side with a kink, in that cell's ghosts, and unless all three cells are whole. */
export function correctionWeight(cells: Cells, axis: Axis): Scalar {
  const { patch } = cells;
  const { problem } = patch;
  const lastCells = [0, countAlong(problem.grid, axis) - 1];
  const kinks = lastCells.filter((_, n) => hasKink(problem, SIDES_ACROSS[axis][n]));
  const isSmooth = patch.along(axis, (index) =>
    Number(isBehind(problem, 'fixed', axis, index) || !kinks.includes(homeOf(problem, axis, index))),
  );
  const sigma = curvature(cells, axis);
  const step = patch.strides[axis];
  const isWholeAt = (at: number): boolean => !patch.weights || isWhole(patch.weights.corners[at].cells[3]);
  return patch.each(
    (at) =>
      isWholeAt(at - step) && isWholeAt(at) && isWholeAt(at + step)
        ? isSmooth[at] * (1 - ramp(sigma[at] / 2, SECOND_ORDER_SENSOR))
        : 0,
    step,
  );
}

type OverEdge = (from: number, to: number) => number;

/** What a source adds to d in field k: the bed's P, the weight in a case with a solid, or −Δx·ā·(m_from + m_to) for the work of gravity. */
function sourceOverEdge(cells: Cells, axis: Axis, k: number): OverEdge {
  const { patch, physics, q, bed: b } = cells;
  const { problem } = patch;
  const along = equationOf(problem).vector?.[axis];
  if (problem.bed && k === along) {
    const gh = physics.bedWeight(q);
    return (from, to) => ((gh[from] + gh[to]) / 2) * (b[to] - b[from]);
  }
  // A corrected pressure beside an uncorrected one would stir an atmosphere around a solid.
  const weighs = problem.solid !== undefined && k === along;
  if (!accelerates(problem) || (k !== ENERGY && !weighs)) return () => 0;
  const [a, m, spacing] = [accelerationOf(cells)[axis], q[along!], [patch.dx, patch.dy][axis]];
  if (weighs) return (from, to) => (-spacing * (q[0][from] * a[from] + q[0][to] * a[to])) / 2;
  return (from, to) => -spacing * ((a[from] + a[to]) / 2) * (m[from] + m[to]);
}

/** f + a·δd/12 and its like for g, where d is the flux's difference over an edge, with the sources' part. */
export function correctedFluxes(cells: Cells): Vector[] {
  const { patch, physics, q } = cells;
  return ([0, 1] as const).map((axis) => {
    const [flux, a, step] = [physics.fluxes(q)[axis], correctionWeight(cells, axis), patch.strides[axis]];
    return patch.vector((k) => {
      const source = sourceOverEdge(cells, axis, k);
      const d: OverEdge = (from, to) => flux[k][to] - flux[k][from] + source(from, to);
      return patch.each(
        (at) => flux[k][at] + (a[at] && a[at] * (d(at, at + step) - d(at - step, at))) / 12,
        step,
      );
    });
  });
}

/** Φ = 0 on and beyond an `outflow` side. */
export function withinOutflow(patch: Patch, phi: Vector): Vector {
  const { problem } = patch;
  const [x, y] = ([0, 1] as const).map((axis) => {
    const isOutside = (cell: number): boolean => isBehind(problem, 'outflow', axis, cell);
    return patch.along(axis, (corner) => Number(isOutside(corner - 1) || isOutside(corner)));
  });
  return patch.vector((k) => patch.each((at) => (x[at] || y[at] ? 0 : phi[k][at])));
}
