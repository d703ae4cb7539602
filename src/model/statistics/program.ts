// Lowers the statistics' expressions to one graph.

import { Graph, type Id } from '../expressions/graph.js';
import { Lowering } from '../expressions/lowering.js';
import type { StepSubject } from '../sources/cell.js';
import { checkRandom, probesOf } from '../sources/program.js';
import type { UserFormula } from '../sources/user.js';
import type { StatisticProgram } from './statistic.js';

export function lowerStatistics(
  subject: StepSubject,
  formulas: ReadonlyMap<string, UserFormula>,
): StatisticProgram {
  const graph = new Graph();
  const { nodes } = graph;
  const lowering = new Lowering(graph, probesOf(subject));
  const roots = new Map<string, Id>();
  for (const [name, formula] of formulas) {
    roots.set(name, lowering.lower(formula.term));
    checkRandom(nodes, roots.get(name)!, formula.location);
  }
  return { nodes, roots, ...graph.foundAhead };
}
