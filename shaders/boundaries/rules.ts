// The ghosts that follow a rule of their equation's.

import { normalOf } from '../../src/model/boundaries/kinds.js';
import { cellsAlongSide } from '../../src/model/boundaries/values.js';
import type { EquationName } from '../../src/model/equations/index.js';
import { isDriven, recordOf, ruledSides } from '../../src/model/problem.js';
import { MOMENTS } from '../../src/model/sources/user.js';
import { waterSides } from '../equations/sides/shallow-water.js';
import { waveSides } from '../equations/sides/waves.js';
import type { ShaderContext } from '../prelude.js';
import { formulaSupport, momentOf } from '../sources/formulas.js';
import { wgsl } from '../wgsl.js';
import { DRIVE_VALUES } from './drives.js';
import { BEHIND, sideValue, sideValueFunctions, type SideShader } from './values.js';

const SIDE_SHADERS: Partial<Record<EquationName, SideShader>> = {
  acoustics: waveSides,
  euler: waveSides,
  'shallow-water': waterSides,
};

/** Beyond those of its state. */
export const MORE_FLOATS_PER_EDGE_CELL = 4;

export const ghostRuleFunctions = (context: ShaderContext): string => wgsl`
// A cell along a side at t = 0.
struct EdgeCell { q: State, isWet: f32, manning: f32 }
${SIDE_SHADERS[context.problem.equation]!.functions(context)}`;

export const ghostBehind: SideShader['ghost'] = (context, ...rest) =>
  SIDE_SHADERS[context.problem.equation]!.ghost(context, ...rest);

/**
 * Defines `ruledGhost(q, i, row)`, which turns the source `q` of a ghost into that ghost, but for the signs of walls.
 * `time` is the WGSL for when.
 */
export function ruledGhosts(context: ShaderContext, time: string): string {
  const { problem } = context;
  let firstCell = 0;
  const sides = ruledSides(problem).map((side, edge) => {
    const { axis } = normalOf(side);
    const valueOf = (name: string): string =>
      isDriven(problem) ? `valueAt(${edge}, ${time})` : sideValue(side, name, 'home.x, home.y');
    const first = firstCell;
    firstCell += cellsAlongSide(problem.grid, side);
    return wgsl`
  if ${BEHIND[side]} {
    let start = edges[${first} + home.${axis === 0 ? 'y' : 'x'}];
    ghost = ${ghostBehind(context, side, 'ghost', valueOf)};
  }`;
  });
  // Before a step has started, the clock's signals are still those of the last one.
  const moment = context.stage ? momentOf(context) : MOMENTS.end;
  const formulas = ruledSides(problem).map((side) =>
    sideValueFunctions(context, side, recordOf(problem, side).values, moment),
  );
  return wgsl`
${isDriven(problem) ? DRIVE_VALUES : formulaSupport(context) + formulas.join('')}
${ghostRuleFunctions(context)}

fn followsRule(i: i32, row: i32) -> bool { return ${ruledSides(problem)
    .map((side) => BEHIND[side])
    .join(' | ')}; }

fn ruledGhost(q: State, i: i32, row: i32) -> State {
  let home = clamp(vec2(sourceColumn(i), sourceRow(row)), vec2(0), vec2(NX - 1, NY - 1));
#if ${isDriven(problem) && Object.values(problem.boundaries).includes('fixed')}
  // The copy of a fixed ghost has a bed and a start of its own, which are not those of the side's cell.
  if (any(home != vec2(sourceColumn(i), sourceRow(row)))) { return q; }
#endif
  var ghost = q;
  ${sides.join('')}
  return ghost;
}`;
}
