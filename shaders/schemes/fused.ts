// The global flux scheme in one pass: corners live in registers and are never stored.
// The loop starts two rows early, with nothing to store, so that one piece of code computes every row
// and the result cannot depend on where strips and bands begin.

import type { Kernel } from '../kernel.js';
import { unroll, wgsl } from '../wgsl.js';
import { globalFlux } from './global-flux.js';
import { stageBindings, stageUpdate, type SchemeContext, type Stage } from './stage.js';
import { strips } from './strips.js';

export function fusedKernel(context: SchemeContext, stage: Stage): Kernel {
  const { tuning, problem } = context;
  const width = tuning.stripWidth;
  const code = wgsl`
${globalFlux(context)}
${stageUpdate(context, stage)}
${strips(tuning, problem.grid.nx)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  // Row j of cells, from one column west of the strip to one east, and the corners south of it.
  ${unroll(width + 2, (c) => `var cell${c}: Cell;`)}
  ${unroll(width + 1, (c) => `var south${c}: Corner;`)}
  for (var j = strip.first - 2; j < strip.end; j++) {
    let row = band.firstRow + j + 1;
    ${unroll(width + 2, (c) => `let above${c} = cellOf(state[cellIndex(strip.i + ${c - 1}, j + 1)], strip.i + ${c - 1}, row);`)}
    ${unroll(width + 1, (c) => `let north${c} = cornerOf(cell${c}, cell${c + 1}, above${c}, above${c + 1}, strip.i + ${c}, row);`)}
    if (j >= strip.first) {
      ${unroll(width, (c) => `update(strip.i + ${c}, j, cell${c + 1}.q, assemble(cell${c + 1}.q, south${c}, south${c + 1}, north${c}, north${c + 1}), dt);`)}
    }
    ${unroll(width + 2, (c) => `cell${c} = above${c};`)}
    ${unroll(width + 1, (c) => `south${c} = north${c};`)}
  }
  report();
}`;
  return { label: 'fused', workgroupSize: tuning.workgroupSize, bindings: stageBindings(stage), code };
}
