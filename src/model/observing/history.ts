import { dyeTotalName } from '../dye.js';
import { equationOf, hasDye, type Problem } from '../problem.js';

/** The columns of history.csv. The dye's total comes last, and gives way to a monitor of its name. */
export function historyColumns(problem: Pick<Problem, 'equation' | 'monitors' | 'initial'>): string[] {
  const monitors = problem.monitors.map(({ name }) => name);
  let total = dyeTotalName(problem);
  while (monitors.includes(total)) total += '_total';
  return [
    'time',
    'step',
    ...equationOf(problem).fields,
    'kinetic_x',
    'kinetic_y',
    ...monitors,
    ...(hasDye(problem) ? [total] : []),
  ];
}
