// Cooling acts in each cell by itself, after the step. In Φ, a dense cell's loss would be taken from its thin neighbour.
// With the heat e = p/(γ − 1) and the loss C(e):
//
//     z = max(−1, 1 − C(max(e − Δt·C, e/2))/C)          e ← e − min(e/2, Δt·C·(1 + z/2)/(1 + z + z²/2))

import type { Points } from '../model/expressions/evaluate.js';
import { evaluatorOf } from '../model/expressions/term.js';
import { fillSolid } from '../model/geometry/solid-cells.js';
import { centreY } from '../model/grid.js';
import type { Problem } from '../model/problem.js';
import { pointsOf } from '../model/sources/rows.js';
import type { Scalar } from './patch.js';
import { ENERGY } from './terms/gravity/drops.js';

/** Cools the interleaved states of row j. Where the loss is not finite, it leaves the state at which that is so. */
export function cool(problem: Problem, j: number, q: Float64Array, time: number, dt: number): void {
  const { nx } = problem.grid;
  const pointsNow = (): Points => pointsOf(problem, { j, t: time }, q, new Float64Array(nx));
  const { cooling } = problem.userFormulas!;
  const lossAt = ({ x, field }: Points): Scalar => {
    const valueAt = evaluatorOf(cooling!, cooling!.fields.map(field!));
    return Float64Array.from(x!, (position, i) => valueAt(i, position, centreY(problem.grid, j), 0, time));
  };
  const start = pointsNow();
  const e = Float64Array.from(start.field!('p'), (p) => p / (problem.parameters.gamma - 1));
  const energies = e.map((_, i) => q[4 * i + ENERGY]);
  const C = lossAt(start).map((loss, i) => (e[i] > 0 && Number.isFinite(loss) ? loss : 0));
  fillSolid(problem, j, C, 0);
  C.forEach((loss, i) => (q[4 * i + ENERGY] -= loss && Math.min(dt * loss, e[i] / 2)));
  lossAt(pointsNow()).forEach((later, i) => {
    if (C[i] === 0 || !Number.isFinite(later)) return;
    const z = Math.max(-1, 1 - later / C[i]);
    q[4 * i + ENERGY] = energies[i] - Math.min(e[i] / 2, (dt * C[i] * (1 + z / 2)) / (1 + z + (z * z) / 2));
  });
}
