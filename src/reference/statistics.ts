import type { Step } from '../loop/batch.js';
import { cellIndex, scatter } from '../model/block.js';
import { statisticsOf, type Problem } from '../model/problem.js';
import type { Layers } from '../model/state.js';
import { gatherRow } from '../model/statistics/gathering.js';
import { samplesOf, type Sampled } from '../model/statistics/samples.js';
import { timingOf } from '../model/statistics/statistic.js';
import type { Vector } from './patch.js';
import type { Region } from './region.js';

/** Takes the state at the end of a step into every statistic. */
export function gatherStatistics(
  problem: Problem,
  grid: Region,
  { state, layers, ...fixed }: { state: Vector; layers: Layers<Vector> } & Pick<Sampled, 'bed' | 'dyeRange'>,
  { timeAfter }: Step,
): void {
  const { nx, ny } = problem.grid;
  const dye = layers.dye && grid.rowsOf(layers.dye);
  const sampled = { ...fixed, rows: grid.rowsOf(state), layers: { dye }, time: timeAfter(1) };
  for (const statistic of statisticsOf(problem)) {
    const [held, samplesIn] = [layers[statistic.name]!, samplesOf(problem, statistic, sampled)];
    const [heldRows, row] = [grid.rowsOf(held), new Float64Array(nx * held.length)];
    const timing = timingOf(statistic, timeAfter(0), timeAfter(1));
    for (let j = 0; j < ny; j++) {
      heldRows(j, row);
      gatherRow(statistic, row, samplesIn(j), timing);
      scatter(row, held, cellIndex(grid.block, 0, j));
    }
  }
}
