import { carriedRows } from '../../model/dye.js';
import { equationOf, hasDye, type Problem } from '../../model/problem.js';
import { perturbedRows, rowsOf } from '../../model/sampling.js';
import type { Backend } from '../backend.js';
import { readFields, type Fields } from '../measuring/fields.js';
import type { Replacement } from './replacement.js';

/** The present state with the problem's perturbation added. */
export async function perturb(problem: Problem, engine: Backend): Promise<Replacement & { before: Fields }> {
  const { nx } = problem.grid;
  const { dye, ...before } = await readFields(problem, engine, hasDye(problem) ? ['dye'] : []);
  const rows = perturbedRows(problem, engine.bed, rowsOf(Object.values(before), nx));
  // Mass that is added has the dye of its cell.
  const movesDye = dye && equationOf(problem).fields[0] in problem.perturbation!.fields;
  return { before, rows, layers: movesDye ? { dye: carriedRows(problem, rowsOf([dye], nx), rows) } : {} };
}
