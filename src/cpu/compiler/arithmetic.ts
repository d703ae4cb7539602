// WGSL's operators and built-in functions, on symbols.

import { constantOf, type Graph, type Operation } from './graph.js';
import { componentsOf, UnsupportedError, zip, type Kind, type Scalar, type Value } from './values.js';

const OPERATORS: Partial<Record<string, Operation>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const COMPARISONS: Partial<Record<string, Operation>> = { '<': 'lt', '<=': 'le', '==': 'eq', '!=': 'ne' };
const LOGIC: Partial<Record<string, Operation>> = {
  '&': 'and',
  '&&': 'and',
  '|': 'or',
  '||': 'or',
  '!=': 'xor',
};
const BY_LANE: readonly string[] = [
  'abs',
  'sqrt',
  'floor',
  'min',
  'max',
  'roughCubeRoot',
  'powerOfTwo',
  'binaryExponent',
] satisfies Operation[];
/** WebAssembly has no instruction for these. */
const OF_CONSTANTS = new Map<string, (...values: number[]) => number>(
  Object.entries({
    pow: Math.pow,
    exp: Math.exp,
    log: Math.log,
    log2: Math.log2,
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    tanh: Math.tanh,
  }),
);

export class Arithmetic {
  constructor(private readonly graph: Graph) {}

  constant(value: number | boolean, kind: Kind = typeof value === 'boolean' ? 'bool' : 'float'): Scalar {
    return { kind, ref: this.graph.constant(value) };
  }

  convert(value: Value, kind: Kind): Value {
    if (componentsOf(value).every((scalar) => scalar.kind === kind)) return value;
    return zip([value], (scalar) => {
      if (scalar.kind === kind) return scalar;
      if (kind === 'bool') return this.apply('ne', [scalar, this.constant(0)], kind);
      if (scalar.kind === 'bool')
        return this.apply('select', [this.constant(0), this.constant(1), scalar], kind);
      return kind === 'float'
        ? { kind, ref: scalar.ref }
        : this.folded('a conversion to an integer', Math.trunc, [scalar], kind);
    });
  }

  select(otherwise: Value, then: Value, condition: Value): Value {
    return zip([otherwise, then, condition], (a, b, c) =>
      this.apply('select', [a, b, c], a.kind === b.kind ? a.kind : 'float'),
    );
  }

  unary(operator: string, value: Value): Value {
    if (operator !== '-' && operator !== '!') throw new UnsupportedError(`the operator ${operator}`);
    return zip([value], (a) => this.apply(operator === '-' ? 'neg' : 'not', [a]));
  }

  binary(operator: string, left: Value, right: Value): Value {
    if (operator === '>' || operator === '>=') return this.binary(operator.replace('>', '<'), right, left);
    return zip([left, right], (a, b) => {
      if (a.kind === 'bool' && operator === '==') return this.apply('not', [this.apply('xor', [a, b])]);
      if (a.kind === 'integer' && b.kind === 'integer' && operator === '/')
        return this.folded('a division of integers', (x, y) => Math.trunc(x / y), [a, b], 'integer');
      const comparison = a.kind === 'bool' ? undefined : COMPARISONS[operator];
      const op = comparison ?? (a.kind === 'bool' ? LOGIC : OPERATORS)[operator];
      if (!op) throw new UnsupportedError(`the operator ${operator} on ${a.kind}s`);
      return this.apply(op, [a, b], comparison && 'bool');
    });
  }

  builtIn(name: string, args: readonly Value[]): Value {
    const { 0: a, 1: b, 2: c } = args;
    const fold = (op: Operation, value: Value): Scalar =>
      componentsOf(value).reduce((x, y) => this.apply(op, [x, y]));
    const kind = name === 'sqrt' ? 'float' : undefined;
    if (BY_LANE.includes(name))
      return zip(args, (...scalars) => this.apply(name as Operation, scalars, kind));
    const ofConstants = OF_CONSTANTS.get(name);
    if (ofConstants)
      return zip(args, (...scalars) => this.folded(`${name}()`, ofConstants, scalars, 'float'));
    switch (name) {
      case 'select':
        return this.select(a, b, c);
      case 'clamp':
        return this.builtIn('min', [this.builtIn('max', [a, b]), c]);
      case 'saturate':
        return this.builtIn('clamp', [a, this.constant(0), this.constant(1)]);
      case 'mix':
        return this.binary('+', a, this.binary('*', this.binary('-', b, a), c));
      case 'dot':
        return fold('add', this.binary('*', a, b));
      case 'length':
        return this.builtIn('sqrt', [this.builtIn('dot', [a, a])]);
      case 'any':
        return fold('or', a);
      case 'all':
        return fold('and', a);
      default:
        throw new UnsupportedError(`${name}()`);
    }
  }

  private apply(op: Operation, args: readonly Scalar[], kind?: Kind): Scalar {
    return {
      kind: kind ?? (args.some((arg) => arg.kind === 'float') ? 'float' : args[0].kind),
      ref: this.graph.apply(op, ...args.map(({ ref }) => ref)),
    };
  }

  private folded(
    what: string,
    fold: (...values: number[]) => number,
    args: readonly Scalar[],
    kind: Kind,
  ): Scalar {
    const values = args.map(({ ref }) => constantOf(ref));
    if (values.includes(undefined)) throw new UnsupportedError(`${what} of a value that is not constant`);
    return this.constant(fold(...(values as number[])), kind);
  }
}
