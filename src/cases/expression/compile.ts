// Turns a parsed expression into nested closures. No text ever reaches `eval` or `Function`.

import { InputError } from '../../model/errors.js';
import { unknownName } from '../../model/wording.js';
import { FUNCTIONS } from './functions.js';
import type { Expression, Operator } from './parse.js';

export const VARIABLES = ['x', 'y', 'b', 't'] as const;
export type Variable = (typeof VARIABLES)[number];

export interface Term {
  readonly evaluate: () => number;
  readonly uses: ReadonlySet<Variable>;
  /** How deeply its closures nest, through the helpers that it names. */
  readonly depth: number;
}

/** Well inside the call stack of every engine. */
const MAX_TERM_DEPTH = 2000;

type Binary = (a: number, b: number) => number;

/** A comparison with NaN is NaN, and not quietly false. */
function truth(holds: boolean, a: number, b: number): number {
  return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds);
}

const OPERATORS: Record<Operator, Binary> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => (b === 2 ? a * a : a ** b),
  '<': (a, b) => truth(a < b, a, b),
  '<=': (a, b) => truth(a <= b, a, b),
  '>': (a, b) => truth(a > b, a, b),
  '>=': (a, b) => truth(a >= b, a, b),
  '==': (a, b) => truth(a === b, a, b),
  '!=': (a, b) => truth(a !== b, a, b),
  // The left side guards the right, as in x > 0 && log(x) < 1.
  '&&': (a, b) => (a === 0 ? 0 : truth(b !== 0, a, b)),
  '||': (a, b) => (a ? 1 : truth(b !== 0, a, b)),
};

const UNARY = { '+': (a: number) => a, '-': (a: number) => -a, '!': (a: number) => truth(a === 0, a, 0) };

export function constant(value: number): Term {
  return { evaluate: () => value, uses: new Set(), depth: 0 };
}

function combine(operands: readonly Term[], evaluate: () => number): Term {
  const uses = new Set(operands.flatMap((operand) => [...operand.uses]));
  if (uses.size === 0) return constant(evaluate());
  const depth = 1 + Math.max(...operands.map((operand) => operand.depth));
  if (depth > MAX_TERM_DEPTH) throw new InputError('the helpers are nested too deeply');
  return { evaluate, uses, depth };
}

function foldLeft(operands: readonly Term[], steps: readonly Binary[]): Term {
  const [first, ...rest] = operands.map(({ evaluate }) => evaluate);
  return combine(operands, () => {
    let value = first();
    for (let n = 0; n < rest.length; n++) value = steps[n](value, rest[n]());
    return value;
  });
}

function call(name: string, operands: readonly Term[]): Term {
  const known = FUNCTIONS.get(name.toLowerCase());
  if (!known) throw new InputError(unknownName('function', name, [...FUNCTIONS.keys()]));
  const { arity, apply } = known;
  if (arity === 'many' ? operands.length < 2 : operands.length !== arity) {
    const wanted = { 1: 'one argument', 2: 'two arguments', many: 'two or more arguments' }[arity];
    throw new InputError(`${name}() takes ${wanted}, not ${operands.length}`);
  }
  const { evaluate } = operands[0];
  if (arity === 1) return combine(operands, () => apply(evaluate(), 0));
  return foldLeft(operands, new Array<Binary>(operands.length - 1).fill(apply));
}

export function compile(expression: Expression, resolve: (name: string) => Term): Term {
  const inner = (operand: Expression): Term => compile(operand, resolve);
  switch (expression.kind) {
    case 'number':
      return constant(expression.value);
    case 'name':
      return resolve(expression.name);
    case 'call':
      return call(expression.name, expression.operands.map(inner));
    case 'chain':
      return foldLeft(
        expression.operands.map(inner),
        expression.operators.map((operator) => OPERATORS[operator]),
      );
    case 'unary': {
      const operand = inner(expression.operand);
      const apply = UNARY[expression.operator];
      return combine([operand], () => apply(operand.evaluate()));
    }
    case 'conditional': {
      const operands = [expression.condition, expression.then, expression.otherwise].map(inner);
      const [condition, then, otherwise] = operands.map(({ evaluate }) => evaluate);
      return combine(operands, () => {
        const chosen = condition();
        return Number.isNaN(chosen) ? NaN : chosen !== 0 ? then() : otherwise();
      });
    }
  }
}
