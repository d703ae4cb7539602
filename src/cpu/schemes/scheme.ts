import type { Physics } from '../../model/equations/equation.js';
import type { Problem } from '../../model/problem.js';
import type { BedRows } from '../../model/state.js';

/** Gives row j of a state as a padded row of interleaved fields, with its ghosts filled. j may be a ghost row's. */
export type RowAt = (j: number) => Float64Array;

export interface SchemeContext {
  readonly problem: Problem;
  readonly physics: Physics;
  readonly bed: BedRows;
}

/** One pass up the grid. */
export interface Sweep {
  readonly state: RowAt;
  readonly firstRow: number;
  /** The length of the step, or 0 for a state that is only looked at. */
  readonly dt: number;
  /** In Heun's second stage: the state that the step started from. */
  readonly start?: RowAt;
}

/**
 * A spatial discretisation, which sweeps up the grid and keeps only the rows that it still needs.
 * Once it has given the rate of a row it never reads that row again, so the caller may overwrite it.
 */
export interface CpuScheme {
  begin(sweep: Sweep): void;
  /** Writes dq/dt of row `j`, without ghosts. Rows must be asked for in order from the sweep's first. */
  rate(j: number, out: Float64Array): void;
  /** For a corner scheme: Φ at the nx + 1 corners north of the row that `rate` last gave. */
  readonly lastResiduals?: Float64Array;
}
