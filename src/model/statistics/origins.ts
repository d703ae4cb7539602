// In `single` a statistic is held as a deviation, as the state is, so that a large background pressure costs it no digits.

import { Graph, isFoundAhead, neededBy, type GraphNode, type Id } from '../expressions/graph.js';
import { fieldRecipes } from '../observing/derived.js';
import { fieldAtRest } from '../precision/reference.js';
import type { Problem } from '../problem.js';
import type { Reference } from '../state.js';
import { takesCondition, type Statistic } from './statistic.js';

/** The expression is `root` plus `origin`, which is what its linear part comes to at rest. */
export function deviationOf(
  problem: Problem,
  reference: Reference,
  statistic: Statistic,
): { nodes: readonly GraphNode[]; root: Id; origin: number } {
  const { nodes, roots } = problem.statisticProgram!;
  const whole = roots.get(statistic.name)!;
  if (takesCondition(statistic)) return { nodes, root: whole, origin: 0 };
  const graph = new Graph(nodes);
  const parts = new Map<Id, readonly [root: Id, origin: number]>();
  const split = (id: Id): readonly [Id, number] => {
    const { op, name, value, args } = nodes[id];
    if (op === 'constant' && Number.isFinite(value)) return [graph.constant(0), value];
    if (op === 'field') {
      const rest = fieldAtRest(problem, reference, fieldRecipes(problem).get(name!)!);
      return rest === 0 ? [id, 0] : [graph.field(name!, rest), rest - value];
    }
    if (op === 'unary -') return [graph.apply(op, parts.get(args[0])![0]), -parts.get(args[0])![1]];
    if (!['+', '-', '*'].includes(op)) return [id, 0];
    const [[a, ofA], [b, ofB]] = args.map((arg) => parts.get(arg)!);
    if (op !== '*') return [graph.apply(op, a, b), op === '+' ? ofA + ofB : ofA - ofB];
    // The lowering puts a constant factor first.
    return graph.constantAt(a) === 0 ? [graph.apply(op, [ofA], b), ofA * ofB] : [id, 0];
  };
  for (const id of neededBy(nodes, [whole], isFoundAhead)) parts.set(id, split(id));
  const [root, origin] = parts.get(whole)!;
  return { nodes: graph.nodes, root, origin };
}
