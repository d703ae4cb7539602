// What the layers start from.

import { CARRIED, carriedRows } from './dye.js';
import { equationOf, hasDye, statisticNamed, statisticsOf, type Problem } from './problem.js';
import { scalarRows } from './sampling.js';
import type { LayerName, Layers, RowSource, StartingState } from './state.js';
import { FRESH, gatherRow } from './statistics/gathering.js';
import { samplesOf } from './statistics/samples.js';
import { heldNumbers } from './statistics/statistic.js';

/** The numbers that a cell has in a row of the state, or of a layer. */
export function widthOf(problem: Problem, layer?: LayerName): number {
  if (!layer) return equationOf(problem).fields.length;
  return layer === 'dye' ? CARRIED.width : heldNumbers(statisticNamed(problem, layer)!);
}

/** For a run that starts from this state. */
export function initialLayers(
  problem: Problem,
  start: Pick<StartingState, 'bed' | 'rows' | 'dyeRange'>,
): Layers<RowSource> {
  const layers: Layers<RowSource> = {};
  if (hasDye(problem))
    layers.dye = carriedRows(problem, scalarRows(problem, start.bed, problem.initial.dye), start.rows);
  for (const statistic of statisticsOf(problem)) {
    const samplesIn = samplesOf(problem, statistic, { ...start, layers, time: 0 });
    layers[statistic.name] = (j, out) => gatherRow(statistic, out, samplesIn(j), FRESH);
  }
  return layers;
}
