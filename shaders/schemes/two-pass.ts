// The global flux scheme as one pass over corners and one over cells, with a buffer between them.
// Each loop starts a row early, with nothing to store, so that one piece of code computes every row
// and the result cannot depend on where strips and bands begin.

import type { Kernel } from '../kernel.js';
import { BAND, stateBinding } from '../prelude.js';
import { CLOCK, CLOCK_STRUCT } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { globalFlux } from './global-flux.js';
import { stageBindings, stageUpdate, type SchemeContext, type Stage } from './stage.js';
import { strips } from './strips.js';

export function cornerKernel(context: SchemeContext): Kernel {
  const { tuning, problem } = context;
  const width = tuning.stripWidth;
  const code = wgsl`
${globalFlux(context)}
${CLOCK_STRUCT}
${strips(tuning, problem.grid.nx + 1)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows + 1);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  ${unroll(width + 1, (c) => `var south${c}: Cell;`)}
  for (var j = strip.first - 1; j < strip.end; j++) {
    let row = band.firstRow + j;
    ${unroll(width + 1, (c) => `let north${c} = cellOf(state[cellIndex(strip.i + ${c - 1}, j)], strip.i + ${c - 1}, row);`)}
    if (j >= strip.first) {
      ${unroll(width, (c) => `corners[j * PITCH + strip.i + ${c}] = cornerOf(south${c}, south${c + 1}, north${c}, north${c + 1}, strip.i + ${c}, row);`)}
    }
    ${unroll(width + 1, (c) => `south${c} = north${c};`)}
  }
}`;
  return {
    label: 'corners',
    workgroupSize: tuning.workgroupSize,
    bindings: {
      band: BAND,
      clock: CLOCK,
      state: stateBinding('read'),
      corners: { access: 'read_write', type: 'array<Corner>' },
    },
    code,
  };
}

export function assemblyKernel(context: SchemeContext, stage: Stage): Kernel {
  const { tuning, problem } = context;
  const width = tuning.stripWidth;
  const code = wgsl`
${globalFlux(context)}
${stageUpdate(context, stage)}
${strips(tuning, problem.grid.nx)}

fn updateCell(i: i32, j: i32, sw: Corner, se: Corner, nw: Corner, ne: Corner, dt: f32) {
  let q = state[cellIndex(i, j)];
  update(i, j, q, assemble(q, sw, se, nw, ne), dt);
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  ${unroll(width + 1, (c) => `var south${c}: Corner;`)}
  for (var j = strip.first - 1; j < strip.end; j++) {
    ${unroll(width + 1, (c) => `let north${c} = corners[(j + 1) * PITCH + strip.i + ${c}];`)}
    if (j >= strip.first) {
      ${unroll(width, (c) => `updateCell(strip.i + ${c}, j, south${c}, south${c + 1}, north${c}, north${c + 1}, dt);`)}
    }
    ${unroll(width + 1, (c) => `south${c} = north${c};`)}
  }
  report();
}`;
  return {
    label: 'assembly',
    workgroupSize: tuning.workgroupSize,
    bindings: { ...stageBindings(stage), corners: { access: 'read', type: 'array<Corner>' } },
    code,
  };
}
