import { formatNumber } from '../../model/messages/wording.js';
import type { Problem } from '../../model/problem.js';
import type { ComparedField, FieldComparison } from '../../simulation/cross-check/comparison.js';
import type { CrossCheckReport } from '../../simulation/cross-check/cross-check.js';
import { latticeCells, sparseLattice, type Lattice } from '../field/field-source.js';

const MOST_SAMPLES = 256 * 256;
const SHARES_OF_TOLERANCE = [1e-4, 1e-3, 1e-2, 0.1, 1, Infinity];

export interface FieldOutcome {
  /** The deviations at the lattice's cells. */
  readonly gpu: Float64Array;
  readonly cpu: Float64Array;
  /** The largest difference, in scaled ULP, in the block of cells that each lattice cell starts. */
  readonly differences: Float64Array;
  /** All fluid cells by their difference in scaled ULP. Each bin starts above the one before, and the last is beyond the tolerance. */
  readonly histogram: FieldComparison['histogram'];
}

/** A cross-check, small enough to send to the page and draw. */
export interface CheckOutcome {
  readonly report: CrossCheckReport;
  readonly lattice: Lattice;
  readonly fields: FieldOutcome[];
}

export function summariseCheck(
  { grid }: Problem,
  report: CrossCheckReport,
  compared: readonly ComparedField[],
): CheckOutcome {
  const lattice = sparseLattice(grid, MOST_SAMPLES);
  const cells = latticeCells(lattice, grid.nx);
  const fields = compared.map(({ scaledUlp, budget, actual, expected, isSolid }) => {
    const differences = new Float64Array(cells.length);
    const histogram = SHARES_OF_TOLERANCE.map((share) => ({ upTo: share * budget, count: 0 }));
    for (let cell = 0; cell < grid.nx * grid.ny; cell++) {
      if (isSolid?.[cell]) continue;
      const at =
        Math.floor(cell / grid.nx / lattice.strideY) * lattice.columns +
        Math.floor((cell % grid.nx) / lattice.strideX);
      const difference = Math.abs(actual(cell) - expected(cell)) / scaledUlp;
      differences[at] = Math.max(differences[at], difference);
      (histogram.find(({ upTo }) => difference <= upTo) ?? histogram.at(-1)!).count++;
    }
    const [gpu, cpu] = [actual, expected].map((valueIn) =>
      Float64Array.from(cells, (cell) => (isSolid?.[cell] ? NaN : valueIn(cell))),
    );
    return { gpu, cpu, differences, histogram };
  });
  return { report, lattice, fields };
}

export function describeVerdict(report: CrossCheckReport, time: number): string {
  const { passed, maxScaledUlp, budget, fields, scheme, precision, adapter, steps, timeStepError } = report;
  const size = `${formatNumber(maxScaledUlp, 3)} scaled ULP against a tolerance of ${formatNumber(budget, 3)}`;
  const finding =
    !passed && fields.every((field) => field.passed)
      ? `the time steps differ by ${formatNumber(100 * timeStepError, 2)}%, although the fields agree (${size})`
      : size;
  const run = `${scheme} in ${precision} precision on ${adapter}, ${steps} steps from t = ${formatNumber(time, 4)}`;
  return `${passed ? 'Passed' : 'Failed'}: ${finding}, for ${run}.`;
}
