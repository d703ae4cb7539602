// The buffers between the passes of `gf4`. They are indexed like the state, with corner (i, j) at cell (i, j).

import { needsMassFluxes } from '../../../src/model/boundaries/crossings.js';
import type { Problem } from '../../../src/model/problem.js';
import { isFourthOrder } from '../../../src/model/schemes.js';
import type { ShaderContext } from '../../prelude.js';
import { CORRECTION } from '../../terms/fourth-order/correction.js';
import { wgsl } from '../../wgsl.js';

/** The floats that each holds for a cell. R and T share one, since a kernel may bind only eight buffers. */
export const SCRATCH_FLOATS = { residuals: 4, corrections: 8, massCorrections: 2 } as const;

export type ScratchName = keyof typeof SCRATCH_FLOATS;

export function scratchOf(problem: Problem): ScratchName[] {
  if (!isFourthOrder(problem.scheme)) return [];
  return ['residuals', 'corrections', ...(needsMassFluxes(problem) ? (['massCorrections'] as const) : [])];
}

/** What a kernel with corners reads of them. */
export function correctionsRead({ correctsInSweep }: ShaderContext): ScratchName[] {
  return [correctsInSweep ? 'residuals' : 'corrections', 'massCorrections'];
}

export const correctionReaders = ({ problem, correctsInSweep }: ShaderContext): string => wgsl`
#if ${correctsInSweep}
${CORRECTION}
#elif ${isFourthOrder(problem.scheme)}
fn rateAt(i: i32, row: i32) -> vec4f { return corrections[cellIndex(i, row - band.firstRow)][0]; }
fn defectAt(i: i32, row: i32) -> vec4f { return corrections[cellIndex(i, row - band.firstRow)][1]; }
#endif
#if ${scratchOf(problem).includes('massCorrections')}
fn massCorrectionAt(i: i32, row: i32) -> vec2f { return massCorrections[cellIndex(i, row - band.firstRow)]; }
#endif`;
