// Reduces a monitor's integrand over columns of cells, in pairs. The host combines the columns in f64.

import type { Term } from '../../src/model/expressions/term.js';
import type { Reduction } from '../../src/model/observing/monitor.js';
import { dyeBinding } from '../dye/carried.js';
import type { Kernel } from '../kernel.js';
import { layerBinding, layerIndex } from '../layers.js';
import { pair } from '../precision/double-single.js';
import { BAND, prelude, type ShaderContext } from '../prelude.js';
import { wgsl } from '../wgsl.js';
import { STEPS, VALUE_ARITHMETIC } from './arithmetic.js';
import { COLUMN_FLAGS, PAIR_RANGE, ROWS_PER_COLUMN } from './columns.js';
import { fieldsInPairs, fieldValue } from './fields.js';

const MOST_STATEMENTS = 200;
const HIGHEST_PLAIN_POWER = 8;

/** A part of the integrand that varies along one axis at most. The host works it out in f64, for each column or row. */
export interface Lookup {
  readonly term: Term;
  readonly axis: 'x' | 'y';
  /** Its first place in `lookups`. */
  readonly offset: number;
}

/** Only the host can work this integrand out. */
class Unsupported extends Error {}

/** Turns a term into statements without a branch, each part once. */
class Writer {
  readonly statements: string[] = [];
  readonly lookups: Lookup[] = [];
  private readonly names = new Map<Term, string>();
  private lookupLength = 0;

  constructor(private readonly context: ShaderContext) {}

  valueOf(term: Term): string {
    if (!this.names.has(term)) this.names.set(term, this.declare(this.codeOf(term)));
    return this.names.get(term)!;
  }

  private declare(code: string | undefined): string {
    if (code === undefined || this.statements.length > MOST_STATEMENTS) throw new Unsupported();
    const name = `value${this.statements.length}`;
    this.statements.push(`let ${name} = ${code};`);
    return name;
  }

  private codeOf(term: Term): string | undefined {
    const { uses, form } = term;
    if (uses.size === 0) {
      const size = Math.abs(term.evaluate());
      const fits = size === 0 || (size >= PAIR_RANGE.least && size <= PAIR_RANGE.most);
      return fits ? `Value(${pair(term.evaluate())}, false)` : undefined;
    }
    const axis = (['x', 'y'] as const).find((along) =>
      [...uses].every((name) => name === along || name === 't'),
    );
    if (axis) return this.lookUp(term, axis);
    if (!form) return fieldValue(this.context, [...uses][0]);
    const { steps, operands } = form;
    if (operands.length !== steps.length + 1) {
      const [a, b, c] = operands.map((operand) => this.valueOf(operand));
      return STEPS[steps[0]]?.(a, b, c);
    }
    return steps.reduce(
      (left, step, n) => this.declare(this.join(left, step, operands[n + 1])),
      this.valueOf(operands[0]),
    );
  }

  /** A whole power is a product, which also holds for a negative base. */
  private join(left: string, step: string, right: Term): string | undefined {
    const exponent = step === '^' && right.uses.size === 0 ? right.evaluate() : NaN;
    if (!Number.isInteger(exponent) || exponent === 0 || Math.abs(exponent) > HIGHEST_PLAIN_POWER)
      return STEPS[step]?.(left, this.valueOf(right), '');
    const power = new Array<string>(Math.abs(exponent)).fill(left).reduce((a, b) => `product(${a}, ${b})`);
    return exponent > 0 ? power : `quotient(whole(1), ${power})`;
  }

  private lookUp(term: Term, axis: 'x' | 'y'): string {
    const offset = this.lookupLength;
    this.lookups.push({ term, axis, offset });
    this.lookupLength += this.context.problem.grid[axis === 'x' ? 'nx' : 'ny'];
    return `known(lookups[${offset} + ${axis === 'x' ? 'i' : 'band.firstRow + j'}])`;
  }
}

/** Nothing for an integrand with a field, a function or a number that the device does not have. */
export function reductionKernel(
  context: ShaderContext,
  { kind, integrand }: Reduction,
): { kernel: Kernel; lookups: Lookup[] } | undefined {
  const writer = new Writer(context);
  let result: string;
  try {
    result = writer.valueOf(integrand.term);
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
  const combine = kind === 'integral' ? STEPS['+']! : STEPS[kind.slice(0, 3)]!;
  const code = wgsl`
${prelude({ ...context, precision: 'extended' })}
${layerIndex(context)}
${VALUE_ARITHMETIC}
${fieldsInPairs(context)}

fn integrand(i: i32, j: i32) -> Value {
  let q = stateAt(i, j);
  ${writer.statements.join('\n')}
  return ${result};
}

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_COLUMN};
  if (first >= band.rows) { return; }
  var total: Value;
  var largest = 0.0;
  for (var j = first; j < min(first + ${ROWS_PER_COLUMN}, band.rows); j++) {
    let value = integrand(i, j);
    total = choice(whole(f32(j == first)), value, ${combine('total', 'value', '')});
    largest = larger(largest, abs(value.pair.high));
  }
  let flags = ${COLUMN_FLAGS.isLost} * f32(total.isLost) + ${COLUMN_FLAGS.hasUnderflowed} * f32(hasUnderflowed);
  columns[invocation] = vec4f(total.pair.high, total.pair.low, largest, flags);
}`;
  const bindings: Kernel['bindings'] = {
    band: BAND,
    state: { access: 'read', type: `array<${context.precision === 'extended' ? 'Pair4' : 'vec4f'}>` },
    lookups: { access: 'read', type: 'array<Pair>' },
    columns: { access: 'read_write', type: 'array<vec4f>' },
    ...(integrand.fields.includes('dye') && { dye: dyeBinding(context, 'read') }),
    ...(integrand.fields.includes('h_max') && { h_max: layerBinding(context, 'read') }),
  };
  return { kernel: { label: 'monitor', workgroupSize: 64, bindings, code }, lookups: writer.lookups };
}
