// Differentiates a graph, with its conditions held fixed: a difference would trip at a threshold.

import { Graph, neededBy, type GraphNode, type Id } from './graph.js';
import { isPositive, type Bounds } from './ranges.js';

/** A node's derivative along each of some directions. Where it is zero there is none. */
export type Gradient = readonly (Id | undefined)[];

/**
 * A root or a quotient has no bounded derivative at zero. So its argument counts as at least what this share of each
 * direction's scale changes it by, or a run would stall there.
 */
const LEAST_SHARE = 1e-2;

export interface Directions {
  /** Of a node that is not found from others, or nothing to look into it. */
  readonly ofLeaf: (node: GraphNode) => Gradient | undefined;
  /** A usual size of a change along each. */
  readonly scales: readonly Id[];
  readonly rangeOf: (id: Id) => Bounds;
}

/** The derivative of a step by each of its arguments. `away` keeps an argument away from zero, and gives its size. */
function partialsOf(graph: Graph, id: Id, away: (id: Id) => Id): Id[] {
  const { apply } = graph;
  const { op, args } = graph.nodes[id];
  const [a, b] = args;
  const [one, minusOne] = [graph.constant(1), graph.constant(-1)];
  const negated = (x: Id): Id => apply('unary -', x);
  const square = (x: Id): Id => apply('*', x, x);
  const either = (holds: Id): Id[] => [apply('?:', holds, one, [0]), apply('?:', holds, [0], one)];
  switch (op) {
    case '+':
      return [one, one];
    case '-':
      return [one, minusOne];
    case 'unary -':
      return [minusOne];
    case '*':
      return [b, a];
    case '/': {
      const inverse = apply('/', away(b) === b ? one : apply('sign', b), away(b));
      return [inverse, negated(apply('*', a, square(inverse)))];
    }
    case '^': {
      const exponent = graph.constantAt(b) ?? NaN;
      const lower = apply('^', exponent >= 1 || Number.isInteger(exponent) ? a : away(a), apply('-', b, one));
      return [apply('*', b, lower), apply('*', id, apply('log', away(a)))];
    }
    case 'sqrt':
      return [apply('/', [0.5], apply('sqrt', away(a)))];
    case 'log':
      return [apply('/', one, away(a))];
    case 'exp':
      return [id];
    case 'sin':
      return [apply('cos', a)];
    case 'cos':
      return [negated(apply('sin', a))];
    case 'tan':
      return [apply('+', one, square(id))];
    case 'sinh':
    case 'cosh':
      return [apply(op === 'sinh' ? 'cosh' : 'sinh', a)];
    case 'tanh':
      return [apply('-', one, square(id))];
    case 'asin':
    case 'acos':
      return [
        apply('/', op === 'asin' ? one : minusOne, apply('sqrt', apply('-', [1 + LEAST_SHARE], square(a)))),
      ];
    case 'atan':
      return [apply('/', one, apply('+', one, square(a)))];
    case 'atan2':
      return [b, negated(a)].map((other) => apply('/', other, apply('+', square(away(a)), square(away(b)))));
    case 'erf':
    case 'erfc':
      return [apply('*', [(op === 'erf' ? 2 : -2) / Math.sqrt(Math.PI)], apply('exp', negated(square(a))))];
    case 'hypot':
      return args.map((arg) => apply('?:', id, apply('/', arg, id), one));
    case 'abs':
      return [apply('?:', apply('<', a, [0]), minusOne, one)];
    case 'mod':
      return [one, negated(apply('floor', apply('/', a, b)))];
    case 'min':
    case 'max':
      return either(apply(op === 'min' ? '<=' : '>=', a, b));
    default:
      return [];
  }
}

/** The sum of those that there are. */
export function sumOf({ apply }: Graph, ids: Gradient): Id | undefined {
  return ids.reduce(
    (sum, id) => (sum === undefined || id === undefined ? (sum ?? id) : apply('+', sum, id)),
    undefined,
  );
}

/** Gives the gradient of any node. */
export function gradientsOf(graph: Graph, { ofLeaf, scales, rangeOf }: Directions): (root: Id) => Gradient {
  const { apply, nodes } = graph;
  const gradients: Gradient[] = [];
  const away = (id: Id): Id => {
    if (isPositive(rangeOf(id))) return id;
    const changes = gradients[id].map((slope, k) =>
      slope === undefined ? slope : apply('*', apply('abs', slope), scales[k]),
    );
    return apply('+', apply('abs', id), apply('*', [LEAST_SHARE], sumOf(graph, changes) ?? [0]));
  };
  const gradientOf = (id: Id): Gradient => {
    const { op, args } = nodes[id];
    const known = ofLeaf(nodes[id]);
    if (known || args.every((arg) => gradients[arg].every((slope) => slope === undefined)))
      return known ?? [];
    const partials = partialsOf(graph, id, away);
    return scales.map((_, k) => {
      const slopes = args.map((arg) => gradients[arg][k]);
      // Not a sum, since the branch that is not taken need not be finite.
      if (op === '?:')
        return (slopes[1] ?? slopes[2]) === undefined
          ? undefined
          : apply(op, args[0], slopes[1] ?? [0], slopes[2] ?? [0]);
      return sumOf(
        graph,
        partials.map((partial, n) => (slopes[n] === undefined ? undefined : apply('*', partial, slopes[n]))),
      );
    });
  };
  return (root) => {
    for (const id of neededBy(nodes, [root], (node) => ofLeaf(node) !== undefined))
      gradients[id] ??= gradientOf(id);
    return gradients[root];
  };
}
