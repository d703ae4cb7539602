// Turns a parsed expression into nested closures. No text ever reaches `eval` or `Function`.

import { FUNCTIONS } from '../../model/expressions/functions.js';
import { OPERATORS, UNARY, type Binary } from '../../model/expressions/operators.js';
import type { Term } from '../../model/expressions/term.js';
import { InputError } from '../../model/messages/errors.js';
import { unknownName } from '../../model/messages/wording.js';
import type { Expression } from './parse.js';

export const VARIABLES = ['x', 'y', 'b', 't'] as const;
export type Variable = (typeof VARIABLES)[number];

export interface CompiledTerm extends Term {
  /** How deeply its closures nest, through the helpers that it names. */
  readonly depth: number;
}

export interface Resolver {
  readonly name: (name: string) => CompiledTerm;
  /** Comes before the usual functions, and gives nothing for a name that is not its own. */
  readonly call?: (name: string, operands: readonly Expression[]) => CompiledTerm | undefined;
}

/** Well inside the call stack of every engine. */
const MAX_TERM_DEPTH = 2000;

export function constant(value: number): CompiledTerm {
  return { evaluate: () => value, uses: new Set(), depth: 0 };
}

/** A variable or a field, whose value is kept in `values`. */
export function input(name: string, values: Float64Array | number[], slot: number): CompiledTerm {
  return { evaluate: () => values[slot], uses: new Set([name]), depth: 0 };
}

/**
 * The same term, worked out again only when a variable or a field that it uses has changed. Without that, a chain of
 * fields that each name the last one twice would take exponential time.
 */
export function remembered(term: CompiledTerm, inputNamed: (name: string) => Term): CompiledTerm {
  if (!term.form) return term;
  const inputs = [...term.uses].map((name) => inputNamed(name).evaluate);
  const seen = new Float64Array(inputs.length);
  let value: number | undefined;
  const evaluate = (): number => {
    for (let n = 0; n < inputs.length; n++) {
      const present = inputs[n]();
      if (!Object.is(present, seen[n])) value = undefined;
      seen[n] = present;
    }
    return (value ??= term.evaluate());
  };
  return { ...term, evaluate, depth: term.depth + 1 };
}

function combine(
  steps: readonly string[],
  operands: readonly CompiledTerm[],
  evaluate: () => number,
): CompiledTerm {
  const uses = new Set(operands.flatMap((operand) => [...operand.uses]));
  if (uses.size === 0) return constant(evaluate());
  const depth = 1 + Math.max(...operands.map((operand) => operand.depth));
  if (depth > MAX_TERM_DEPTH) throw new InputError('the helpers are nested too deeply');
  return { evaluate, uses, depth, form: { steps, operands } };
}

function foldLeft(
  names: readonly string[],
  operands: readonly CompiledTerm[],
  steps: readonly Binary[],
): CompiledTerm {
  const [first, ...rest] = operands.map(({ evaluate }) => evaluate);
  return combine(names, operands, () => {
    let value = first();
    for (let n = 0; n < rest.length; n++) value = steps[n](value, rest[n]());
    return value;
  });
}

function call(written: string, operands: readonly CompiledTerm[]): CompiledTerm {
  const name = written.toLowerCase();
  const known = FUNCTIONS.get(name);
  if (!known) throw new InputError(unknownName('function', written, [...FUNCTIONS.keys()]));
  const { arity, apply } = known;
  if (arity === 'many' ? operands.length < 2 : operands.length !== arity) {
    const wanted = {
      1: 'one argument',
      2: 'two arguments',
      3: 'three arguments',
      many: 'two or more arguments',
    };
    throw new InputError(`${written}() takes ${wanted[arity]}, not ${operands.length}`);
  }
  const [a, b, c] = operands.map(({ evaluate }) => evaluate);
  if (arity === 1) return combine([name], operands, () => apply(a(), 0));
  if (arity === 3) return combine([name], operands, () => apply(a(), b(), c()));
  const others = operands.slice(1);
  return foldLeft(
    others.map(() => name),
    operands,
    others.map(() => apply),
  );
}

export function compile(expression: Expression, resolve: Resolver): CompiledTerm {
  const inner = (operand: Expression): CompiledTerm => compile(operand, resolve);
  switch (expression.kind) {
    case 'number':
      return constant(expression.value);
    case 'name':
      return resolve.name(expression.name);
    case 'call':
      return (
        resolve.call?.(expression.name, expression.operands) ??
        call(expression.name, expression.operands.map(inner))
      );
    case 'chain':
      return foldLeft(
        expression.operators,
        expression.operands.map(inner),
        expression.operators.map((operator) => OPERATORS[operator]),
      );
    case 'unary': {
      const operand = inner(expression.operand);
      const apply = UNARY[expression.operator];
      return combine([`unary ${expression.operator}`], [operand], () => apply(operand.evaluate()));
    }
    case 'conditional': {
      const operands = [expression.condition, expression.then, expression.otherwise].map(inner);
      const [condition, then, otherwise] = operands.map(({ evaluate }) => evaluate);
      return combine(['?:'], operands, () => {
        const chosen = condition();
        return Number.isNaN(chosen) ? NaN : chosen !== 0 ? then() : otherwise();
      });
    }
  }
}
