// Writes a graph as WGSL statements without a branch, each part once.

import { Graph, isFoundAhead, neededBy, type GraphNode, type Id } from '../../src/model/expressions/graph.js';
import { rangesOf } from '../../src/model/expressions/ranges.js';
import { expansionOf, type Digits } from './expansions.js';

/** How one kind of number is written. */
export interface Arithmetic {
  readonly digits: Digits;
  /** Those that it writes itself, though they have an expansion. */
  readonly ownSteps?: readonly string[];
  /** For a node that is not found from others, and nothing for one that is. */
  readonly leaf: (node: GraphNode, id: Id) => string | undefined;
  /** From its arguments' names. `mayBeLost` says which of them may be NaN. */
  readonly step: (op: string, args: readonly string[], mayBeLost: readonly boolean[]) => string;
}

/** `values` name the roots. */
export function writeStatements(
  nodes: readonly GraphNode[],
  roots: readonly Id[],
  { digits, ownSteps = [], leaf, step }: Arithmetic,
  positive?: readonly string[],
): { statements: string; values: string[] } {
  const graph = new Graph(nodes);
  const rangeOf = rangesOf(graph.nodes, positive);
  const statements: string[] = [];
  const names = new Map<Id, string>();
  const declare = (code: string): string =>
    `value${statements.push(`let value${statements.length} = ${code};`) - 1}`;
  /** `isSure` is for the parts of an expansion that cannot fail as a whole. */
  const write = (wanted: readonly Id[], isSure = false): string[] => {
    for (const id of neededBy(graph.nodes, wanted, isFoundAhead)) {
      if (names.has(id)) continue;
      const node = graph.nodes[id];
      const code = leaf(node, id);
      const expansion =
        code === undefined && !ownSteps.includes(node.op) ? expansionOf(graph, id, digits) : undefined;
      const mayBeLost = node.args.map((arg) => !isSure && rangeOf(arg).canFail);
      const args = node.args.map((arg) => names.get(arg)!);
      if (expansion === undefined) names.set(id, declare(code ?? step(node.op, args, mayBeLost)));
      else names.set(id, write([expansion], isSure || !rangeOf(id).canFail)[0]);
    }
    return wanted.map((id) => names.get(id)!);
  };
  const values = write(roots);
  return { statements: statements.join('\n'), values };
}
