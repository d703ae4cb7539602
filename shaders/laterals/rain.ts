// What rain or infiltration does to one cell. src/reference/rain.ts is the same in plain f64.

import { lateralsOf, lineOf, signOf } from '../../src/model/laterals/lateral.js';
import { MOMENTS } from '../../src/model/sources/user.js';
import type { ShaderContext } from '../prelude.js';
import { formulaFunction } from '../sources/formulas.js';
import { wgsl } from '../wgsl.js';

export const FED_CELL = wgsl`
// With the dye's amount, and the depth that was last added.
struct Fed { q: State, amount: f32, added: f32 }

fn fed(cell: Fed, wanted: f32) -> Fed {
  let h = massOf(cell.q);
  let isEmptied = wanted <= -h;
  var q = cell.q;
  q.x = select(max(q.x + wanted, -stillDepth(q)), -stillDepth(q), isEmptied);
  // From the rounded depths, so that a uniform dye stays so.
  let kept = select(1, massOf(q) / larger(h, 1e-37), wanted < 0);
  return Fed(vec4f(q.x, kept * q.yz, q.w), kept * cell.amount, select(wanted, -h, isEmptied));
}`;

/** Defines `lateralN(cell, i, row)`. It needs `FED_CELL`, `formulaSupport` and `lateralMean(line)`. */
export function lateralFunction(context: ShaderContext, n: number): string {
  const { problem } = context;
  const lateral = lateralsOf(problem)[n];
  const formula = problem.userProgram?.laterals[n];
  const moments = formula === undefined ? [] : Object.entries(MOMENTS);
  const at = (moment: keyof typeof MOMENTS): string => `${moment}Of${n}(cell.q, i, row)`;
  return wgsl`
${moments.map(([name, moment]) => formulaFunction(context, { name: `${name}Of${n}`, type: 'f32', moment }, [formula], String)).join('')}

fn lateral${n}(cell: Fed, i: i32, row: i32) -> Fed {
#if ${formula !== undefined}
  let share = (${at('start')} + 4 * ${at('middle')} + ${at('end')}) * (1.0 / 6);
#else
  let share = 1f;
#endif
  return fed(cell, ${signOf(lateral)} * lateralMean(${lineOf(problem, lateral, 'rate')}) * clock.dt * share);
}`;
}
