import { firstOfStatistics } from '../../../shaders/cpu/parameters.js';
import type { Step } from '../../loop/batch.js';
import { rowEvaluator } from '../../model/expressions/evaluate.js';
import { statisticsOf, type Problem } from '../../model/problem.js';
import { TIMING_PARTS, timingOf } from '../../model/statistics/statistic.js';
import type { Slab } from './slab.js';

/** Gives what takes the end of a step into the statistics, if the problem has any. */
export function statisticsGatherer(
  problem: Problem,
  slabs: readonly Slab[],
): ((step: Step) => void) | undefined {
  if (statisticsOf(problem).length === 0) return undefined;
  const { statistics = [], statisticProgram } = problem;
  const findSignals = statisticProgram && rowEvaluator(statisticProgram.nodes, statisticProgram.signals, 1);
  const first = firstOfStatistics(problem);
  return ({ timeAfter }) => {
    for (const slab of slabs) {
      let place = first;
      for (const statistic of statistics) {
        const timing = timingOf(statistic, timeAfter(0), timeAfter(1));
        for (const part of TIMING_PARTS) slab.parameters[place++] = timing[part];
      }
      for (const [value] of findSignals?.({ t: timeAfter(1) }) ?? []) slab.parameters[place++] = value;
      slab.sweep('statistics');
    }
  };
}
