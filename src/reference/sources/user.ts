// A case's own physics, evaluated just as it was written.

import { rowEvaluator, type Points } from '../../model/expressions/evaluate.js';
import { evaluatorOf } from '../../model/expressions/term.js';
import { sourcePosition } from '../../model/maps.js';
import { dries, equationOf } from '../../model/problem.js';
import { fieldsOf } from '../../model/sources/rows.js';
import { MOST_DRAINED, type UserFormula } from '../../model/sources/user.js';
import type { Scalar } from '../patch.js';
import type { Cells, Source } from '../schemes/scheme.js';
import { inFluid } from '../weighted-patch.js';

/** Every cell and ghost. */
function pointsIn({ patch, q, bed, time, dt }: Cells): Required<Points> & Record<'x' | 'y', Scalar> {
  const [x, y] = ([0, 1] as const).map((axis) =>
    patch.along(axis, (index) => sourcePosition(patch.problem, axis, index)),
  );
  return { x, y, b: bed, t: time, dt, field: fieldsOf(patch.problem, q, bed) };
}

/** One that the case lacks is zero. */
export function inCells(cells: Cells, formulas: readonly (UserFormula | undefined)[]): Scalar[] {
  if (!formulas.some(Boolean)) return formulas.map(() => cells.patch.zeros());
  const { x, y, b, t, field } = pointsIn(cells);
  return formulas.map((formula) => {
    if (!formula) return cells.patch.zeros();
    const valueAt = evaluatorOf(formula, formula.fields.map(field));
    return inFluid(
      cells.patch,
      x.map((_, at) => valueAt(at, x[at], y[at], b[at], t)),
    );
  });
}

/** [source] + (0, ρaₓ + f·ρv, ρa_y − f·ρu, 0) */
export const user: Source = (cells) => {
  const { patch, q, dt } = cells;
  const { source, accel_x, accel_y, coriolis } = patch.problem.userFormulas!;
  const [ax, ay, f, ...s] = inCells(cells, [accel_x, accel_y, coriolis, ...source]);
  const { nodes, divisor } = patch.problem.userProgram!;
  if (divisor !== undefined) {
    const [by] = rowEvaluator(nodes, [divisor], f.length)(pointsIn(cells));
    for (const field of s)
      field.set(
        inFluid(
          patch,
          field.map((value, at) => value / by[at]),
        ),
      );
  }
  if (!equationOf(patch.problem).hasMass) return s;
  const [rho, m, n] = q;
  if (dries(patch.problem) && dt > 0)
    s[0] = s[0].map((added, at) => Math.max(added, (-MOST_DRAINED * rho[at]) / dt));
  const alongX = patch.each((at) => s[1][at] + rho[at] * ax[at] + f[at] * n[at]);
  const alongY = patch.each((at) => s[2][at] + rho[at] * ay[at] - f[at] * m[at]);
  return s.with(1, alongX).with(2, alongY);
};
