import { unroll, wgsl } from '../wgsl.js';

/**
 * The loop that both kernels share: it marches `strip` up the corner rows j before `end`. `use(c)` is the
 * code for the strip's column c, whose index is i. It has the brackets `northern` for the cell `south`
 * in row j − 1, and `southern` for the cell in row j.
 *
 * One piece of code computes every row, so the result cannot depend on where strips and bands begin.
 * Only the states pass from row to row: redoing a row's fluxes is cheaper than carrying them.
 * A row's loads all come first, so that their waits overlap.
 */
export function cornerSweep(width: number, end: string, use: (column: number) => string): string {
  // Step n takes in column n − 1, which completes the corner n − 1 and the brackets of column n − 2.
  const step = (n: number): string => wgsl`
    let south${n} = cellOf(below${n}, strip.i + ${n - 1}, row - 1);
    let north${n} = cellOf(above${n}, strip.i + ${n - 1}, row);
    below${n} = above${n};
#if ${n >= 1}
    let corner${n} = cornerOf(south${n - 1}, south${n}, north${n - 1}, north${n}, strip.i + ${n - 1}, row);
#endif
#if ${n >= 2}
    {
      let i = strip.i + ${n - 2};
      let south = south${n - 1};
      let northern = northernBrackets(south, corner${n - 1}, corner${n});
      let southern = southernBrackets(north${n - 1}, corner${n - 1}, corner${n});
      ${use(n - 2)}
    }
#endif`;
  return wgsl`
  ${unroll(width + 2, (n) => `var below${n} = state[cellIndex(strip.i + ${n - 1}, strip.first - 1)];`)}
  let end = ${end};
  for (var j = strip.first; j < end; j++) {
    let row = band.firstRow + j;
    ${unroll(width + 2, (n) => `let above${n} = state[cellIndex(strip.i + ${n - 1}, j)];`)}
    ${unroll(width + 2, step)}
  }`;
}
