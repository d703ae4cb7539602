// The GPU's passes for lateral flows, which follow the stages.

import { countedLateral, segmentsPerRow } from '../../src/model/boundaries/crossings.js';
import { inletRows, placesAfterStep } from '../../src/model/laterals/lateral.js';
import { hasDye, stagesOf } from '../../src/model/problem.js';
import { speedReadsNeighbours } from '../../src/model/stepping/step-speeds.js';
import { bindingsOf, layerIndex } from '../bindings.js';
import { CROSSING } from '../boundaries/crossings.js';
import { carriedDye } from '../dye/carried.js';
import type { Pass } from '../kernel.js';
import { PAIR_ARITHMETIC } from '../precision/double-single.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { advance } from '../schemes/advance.js';
import { formulaSupport } from '../sources/formulas.js';
import { inletDye } from '../sources/inlets.js';
import { CLOCK_STRUCT, HAS_STEPPED, LATERAL_MEAN } from '../time-step.js';
import { wgsl } from '../wgsl.js';
import { FED_CELL, lateralFunction } from './rain.js';

/**
 * Adds rain and infiltration, counts their water, and finds the wave speeds that they leave. It reads the neighbours' beds from
 * `other`, a copy of the state that it does not write.
 */
export function rainPass(given: ShaderContext): Pass {
  const { problem } = given;
  const context = { ...given, stage: stagesOf(problem).length - 1 };
  const [places, perRow, isDyed] = [placesAfterStep(problem), segmentsPerRow(problem), hasDye(problem)];
  const each = (statement: (n: number) => string): string => places.map(statement).join('\n');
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
${LATERAL_MEAN}
${each((n) => lateralFunction(context, n))}

fn count(entry: i32, depth: f32) { crossings[entry].total = normalise(add(crossings[entry].total, Pair(opaque(depth), 0))); }

fn run(invocation: i32) {
  let j = invocation / ${perRow};
  if (!${HAS_STEPPED} || j >= band.rows) { return; }
  let row = band.firstRow + j;
  var fastest = 0f;
  ${each((n) => `var sum${n} = 0f;`)}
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
  ${each((n) => `count(${countedLateral(problem, n).origin} + band.firstRow * ${perRow} + invocation, sum${n});`)}
  atomicMax(&clock.maxSpeeds[speedSlot(workgroupIndex)], bitcast<u32>(fastest));
}`;
  const read = ['maps', speedReadsNeighbours(problem) && 'other'] as const;
  const bindings = bindingsOf(context, read, ['clock', 'state', 'dye', 'crossings']);
  return { label: 'rain', workgroupSize: 64, bindings, code, invocations: (rows) => rows * perRow };
}

/** It comes before the dye's sweeps, since some of the inlets' water leaves its cell in the same step. */
export function inletDyePass(context: ShaderContext): Pass {
  const { first, end } = inletRows(context.problem);
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${formulaSupport(context)}
${carriedDye(context)}
${layerIndex(context)}
${inletDye(context)}

fn run(invocation: i32) {
  let i = invocation % NX;
  let j = invocation / NX + max(${first} - band.firstRow, 0);
  if (!${HAS_STEPPED} || j >= band.rows) { return; }
  let added = inletDye(i, band.firstRow + j);
  let cell = dye[layerIndex(i, j)];
  dye[layerIndex(i, j)] = Carried(cell.amount + added.x, cell.mass + added.y);
}`;
  return {
    label: 'dye of inlets',
    workgroupSize: 64,
    bindings: bindingsOf(context, ['maps'], ['clock', 'dye']),
    code,
    invocations: (rows) => Math.min(rows, end - first) * context.problem.grid.nx,
  };
}
