// Where the functions of ../expressions give what the host's own do, to the rounding of f64. Elsewhere they are made
// NaN, which no step drops unless the host would drop it too, and for which the host takes over.

import { Graph, neededBy, type GraphNode, type Id } from '../../src/model/expressions/graph.js';

/** The product of two such numbers neither overflows nor underflows. */
const MODERATE = 1e150;
/** Beyond this the products of π's high part are no longer exact. */
const LARGEST_ANGLE = 1e6;
/** Its exponential is a normal number, and so is the inverse of that. */
const LARGEST_EXPONENT = 700;

function withinDomain(graph: Graph, op: string, args: readonly Id[]): Id {
  const { apply } = graph;
  const [a, b] = args;
  const result = apply(op, ...args);
  const where = (holds: Id): Id => apply('?:', holds, result, [NaN]);
  const isUnder = (x: Id, limit: number): Id => apply('<', apply('abs', x), [limit]);
  const isModerate = (x: Id): Id =>
    apply('&&', isUnder(x, MODERATE), apply('!=', isUnder(x, 1 / MODERATE), [1]));
  const isZero = (x: Id): Id => apply('==', x, [0]);
  const isPositive = (x: Id): Id => apply('>', x, [0]);
  switch (op) {
    // Only these two can tell the sign of a zero, which the graph does not keep.
    case '/':
      return where(b);
    case 'atan2':
      return where(apply('||', apply('&&', isZero(a), isPositive(b)), isModerate(a)));
    case 'sin':
    case 'cos':
    case 'tan':
      return where(isUnder(a, LARGEST_ANGLE));
    case 'sinh':
    case 'cosh':
      return where(isUnder(a, LARGEST_EXPONENT));
    // A Gaussian's tail passes through the subnormals, which the square of a normal number reaches.
    case 'exp': {
      const isNear = isUnder(a, LARGEST_EXPONENT);
      const factor = apply('exp', apply('?:', isNear, a, apply('*', a, [0.5])));
      return apply('*', factor, apply('?:', isNear, [1], factor));
    }
    case 'erfc':
      return where(apply('!=', isUnder(apply('-', a, [27]), 1), [1]));
    case 'log':
      return where(isModerate(a));
    case 'hypot':
      return where(apply('||', apply('&&', isZero(a), isZero(b)), isModerate(result)));
    case '^': {
      const exponent = graph.constantAt(b) ?? NaN;
      if ([2, 3, 4].includes(exponent)) return result;
      const isOrdinary = apply('&&', isModerate(a), isModerate(result));
      return where(apply('||', apply('&&', isZero(a), isPositive(b)), isOrdinary));
    }
    default:
      return result;
  }
}

/** The graph, under the same ids, with new roots whose functions are held to their domains. */
export function heldToDomains(
  nodes: readonly GraphNode[],
  roots: readonly Id[],
): { nodes: GraphNode[]; roots: Id[] } {
  const graph = new Graph(nodes);
  const held = new Map<Id, Id>();
  for (const id of neededBy(nodes, roots)) {
    const args = nodes[id].args.map((arg) => held.get(arg)!);
    held.set(id, args.length > 0 ? withinDomain(graph, nodes[id].op, args) : id);
  }
  return { nodes: graph.nodes, roots: roots.map((id) => held.get(id)!) };
}
