// Step 2 of `gf4` along a strip. Each sum of four lags half a row and half a column behind its terms.

import { unroll, wgsl } from '../../wgsl.js';

/** The turns before the first that gives a result. */
export const CORRECTION_WARM_UP = 4;

/**
 * `turn` declares `rate0`… and `defect0`…: R and T for `width` columns from `first` on, in `row`. Those two are WGSL.
 * It needs `CORRECTION`, and `variables` before its loop.
 */
export function correctionSweep(
  width: number,
  first: string,
  row: string,
): { variables: string; turn: string } {
  const counts = { once: width + 3, twice: width + 2, thrice: width + 1, sumOfRates: width };
  const sum = (name: keyof typeof counts, of: string): string =>
    unroll(
      counts[name],
      (n) => wgsl`
    let ${name}North${n} = ${of}${n} + ${of}${n + 1};
    let ${name}${n} = ${name}South${n} + ${name}North${n};
    ${name}South${n} = ${name}North${n};`,
    );
  const finish = (n: number): string => wgsl`
    let rate${n} = westRate${n + 1};
    let defect${n} = defectOf(phiTwoBelow${n}, sumOfRates${n});
    phiTwoBelow${n} = phiBelow${n};
    phiBelow${n} = phi${n + 2};`;
  const carried = { ...counts, onceBelow: width + 1, phiBelow: width, phiTwoBelow: width };
  return {
    variables: Object.entries(carried)
      .map(([name, count]) => unroll(count, (n) => `var ${name}${name in counts ? 'South' : ''}${n}: vec4f;`))
      .join('\n'),
    turn: wgsl`
    ${unroll(width + 4, (n) => `let phi${n} = residuals[cellIndex(${first} + ${n - 2}, ${row} + 2)];`)}
    ${sum('once', 'phi')}
    ${sum('twice', 'once')}
    ${sum('thrice', 'twice')}
    ${unroll(width + 1, (n) => `let westRate${n} = rateOf(onceBelow${n}, thrice${n}); onceBelow${n} = once${n + 1};`)}
    ${sum('sumOfRates', 'westRate')}
    ${unroll(width, finish)}`,
  };
}
