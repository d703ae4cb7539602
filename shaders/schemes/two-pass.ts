// The global flux scheme as one pass over the corners and one over the cells.
//
// The first pass finds Φ, X and Y at each corner. It stores them as the contributions that each pair of
// neighbouring corners gives the cells below and above: two vec4 a corner, where Φ, X and Y are three.

import { bindingsOf } from '../bindings.js';
import { flowKeeper } from '../dye/mass-fluxes.js';
import type { Pass } from '../kernel.js';
import { prelude } from '../prelude.js';
import { formulaSupport } from '../sources/formulas.js';
import { CLOCK_STRUCT, startStep } from '../time-step.js';
import { wgsl } from '../wgsl.js';
import { cornerSweep } from './corner-sweep.js';
import { correctionReaders } from './fourth-order/scratch.js';
import { ASSEMBLE, cornerInputs, globalFlux } from './global-flux.js';
import { stageBindings, stageUpdate, type SchemeContext, type StageContext } from './stage.js';
import { inStrips, strips } from './strips.js';

const CORNER_INDEX = wgsl`
// Where corner row j keeps its contributions for the cells below it, and for those above.
fn forBelow(i: i32, j: i32) -> i32 { return 2 * j * PITCH + i; }
fn forAbove(i: i32, j: i32) -> i32 { return (2 * j + 1) * PITCH + i; }`;

/** With the clock's `tick` it also starts a step, and so cannot know whether the run has stopped. It does no harm then. */
export function cornerKernel(context: SchemeContext, tick?: number): Pass {
  const store = (): string => wgsl`
      corners[forBelow(i, j)] = northern;
      corners[forAbove(i, j)] = southern;`;
  const code = wgsl`
${globalFlux(context)}
${correctionReaders(context)}
${flowKeeper(context)}
${tick === undefined ? CLOCK_STRUCT : startStep(context.problem, tick)}
${CORNER_INDEX}
${strips(context.tuning)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows + 1);
#if ${tick === undefined}
  if (clock.running == 0) { return; }
#else
  if (invocation == 0) { startStep(); }
#endif
  if (strip.first >= strip.end) { return; }
  ${cornerSweep(context, 'strip.end', store)}
}`;
  const bindings = bindingsOf(context, cornerInputs(context), ['clock', 'corners', 'flows']);
  return inStrips(context.problem, context.tuning, { label: 'corners', bindings, code }, [0, 1]);
}

/**
 * The assembly shares nothing between cells, so it follows the memory and not a strip: a workgroup takes
 * a run of cells in one row, with its invocations side by side.
 */
export function assemblyKernel(context: StageContext): Pass {
  const { workgroupSize, stripLength } = context.tuning;
  const runLength = workgroupSize * stripLength;
  const runsAcross = Math.ceil(context.problem.grid.nx / runLength);
  const code = wgsl`
${prelude(context)}
${formulaSupport(context)}
${ASSEMBLE}
${stageUpdate(context)}
${CORNER_INDEX}

const ACROSS = ${runsAcross};

fn run(invocation: i32) {
  let j = workgroupIndex / ACROSS;
  if (isIdle() || j >= band.rows) { return; }
  let first = workgroupIndex % ACROSS * ${runLength};
  let end = min(first + ${runLength}, NX);
  let dt = clock.dt;
  for (var i = first + invocation % ${workgroupSize}; i < end; i += ${workgroupSize}) {
    let rate = assemble(corners[forAbove(i, j)], corners[forBelow(i, j + 1)]);
    update(i, j, state[cellIndex(i, j)], rate, dt);
  }
  report(invocation);
}`;
  const bindings = stageBindings(context, ['corners']);
  return {
    label: 'assembly',
    workgroupSize,
    bindings,
    code,
    invocations: (rows) => rows * runsAcross * workgroupSize,
  };
}
