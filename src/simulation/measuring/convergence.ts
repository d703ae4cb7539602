import { InputError } from '../../model/messages/errors.js';
import type { Problem } from '../../model/problem.js';
import type { SimulationOptions } from '../options.js';
import { Solver } from '../solver.js';
import type { ErrorNorms } from './diagnostics.js';

export interface ConvergenceRow {
  readonly cells: [number, number];
  readonly adapter: string;
  readonly precision: Solver['precision'];
  readonly steps: number;
  readonly wallSeconds: number;
  readonly errors: Record<string, ErrorNorms>;
  /** Of each field's L2 error, from the row before. */
  readonly orders?: Record<string, number>;
}

/** Runs one problem to its end and measures its errors. `coarser` is the previous row of the study. */
export async function convergenceRow(
  problem: Problem,
  options: SimulationOptions,
  coarser?: ConvergenceRow,
): Promise<ConvergenceRow> {
  if (!problem.exact)
    throw new InputError(`${problem.name} has no [exact] solution to measure errors against`);
  const { nx, ny } = problem.grid;
  const solver = await Solver.create(problem, options);
  try {
    const started = performance.now();
    await solver.advanceTo(problem.endTime, { signal: options.signal });
    const wallSeconds = (performance.now() - started) / 1000;
    const errors = (await solver.errors())!;
    const refinement = coarser && (nx === coarser.cells[0] ? ny / coarser.cells[1] : nx / coarser.cells[0]);
    const orders =
      coarser &&
      Object.fromEntries(
        Object.entries(errors).map(([name, { l2 }]) => [
          name,
          Math.log(coarser.errors[name].l2 / l2) / Math.log(refinement!),
        ]),
      );
    return {
      cells: [nx, ny],
      adapter: solver.adapter,
      precision: solver.precision,
      steps: solver.steps,
      wallSeconds,
      errors,
      orders,
    };
  } finally {
    solver.destroy();
  }
}
