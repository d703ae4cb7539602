// The global flux scheme as one pass over the corners and one over the cells.
//
// The first pass finds Φ, X and Y at each corner. It stores them as the brackets that each pair of
// neighbouring corners gives the cells below and above: two vec4 a corner, where Φ, X and Y are three.

import type { Binding, Kernel } from '../kernel.js';
import { BAND, stateBinding, type ShaderContext } from '../prelude.js';
import { CLOCK, CLOCK_STRUCT } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { cornerSweep } from './corner-sweep.js';
import { globalFlux } from './global-flux.js';
import { stageBindings, stageUpdate, type SchemeContext, type Stage } from './stage.js';
import { strips } from './strips.js';

export const VECTORS_PER_CORNER = 2;

const CORNER_INDEX = wgsl`
// Where corner row j keeps its brackets for the cells below it, and for those above.
fn forBelow(i: i32, j: i32) -> i32 { return 2 * j * PITCH + i; }
fn forAbove(i: i32, j: i32) -> i32 { return (2 * j + 1) * PITCH + i; }`;

function cornerBinding({ pitch, bandRows }: ShaderContext, access: Binding['access']): Binding {
  return { access, type: `array<vec4f, ${VECTORS_PER_CORNER * pitch * (bandRows + 1)}>` };
}

export function cornerKernel(context: SchemeContext): Kernel {
  const { stripWidth: width, workgroupSize } = context.tuning;
  const store = (): string => wgsl`
      corners[forBelow(i, j)] = northern;
      corners[forAbove(i, j)] = southern;`;
  const code = wgsl`
${globalFlux(context)}
${CLOCK_STRUCT}
${CORNER_INDEX}
${strips(context.tuning)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows + 1);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  ${cornerSweep(width, 'strip.end', store)}
}`;
  const bindings = {
    band: BAND,
    clock: CLOCK,
    state: stateBinding(context, 'read'),
    corners: cornerBinding(context, 'read_write'),
  };
  return { label: 'corners', workgroupSize, bindings, code };
}

export function assemblyKernel(context: SchemeContext, stage: Stage): Kernel {
  const { stripWidth: width, workgroupSize } = context.tuning;
  const code = wgsl`
${globalFlux(context)}
${stageUpdate(context, stage)}
${CORNER_INDEX}
${strips(context.tuning)}

fn updateCell(i: i32, j: i32, dt: f32) {
  let rate = assemble(corners[forAbove(i, j)], corners[forBelow(i, j + 1)]);
  update(i, j, state[cellIndex(i, j)], rate, dt);
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  for (var j = strip.first; j < strip.end; j++) {
    ${unroll(width, (column) => `updateCell(strip.i + ${column}, j, dt);`)}
  }
  report();
}`;
  const bindings = { ...stageBindings(context, stage), corners: cornerBinding(context, 'read') };
  return { label: 'assembly', workgroupSize, bindings, code };
}
