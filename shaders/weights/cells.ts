// Each cell's weight, as src/model/geometry/weights.ts has it.

import { hasWeights, isAxisymmetric, mirrorsRadius } from '../../src/model/geometry/weights.js';
import { cellSize } from '../../src/model/grid.js';
import { mapIndex, type SolidMap } from '../../src/model/maps.js';
import type { ShaderContext } from '../prelude.js';
import { mapReader } from '../sources/formulas.js';
import { float, wgsl } from '../wgsl.js';

/** Whether its corners have weights. Without `isNear` those come from the radius alone. */
export const isWeighted = ({ problem, isNear = false }: ShaderContext): boolean =>
  isNear || isAxisymmetric(problem);

/** WGSL for a solid's map in the cell (i, row). */
export const solidMap = ({ problem }: ShaderContext, name: SolidMap, place = 'i, row'): string =>
  `mapAt(${mapIndex(problem, name)}, ${place})`;

/** WGSL for whether the cell (i, row) is solid. */
export const isSolid = (context: ShaderContext, place?: string): string =>
  context.problem.solid ? `(${solidMap(context, 'zone', place)} < 0)` : 'false';

/** Defines `radiusAt`, `aperturesAt`, `weightAt` and `isSolidAt`. With a solid it needs `formulaSupport` and the maps. */
export function cellWeights(context: ShaderContext): string {
  const { problem } = context;
  const { grid } = problem;
  return wgsl`
fn radiusAt(row: i32) -> f32 {
#if ${isAxisymmetric(problem)}
  let above = select(row, 2 * NY - 1 - row, ${mirrorsRadius(problem, 'top')} & (row >= NY));
  let shown = select(above, -1 - row, ${mirrorsRadius(problem, 'bottom')} & (row < 0));
  return max(${float(grid.y[0] / cellSize(grid).dy + 0.5)} + f32(shown), 0);
#else
  return 1;
#endif
}

#if ${problem.solid !== undefined}
fn aperturesAt(i: i32, row: i32) -> vec2f { return vec2f(${solidMap(context, 'apertureX')}, ${solidMap(context, 'apertureY')}); }
fn isSolidAt(i: i32, row: i32) -> bool { return ${isSolid(context)}; }
#else
fn aperturesAt(i: i32, row: i32) -> vec2f { return vec2f(1); }
fn isSolidAt(i: i32, row: i32) -> bool { return false; }
#endif

// α
fn weightAt(i: i32, row: i32) -> f32 { return larger(aperturesAt(i, row).x, aperturesAt(i, row).y) * radiusAt(row); }`;
}

/** The same for a kernel that only looks at the state, where there are weights. */
export function observedWeights(context: ShaderContext): string {
  const { problem } = context;
  return hasWeights(problem) ? `${problem.solid ? mapReader(context) : ''}\n${cellWeights(context)}` : '';
}
