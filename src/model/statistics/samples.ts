// A statistic's expression on the host, a few rows at a time.

import { scatter } from '../block.js';
import { CARRIED, showDye } from '../dye.js';
import { bedRow, cellCentres } from '../grid.js';
import { deriveField } from '../observing/derived.js';
import { evaluateFormula } from '../observing/formula-fields.js';
import { CELLS_PER_BLOCK, problemOfRows, rowsIn, spansFor } from '../observing/row-blocks.js';
import { equationOf, type Problem } from '../problem.js';
import type { RowSpan, Snapshot, StartingState } from '../state.js';
import { GREATEST_DEPTH, type Statistic } from './statistic.js';

/** Of its layers only the dye is read. */
export interface Sampled extends Pick<StartingState, 'bed' | 'rows' | 'layers' | 'dyeRange'> {
  readonly time: number;
}

function snapshotOf(problem: Problem, state: Sampled, rows: readonly number[], withDye: boolean): Snapshot {
  const { nx } = problem.grid;
  const { fields: names } = equationOf(problem);
  const [bed, dye, ...fields] = ['b', 'dye', ...names].map(() => new Float64Array(rows.length * nx));
  const [row, carried] = [names.length, CARRIED.width].map((width) => new Float64Array(nx * width));
  rows.forEach((j, n) => {
    state.rows(j, row);
    scatter(row, fields, n * nx);
    bed.set(bedRow(state.bed, j), n * nx);
    if (!withDye) return;
    state.layers.dye!(j, carried);
    showDye(carried, state.dyeRange!, dye.subarray(n * nx, (n + 1) * nx));
  });
  const { x, y } = cellCentres(problem.grid);
  return {
    time: state.time,
    steps: 0,
    x,
    y: Float64Array.from(rows, (j) => y[j]),
    bed,
    fields: { dye, ...Object.fromEntries(names.map((name, k) => [name, fields[k]])) },
  };
}

function depthsOf(problem: Problem, { rows }: Sampled): (j: number) => Float64Array {
  const { length: width } = equationOf(problem).fields;
  const [row, depths] = [width, 1].map((count) => new Float64Array(count * problem.grid.nx));
  return (j) => {
    rows(j, row);
    scatter(row, [depths], 0, width);
    return depths;
  };
}

/** Gives its values in row j, which are only lent. */
export function samplesOf(
  problem: Problem,
  statistic: Statistic,
  state: Sampled,
): (j: number) => Float64Array {
  if (statistic === GREATEST_DEPTH) return depthsOf(problem, state);
  const { nx, ny } = problem.grid;
  const formula = problem.statisticFormulas!.get(statistic.name)!;
  let block: (RowSpan & { firstRow: number; values: Float64Array }) | undefined;
  return (j) => {
    if (!block || j < block.first || j >= block.end) {
      const span = { first: j, end: Math.min(j + Math.ceil(CELLS_PER_BLOCK / nx), ny) };
      const { spans, firstRow } = spansFor(problem, span, formula.fields);
      const rows = rowsIn(spans);
      const snapshot = snapshotOf(problem, state, rows, formula.fields.includes('dye'));
      const inputs = formula.fields.map((name) => deriveField(problemOfRows(problem, rows), snapshot, name));
      block = { ...span, firstRow, values: evaluateFormula(formula, inputs, snapshot) };
    }
    return block.values.subarray((j - block.firstRow) * nx, (j - block.firstRow + 1) * nx);
  };
}
