// The GPU's one pass for all lateral flows. It also counts their water, and finds the wave speeds that they leave.

import { firstOfLateral, segmentsPerRow } from '../../src/model/boundaries/crossings.js';
import { lateralsOf } from '../../src/model/laterals/lateral.js';
import { hasDye, stagesOf } from '../../src/model/problem.js';
import { speedReadsNeighbours } from '../../src/model/stepping/step-speeds.js';
import { CROSSING, crossingsBinding } from '../boundaries/crossings.js';
import { carriedDye, dyeBinding } from '../dye/carried.js';
import type { Pass } from '../kernel.js';
import { layerIndex } from '../layers.js';
import { PAIR_ARITHMETIC } from '../precision/double-single.js';
import { BAND, prelude, stateBinding, type ShaderContext } from '../prelude.js';
import { advance } from '../schemes/advance.js';
import { formulaSupport, mapBindings } from '../sources/formulas.js';
import { CLOCK, CLOCK_STRUCT, HAS_STEPPED } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { FED_CELL, lateralFunction } from './cell.js';

/** It reads the neighbours' beds from `other`, a copy of the state that it does not write. */
export function lateralsPass(given: ShaderContext): Pass {
  const { problem } = given;
  const context = { ...given, stage: stagesOf(problem).length - 1 };
  const [laterals, perRow, isDyed] = [lateralsOf(problem), segmentsPerRow(problem), hasDye(problem)];
  const each = (statement: (n: number) => string): string =>
    laterals
      .map(({ rows }, n) => `if (row >= ${rows.first} && row < ${rows.end}) { ${statement(n)} }`)
      .join('\n');
  const neighbours = ['- 1', '+ 1', '- PITCH', '+ PITCH'].map((offset) =>
    speedReadsNeighbours(problem) ? `other[at ${offset}]` : 'cell.q',
  );
  const code = wgsl`
${prelude(context)}
${PAIR_ARITHMETIC}
${CLOCK_STRUCT}
${CROSSING}
${formulaSupport(context)}
${advance(context)}
${isDyed ? carriedDye(context) + layerIndex(context) : ''}
${FED_CELL}
fn lateralMean(line: i32) -> f32 { return clock.laterals[line]; }
${unroll(laterals.length, (n) => lateralFunction(context, n))}

fn count(entry: i32, depth: f32) { crossings[entry].total = normalise(add(crossings[entry].total, Pair(opaque(depth), 0))); }

fn run(invocation: i32) {
  let j = invocation / ${perRow};
  if (!${HAS_STEPPED} || j >= band.rows) { return; }
  let row = band.firstRow + j;
  var fastest = 0f;
  ${unroll(laterals.length, (n) => `var sum${n} = 0f;`)}
  // Neighbouring invocations take neighbouring cells.
  for (var i = invocation % ${perRow}; i < NX; i += ${perRow}) {
    let at = cellIndex(i, j);
    var cell = Fed(state[at], ${isDyed ? 'dye[layerIndex(i, j)].amount' : 0}, 0);
    ${each((n) => `cell = lateral${n}(cell, i, row); sum${n} += cell.added;`)}
    state[at] = cell.q;
#if ${isDyed}
    dye[layerIndex(i, j)] = Carried(cell.amount, massOf(cell.q));
#endif
    let speed = stepSpeed(cell.q, ${neighbours.join(', ')});
    fastest = larger(fastest, limitedSpeed(speed, cell.q, i, row));
  }
  ${each((n) => `count(${firstOfLateral(problem, n)} + (band.firstRow - ${laterals[n].rows.first}) * ${perRow} + invocation, sum${n});`)}
  atomicMax(&clock.maxSpeeds[speedSlot(workgroupIndex)], bitcast<u32>(fastest));
}`;
  const bindings = {
    band: BAND,
    clock: CLOCK,
    state: stateBinding(context, 'read_write'),
    ...(speedReadsNeighbours(problem) && { other: stateBinding(context, 'read') }),
    ...mapBindings(context),
    ...(isDyed && { dye: dyeBinding(context, 'read_write') }),
    crossings: crossingsBinding(context),
  };
  return { label: 'lateral flows', workgroupSize: 64, bindings, code, invocations: (rows) => rows * perRow };
}
