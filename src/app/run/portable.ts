// This brings the checkpoint's schemas with it, so nothing that the page starts with may import it.

import type { CaseSource } from '../../cases/built-in.js';
import type { CaseOptions } from '../../cases/definition.js';
import type { Problem } from '../../model/problem.js';
import { portableOptions } from '../../simulation/checkpoint/parts/inputs.js';

/** A problem as plain data, for a worker. */
export interface PortableProblem {
  readonly source: CaseSource;
  readonly options: CaseOptions;
  /** Those on its files cannot be had again from the arrays. */
  readonly notes: Problem['notes'];
}

export function portable(source: CaseSource, problem: Problem): PortableProblem {
  return { source, options: portableOptions(problem), notes: problem.notes };
}
