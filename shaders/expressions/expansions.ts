// The rarer functions of the expression language, in terms of the few that each arithmetic has of its own.

import { Graph, operationOf, type Id, type Operand } from '../../src/model/expressions/graph.js';

/** How many terms a series needs. */
export type Digits = 'single' | 'double';

const HIGHEST_PLAIN_POWER = 64;
/** erfc is under the least f64 beyond this. */
const ERFC_END = 26;

/** Σ coefficient(n)·xⁿ */
function series({ apply }: Graph, x: Id, terms: number, coefficient: (n: number) => number): Id {
  let sum: Operand = [coefficient(terms - 1)];
  for (let n = terms - 2; n >= 0; n--) sum = apply('+', apply('*', sum, x), [coefficient(n)]);
  return sum as Id;
}

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** By squaring, which also holds for a negative base. */
function wholePower(graph: Graph, base: Id, exponent: number): Id {
  if (exponent < 0) return graph.apply('/', [1], wholePower(graph, base, -exponent));
  if (exponent < 2) return exponent === 0 ? graph.constant(1) : base;
  const half = wholePower(graph, base, Math.floor(exponent / 2));
  return graph.apply('*', graph.apply('*', half, half), exponent % 2 === 1 ? base : [1]);
}

/** Each halving of the angle takes a root. After three of them the tangent is under 0.2. */
function arcTangent(graph: Graph, x: Id, digits: Digits): Id {
  const { apply } = graph;
  let tangent = apply('min', apply('abs', x), [1e18]);
  for (let n = 0; n < 3; n++) tangent = apply('/', tangent, apply('+', [1], apply('hypot', [1], tangent)));
  const sum = series(
    graph,
    apply('*', tangent, tangent),
    digits === 'single' ? 5 : 11,
    (n) => (8 * (-1) ** n) / (2 * n + 1),
  );
  return apply('*', apply('sign', x), apply('*', tangent, sum));
}

/** For x ≥ 0: t·exp(P(t) − x²) with t = 2/(2 + x), where P is a Chebyshev series that is fitted to the host's erfc. */
function upperTail({ apply }: Graph, x: Id, digits: Digits): Id {
  const terms = digits === 'single' ? 12 : 28;
  const least = 2 / (2 + ERFC_END);
  const angles = Array.from({ length: terms }, (_, n) => (Math.PI * (n + 0.5)) / terms);
  const values = angles.map((angle) => {
    const t = least + ((1 - least) * (1 + Math.cos(angle))) / 2;
    const at = 2 / t - 2;
    return Math.log(operationOf('erfc')(at, 0, 0) / Math.exp(-at * at) / t);
  });
  const coefficient = (k: number): number =>
    ((k === 0 ? 1 : 2) / terms) * values.reduce((sum, value, n) => sum + value * Math.cos(k * angles[n]), 0);
  const t = apply('/', [2], apply('+', [2], apply('min', x, [ERFC_END])));
  const position = apply('-', apply('*', [2 / (1 - least)], apply('-', t, [least])), [1]);
  // Clenshaw's recurrence.
  let [last, before]: Operand[] = [[0], [0]];
  for (let k = terms - 1; k >= 0; k--) {
    const turned = apply('*', apply('*', [k === 0 ? 1 : 2], position), last);
    [last, before] = [apply('+', apply('-', turned, before), [coefficient(k)]), last];
  }
  return apply('*', t, apply('exp', apply('-', last, apply('*', x, x))));
}

/** The same node from other steps, or nothing for a step that an arithmetic must have. */
export function expansionOf(graph: Graph, id: Id, digits: Digits): Id | undefined {
  const { apply } = graph;
  const { op, args } = graph.nodes[id];
  const [a, b] = args;
  const times = (x: Operand, y: Operand): Id => apply('*', x, y);
  /** Near zero a difference would lose the digits of an odd function. */
  const odd = (coefficient: (n: number) => number, ofSize: Id): Id => {
    const near = times(a, series(graph, times(a, a), digits === 'single' ? 6 : 12, coefficient));
    return apply('?:', apply('<', apply('abs', a), [0.5]), near, times(apply('sign', a), ofSize));
  };
  const growth = (): Id => apply('exp', apply('abs', a));
  switch (op) {
    case '^': {
      const exponent = graph.constantAt(b) ?? NaN;
      if (!(Math.abs(exponent) <= HIGHEST_PLAIN_POWER)) return undefined;
      if (Number.isInteger(exponent)) return wholePower(graph, a, exponent);
      if (!Number.isInteger(2 * exponent)) return undefined;
      const power = times(wholePower(graph, a, Math.abs(exponent) - 0.5), apply('sqrt', a));
      return exponent < 0 ? apply('/', [1], power) : power;
    }
    case 'hypot':
      return apply('sqrt', apply('+', times(a, a), times(b, b)));
    case 'mod':
      return apply('-', a, times(b, apply('floor', apply('/', a, b))));
    case 'tan':
      return apply('/', apply('sin', a), apply('cos', a));
    case 'cosh':
      return times([0.5], apply('+', growth(), apply('/', [1], growth())));
    case 'sinh':
      return odd(
        (n) => 1 / factorial(2 * n + 1),
        times([0.5], apply('-', growth(), apply('/', [1], growth()))),
      );
    case 'tanh': {
      const bounded = apply('max', apply('min', a, [20]), [-20]);
      return apply('/', apply('sinh', bounded), apply('cosh', bounded));
    }
    case 'atan':
      return arcTangent(graph, a, digits);
    case 'atan2': {
      const halfTurn = apply('?:', apply('<', a, [0]), [-Math.PI], [Math.PI]);
      const angle = apply(
        '+',
        apply('atan', apply('/', a, b)),
        apply('?:', apply('<', b, [0]), halfTurn, [0]),
      );
      return apply('?:', b, angle, times([Math.PI / 2], apply('sign', a)));
    }
    case 'asin':
    case 'acos': {
      const other = apply('sqrt', times(apply('-', [1], a), apply('+', [1], a)));
      return op === 'asin' ? apply('atan2', a, other) : apply('atan2', other, a);
    }
    case 'erf':
      return odd(
        (n) => ((2 / Math.sqrt(Math.PI)) * (-1) ** n) / (factorial(n) * (2 * n + 1)),
        apply('-', [1], upperTail(graph, apply('abs', a), digits)),
      );
    case 'erfc': {
      const tail = upperTail(graph, apply('abs', a), digits);
      return apply('?:', apply('<', a, [0]), apply('-', [2], tail), tail);
    }
    default:
      return undefined;
  }
}
