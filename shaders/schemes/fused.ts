// The global flux scheme in one pass: the corners stay in registers.

import { flowKeeper } from '../dye/mass-fluxes.js';
import type { Pass } from '../kernel.js';
import { unroll, wgsl } from '../wgsl.js';
import { cornerSweep } from './corner-sweep.js';
import { correctionReaders, correctionsRead } from './fourth-order/scratch.js';
import { globalFlux } from './global-flux.js';
import { stageBindings, stageUpdate, type StageContext } from './stage.js';
import { inStrips, strips } from './strips.js';

export function fusedKernel(context: StageContext): Pass {
  const { stripWidth: width } = context.tuning;
  const finishCellBelow = (column: number): string => wgsl`
      if (j > strip.first) { update(i, j - 1, south.q, assemble(waiting${column}, northern), dt); }
      waiting${column} = southern;`;
  const code = wgsl`
${globalFlux(context)}
${correctionReaders(context)}
${stageUpdate(context)}
${flowKeeper(context)}
${strips(context.tuning)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (isIdle() || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  // Each cell's southern contributions, until its northern ones are known.
  ${unroll(width, (column) => `var waiting${column}: vec4f;`)}
  ${cornerSweep(context, 'strip.end + 1', finishCellBelow)}
  report(invocation);
}`;
  const bindings = stageBindings(context, correctionsRead(context), ['flows']);
  return inStrips(context.problem, context.tuning, { label: 'fused', bindings, code });
}
