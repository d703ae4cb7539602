import type { Physics } from '../model/equations/equation.js';
import type { Problem } from '../model/problem.js';
import type { BedRows } from '../model/sampling.js';

/** A state as padded rows of interleaved fields. Row j of the grid is `rows[j + GHOSTS]`. */
export type Rows = readonly Float64Array[];

export interface SchemeContext {
  readonly problem: Problem;
  readonly physics: Physics;
  readonly bed: BedRows;
}

/**
 * A spatial discretisation, which sweeps up the grid and keeps only the rows that it still needs.
 * Once it has given the rate of a row it never reads that row again, so the caller may overwrite it.
 */
export interface CpuScheme {
  /** Starts a sweep over `state`, whose ghosts are filled. `scratch` is like a rate, and may be overwritten. */
  begin(state: Rows, scratch: Float64Array): void;
  /** Writes dq/dt of row `j`, without ghosts. Rows must be asked for in order from 0. */
  rate(state: Rows, j: number, out: Float64Array): void;
  /** For a corner scheme: Φ at the nx + 1 corners north of the row that `rate` last gave. */
  readonly lastResiduals?: Float64Array;
}
