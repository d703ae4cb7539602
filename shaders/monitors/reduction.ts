// Reduces a monitor's integrand over columns of cells, in pairs. The host combines the columns in f64.

import type { GraphNode, Id } from '../../src/model/expressions/graph.js';
import { hasWeights } from '../../src/model/geometry/weights.js';
import { Integrands, type Lookup } from '../../src/model/observing/integrands.js';
import type { Reduction } from '../../src/model/observing/monitor.js';
import { builtInLayers } from '../../src/model/problem.js';
import { bindingsOf, layerIndex } from '../bindings.js';
import { writeStatements } from '../expressions/writer.js';
import type { Kernel, Pass } from '../kernel.js';
import { pair } from '../precision/double-single.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { observedWeights } from '../weights/cells.js';
import { wgsl } from '../wgsl.js';
import { STEPS, VALUE_ARITHMETIC } from './arithmetic.js';
import { COLUMN_FLAGS, PAIR_RANGE, ROWS_PER_COLUMN } from './columns.js';
import { fieldsInPairs, fieldValue } from './fields.js';

const MOST_PARTS = 200;

function isOnDevice(context: ShaderContext, { op, name, value }: GraphNode): boolean {
  if (op === 'field') return fieldValue(context, name!) !== undefined;
  if (op !== 'constant') return op in STEPS;
  return value === 0 || (Math.abs(value) >= PAIR_RANGE.least && Math.abs(value) <= PAIR_RANGE.most);
}

/**
 * Nothing for an integrand with a field, a function or a number that the device does not have.
 * The values of the lookups follow one another in their buffer.
 */
export function reductionKernel(
  context: ShaderContext,
  { kind, integrand }: Reduction,
): { kernel: Pass; lookups: Lookup[] } | undefined {
  const { nx, ny } = context.problem.grid;
  const integrands = new Integrands();
  const roots = [integrands.add(integrand)];
  const parts = integrands.partsOf(roots);
  if (parts.length > MOST_PARTS || !parts.every((part) => isOnDevice(context, part))) return undefined;
  const lookups = integrands.lookupsOf(roots);
  const places = new Map<Id, string>();
  let offset = 0;
  for (const [id, { axis }] of lookups) {
    places.set(id, `${offset} + ${axis === 'x' ? 'i' : 'band.firstRow + j'}`);
    offset += axis === 'x' ? nx : ny;
  }
  const { statements, values } = writeStatements(integrands.graph.nodes, roots, {
    digits: 'double',
    ownSteps: ['tanh'],
    leaf({ op, name, value }, id) {
      if (places.has(id)) return `known(lookups[${places.get(id)}])`;
      if (op === 'constant') return `Value(${pair(value)}, false)`;
      return op === 'field' ? fieldValue(context, name!) : undefined;
    },
    step: (op, [a, b, c]) => STEPS[op]!(a, b, c),
  });
  const combine = kind === 'integral' ? STEPS['+']! : STEPS[kind.slice(0, 3)]!;
  const code = wgsl`
${prelude({ ...context, precision: 'extended' })}
${layerIndex(context)}
${observedWeights(context)}
${VALUE_ARITHMETIC}
${fieldsInPairs(context)}

fn integrand(i: i32, j: i32) -> Value {
  let q = stateAt(i, j);
  ${statements}
  return ${values[0]};
}

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_COLUMN};
  if (first >= band.rows) { return; }
  var total: Value;
  var largest = 0.0;
  var isEmpty = true;
  for (var j = first; j < min(first + ${ROWS_PER_COLUMN}, band.rows); j++) {
#if ${hasWeights(context.problem)}
    let weight = weightAt(i, band.firstRow + j);
    if (weight == 0) { continue; }
    let value = ${kind === 'integral' ? 'product(whole(weight), integrand(i, j))' : 'integrand(i, j)'};
#else
    let value = integrand(i, j);
#endif
    total = choice(whole(f32(isEmpty)), value, ${combine('total', 'value', '')});
    isEmpty = false;
    largest = larger(largest, abs(value.pair.high));
  }
  let flags = ${COLUMN_FLAGS.isLost} * f32(total.isLost) + ${COLUMN_FLAGS.hasUnderflowed} * f32(hasUnderflowed) + ${COLUMN_FLAGS.isAllSolid} * f32(isEmpty);
  columns[invocation] = vec4f(total.pair.high, total.pair.low, largest, flags);
}`;
  const layers = builtInLayers(context.problem).filter((name) => integrand.fields.includes(name));
  const bindings: Kernel['bindings'] = {
    ...bindingsOf(context, [context.problem.solid && 'maps', ...layers]),
    state: { access: 'read', type: `array<${context.precision === 'extended' ? 'Pair4' : 'vec4f'}>` },

    lookups: { access: 'read', type: 'array<Pair>' },
    columns: { access: 'read_write', type: 'array<vec4f>' },
  };
  const invocations = (rows: number): number => nx * Math.ceil(rows / ROWS_PER_COLUMN);
  return {
    kernel: { label: 'monitor', workgroupSize: 64, bindings, code, invocations },
    lookups: [...lookups.values()],
  };
}
