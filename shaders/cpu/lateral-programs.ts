// The CPU's programs for after a step with lateral flows. The state is in the first planes.

import { stagesOf } from '../../src/model/problem.js';
import { FED_CELL, lateralFunction } from '../laterals/rain.js';
import { prelude } from '../prelude.js';
import { advance } from '../schemes/advance.js';
import { formulaSupport } from '../sources/formulas.js';
import { inletDye } from '../sources/inlets.js';
import { unroll, wgsl } from '../wgsl.js';
import { common, STEP_SPEED, type ProgramContext } from './programs.js';

function opening(context: ProgramContext): string {
  const ofStage = { ...context, stage: stagesOf(context.problem).length - 1 };
  return prelude(ofStage) + formulaSupport(ofStage) + advance(ofStage) + common(context);
}

/** It reports the depth that the nth adds to each cell. */
export function lateralProgram(context: ProgramContext, n: number): string {
  const { dye } = context;
  return wgsl`
${opening(context)}
${FED_CELL}
${lateralFunction(context, n)}

fn run(i: i32, row: i32) {
  let cell = lateral${n}(Fed(readState(i, row), ${dye === undefined ? 0 : `load(${dye}, i, row)`}, 0), i, row);
  ${unroll(3, (k) => `keep(${k}, i, row, cell.q[${k}]);`)}
#if ${dye !== undefined}
  keep(${dye ?? 0}, i, row, cell.amount);
  keep(${(dye ?? 0) + 1}, i, row, massOf(cell.q));
#endif
  report(cell.added);
}`;
}

/** It reports λ. */
export const speedProgram = (context: ProgramContext): string => wgsl`
${opening(context)}

fn run(i: i32, row: i32) {
  let q = readState(i, row);
  tell(i, ${STEP_SPEED});
}`;

export const inletDyeProgram = (context: ProgramContext): string => wgsl`
${inletDye(context)}
${opening(context)}

fn run(i: i32, row: i32) {
  ${unroll(2, (k) => `keep(${context.dye! + k}, i, row, load(${context.dye! + k}, i, row) + inletDye(i, row)[${k}]);`)}
}`;
