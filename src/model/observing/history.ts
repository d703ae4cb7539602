import { equationOf, type Problem } from '../problem.js';

/** The columns of history.csv. */
export function historyColumns(problem: Pick<Problem, 'equation' | 'monitors'>): string[] {
  const monitors = problem.monitors.map(({ name }) => name);
  return ['time', 'step', ...equationOf(problem).fields, 'kinetic_x', 'kinetic_y', ...monitors];
}
