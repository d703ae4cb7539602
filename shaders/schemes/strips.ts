// Each invocation marches up a strip of the grid, so that what neighbouring rows share stays in
// registers. No barriers: they are ruinous on software adapters.

import type { Problem } from '../../src/model/problem.js';
import type { Kernel, Pass } from '../kernel.js';
import { wgsl } from '../wgsl.js';

export interface Tuning {
  /** Invocations per workgroup. */
  readonly workgroupSize: number;
  /** Rows that one invocation marches over. */
  readonly stripLength: number;
  /** Columns that it takes at once. */
  readonly stripWidth: number;
}

export const MAX_STRIP_WIDTH = 16;

function stripCount({ stripLength, stripWidth }: Tuning, columns: number, rows: number): number {
  return Math.ceil(columns / stripWidth) * Math.ceil(rows / stripLength);
}

/** The kernel as a pass over a band's strips. It may take `more` columns and rows than the band has cells. */
export function inStrips(
  { grid }: Problem,
  tuning: Tuning,
  kernel: Omit<Kernel, 'workgroupSize'>,
  [moreColumns, moreRows] = [0, 0],
): Pass {
  const invocations = (rows: number): number => stripCount(tuning, grid.nx + moreColumns, rows + moreRows);
  return { ...kernel, workgroupSize: tuning.workgroupSize, invocations };
}

/** Defines `stripOf(invocation, rows)`. Neighbouring invocations get neighbouring columns, of which there are `more` than NX. */
export function strips({ stripLength, stripWidth }: Tuning, more = 0): string {
  return wgsl`
struct Strip { i: i32, first: i32, end: i32 }

fn stripOf(invocation: i32, rows: i32) -> Strip {
  const ACROSS = (NX + ${more + stripWidth - 1}) / ${stripWidth};
  let first = invocation / ACROSS * ${stripLength};
  return Strip(invocation % ACROSS * ${stripWidth}, first, min(first + ${stripLength}, rows));
}`;
}
