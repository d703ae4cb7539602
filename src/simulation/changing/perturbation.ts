import { carriedRows } from '../../model/dye.js';
import { equationOf, hasDye, type Problem } from '../../model/problem.js';
import { perturbedRows, rowsOf } from '../../model/sampling.js';
import type { Layers, RowSource } from '../../model/state.js';
import type { Backend } from '../backend.js';
import { readFields, readLayers, type Fields } from '../measuring/fields.js';
import { changedStatistic } from './changed-statistics.js';

/** New cells for a running backend. What is left out stays as it is. */
export interface Replacement {
  readonly rows?: RowSource;
  readonly layers: Layers<RowSource>;
}

/** The present state with the problem's perturbation added. */
export async function perturb(problem: Problem, engine: Backend): Promise<Replacement & { before: Fields }> {
  const { nx } = problem.grid;
  const { dye, ...before } = await readFields(problem, engine, hasDye(problem) ? ['dye'] : []);
  const rows = perturbedRows(problem, engine.bed, rowsOf(Object.values(before), nx));
  // Mass that is added has the dye of its cell.
  const movesDye = dye && equationOf(problem).fields[0] in problem.perturbation!.fields;
  const carried = dye && carriedRows(problem, rowsOf([dye], nx), rows);
  const layers: Replacement['layers'] = movesDye ? { dye: carried } : {};
  const { bed, clock, dyeRange } = engine;
  const state = { bed, time: clock.time, rows, layers: { dye: carried }, dyeRange };
  for (const statistic of problem.statistics ?? []) {
    const { [statistic.name]: held } = await readLayers(problem, engine, [statistic.name]);
    layers[statistic.name] = changedStatistic(problem, statistic, held!, state);
  }
  return { before, rows, layers };
}
