import { hasDye } from '../../src/model/problem.js';
import { isHighOrder, isSecondOrderInTime } from '../../src/model/schemes.js';
import { termsOf } from '../../src/model/terms.js';
import { unroll, wgsl } from '../wgsl.js';
import { dryStrip } from './dry-strips.js';
import { CORRECTION_WARM_UP, correctionSweep } from './fourth-order/correction-sweep.js';
import type { SchemeContext } from './stage.js';

/** A corner row that two strips work out belongs to the upper one. The grid's last corners have no strip of their own. */
function keepFlows(width: number): string {
  const keep = (n: number): string =>
    `keepFlow(first + ${n}, corner${n + 1}.halfEdges.xy, corner${n + 1}.halfEdges.w + corner${n + 2}.halfEdges.z);`;
  return wgsl`
    if (j >= strip.first && (j < strip.end || j == band.rows)) {
      let first = cellIndex(strip.i, j);
      ${unroll(width, keep)}
      if (strip.i + ${width} == NX) { keepFlow(first + ${width}, corner${width + 1}.halfEdges.xy, 0); }
    }`;
}

/**
 * Whether whole cells pass from row to row, or only their states, from which the rest is then redone. A strip of one
 * column is for a GPU that is short of registers. It carries cells only in pairs, and only while those fit.
 */
function isCarryingCells({ problem, precision, tuning }: SchemeContext): boolean {
  if (tuning.stripWidth > 1) return precision === 'extended' || isHighOrder(problem.scheme);
  return (
    precision === 'extended' &&
    !(isSecondOrderInTime(problem.scheme) && termsOf(problem).includes('viscosity'))
  );
}

/**
 * The loop that both kernels share: it marches `strip` up the corner rows j before `end`. `use(c)` is the
 * code for the strip's column c, whose index is i. It has the contributions `northern` for the cell `south`
 * in row j − 1, and `southern` for the cell in row j.
 *
 * One piece of code computes every row, so the result cannot depend on where strips and bands begin.
 * A row's loads all come first, so that their waits overlap.
 *
 * Where it carries cells, the loop starts a row early to make the first of them.
 */
export function cornerSweep(context: SchemeContext, end: string, use: (column: number) => string): string {
  const width = context.tuning.stripWidth;
  const carriesCells = isCarryingCells(context);
  // It runs a row ahead of the cells, which need T at their north-eastern corners.
  const correction = context.correctsInSweep
    ? correctionSweep(width + 3, 'strip.i - 1', 'turn + 1')
    : undefined;
  // Step n takes in column n − 1, which completes the corner n − 1 and the contributions of column n − 2.
  const step = (n: number): string => wgsl`
#if ${carriesCells}
    let south${n} = below${n};
#if ${correction !== undefined}
    let north${n} = withCorrection(cellOf(above${n}, strip.i + ${n - 1}, row), ownRate${n}, ownDefect${n}, defect${n + 1});
    ownRate${n} = rate${n};
    ownDefect${n} = defect${n};
#else
    let north${n} = cellOf(above${n}, strip.i + ${n - 1}, row);
#endif
    below${n} = north${n};
#else
    let south${n} = cellOf(below${n}, strip.i + ${n - 1}, row - 1);
    let north${n} = cellOf(above${n}, strip.i + ${n - 1}, row);
    below${n} = above${n};
#endif
#if ${n >= 1}
    let corner${n} = cornerOf(south${n - 1}, south${n}, north${n - 1}, north${n}, strip.i + ${n - 1}, row);
#endif
#if ${n >= 2}
    ${carriesCells ? 'if (j >= strip.first)' : ''} {
      let i = strip.i + ${n - 2};
      let south = south${n - 1};
      let northern = northernContributions(corner${n - 1}, corner${n});
      let southern = southernContributions(corner${n - 1}, corner${n});
      ${use(n - 2)}
    }
#endif`;
  return wgsl`
  beginSweep();
#if ${carriesCells}
  ${unroll(width + 2, (n) => `var below${n}: Cell;`)}
#else
  ${unroll(width + 2, (n) => `var below${n} = readState(strip.i + ${n - 1}, strip.first - 1);`)}
#endif
  ${dryStrip(context, end, use)}
#if ${correction !== undefined}
  ${correction?.variables}
  ${unroll(width + 2, (n) => `var ownRate${n}: vec4f; var ownDefect${n}: vec4f;`)}
  for (var turn = strip.first - ${2 + CORRECTION_WARM_UP}; turn < end; turn++) {
    ${correction?.turn}
    let j = max(turn, strip.first - 1);
#else
  for (var j = strip.first${carriesCells ? ' - 1' : ''}; j < end; j++) {
#endif
    let row = band.firstRow + j;
    ${unroll(width + 2, (n) => `let above${n} = readState(strip.i + ${n - 1}, j);`)}
    ${unroll(width + 2, step)}
    ${hasDye(context.problem) ? keepFlows(width) : ''}
  }`;
}
