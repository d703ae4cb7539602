import { fillSolid } from '../../model/geometry/solid-cells.js';
import { asOneBand, bandsOf, type BandedFields } from '../../model/observing/saved-fields.js';
import type { Snapshot } from '../../model/state.js';
import type { Solver } from '../solver.js';
import { readBlock } from './monitors.js';

/** The solver's present state. A small grid is read from `snapshot`, which other files may share. */
export function bandedFields(solver: Solver, snapshot: () => Promise<Snapshot>): BandedFields {
  const { problem, time, steps } = solver;
  const { nx } = problem.grid;
  const bands = bandsOf(problem.grid);
  if (bands.length === 1) return asOneBand(problem, solver, snapshot);
  return {
    time,
    steps,
    bands,
    async read(band, names) {
      const formulas = new Map(names.map((name) => [name, problem.formulaFields!.read(name).formula]));
      const inputs = new Set([...formulas.values()].flatMap(({ fields }) => fields));
      const { evaluator } = await solver.exclusively(() => readBlock(solver, band, [...inputs]));
      return (name) => {
        const [valueIn, values] = [
          evaluator(formulas.get(name)!),
          new Float64Array((band.end - band.first) * nx),
        ];
        for (let j = band.first; j < band.end; j++) {
          const row = values.subarray((j - band.first) * nx, (j - band.first + 1) * nx);
          for (let i = 0; i < nx; i++) row[i] = valueIn(i, j);
          fillSolid(problem, j, row, NaN);
        }
        return values;
      };
    },
  };
}
