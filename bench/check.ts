import { CornerfluxError } from '../src/model/messages/errors.js';
import { formatNumber } from '../src/model/messages/wording.js';
import type { SchemeName } from '../src/model/schemes.js';
import type { Comparison } from '../src/simulation/cross-check/comparison.js';
import { crossCheckAt, type CrossCheckOptions } from '../src/simulation/cross-check/cross-check.js';
import { CELLS_FOR_LARGE_RUN } from '../src/simulation/cross-check/large-run.js';
import { benchProblem } from './tasks.js';

const STEPS = 10;

export type Verdict = Omit<Comparison, 'fields'>;

/** A kernel that disagrees with the reference: its speed would mean nothing. */
export class WrongKernelError extends CornerfluxError {}

export async function checkBriefly(scheme: SchemeName, options: CrossCheckOptions): Promise<Verdict> {
  const [{ passed, maxScaledUlp, budget }] = await crossCheckAt(
    benchProblem(scheme, CELLS_FOR_LARGE_RUN),
    [STEPS],
    { ...options, isLarge: options.backend === 'gpu' },
  );
  return { passed, maxScaledUlp, budget };
}

/** Gives the scaled ULP of a check that has passed. */
export function insistOn({ passed, maxScaledUlp, budget }: Verdict): number {
  if (passed) return maxScaledUlp;
  throw new WrongKernelError(
    `it fails the cross-check: ${formatNumber(maxScaledUlp, 3)} scaled ULP against a tolerance of ${formatNumber(budget, 3)}`,
  );
}
