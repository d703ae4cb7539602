// The fields that are expressions of other fields: a gas's total energy, a case's [field], and any expression that a user types.
// The forces on a solid count among them, since only the host works them out.

import { evaluatorOf, type CellFormula } from '../expressions/term.js';
import type { InputLocation } from '../messages/errors.js';
import type { Snapshot } from '../state.js';

export interface FormulaFields {
  /** The built-in ones, and then the user's. */
  readonly names: readonly string[];
  readonly user: readonly string[];
  /** Of a field's name or an expression. The notes say what in it is probably not what was meant. */
  read(text: string, location?: InputLocation): { formula: CellFormula; notes: string[] };
}

/** One value per cell. `inputs` has an array for each field that the formula reads. */
export function evaluateFormula(
  formula: CellFormula,
  inputs: readonly Float64Array[],
  { x, y, bed, time }: Snapshot,
): Float64Array {
  const [valueAt, out] = [evaluatorOf(formula, inputs), new Float64Array(x.length * y.length)];
  for (let j = 0, cell = 0; j < y.length; j++)
    for (let i = 0; i < x.length; i++, cell++) out[cell] = valueAt(cell, x[i], y[j], bed?.[cell] ?? 0, time);
  return out;
}
