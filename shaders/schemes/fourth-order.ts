// The two passes that come before the corners under `gf4`: one for Φ, and one for the R and T that follow from it.
//
// Each also covers the ghosts that the next one reads, so a stage needs one exchange between bands. Their buffers are
// indexed like the state, with corner (i, j) at cell (i, j). The rows have room for what a last strip does past the grid.

import { ghostDepth, hasDye, type Problem } from '../../src/model/problem.js';
import { isFourthOrder } from '../../src/model/schemes.js';
import { termsOf } from '../../src/model/terms.js';
import type { Binding, Kernel } from '../kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from '../prelude.js';
import { fourthOrderResidual } from '../terms/fourth-order/residual.js';
import { TERMS } from '../terms/index.js';
import { BLEND } from '../terms/safeguard.js';
import { CLOCK, CLOCK_STRUCT } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { cellsAndResidual } from './residual.js';
import type { SchemeContext } from './stage.js';
import { stripCount, strips } from './strips.js';

/** The floats that each buffer between the passes holds for a cell. */
export const SCRATCH_FLOATS = { residuals: 4, rates: 4, defects: 4, massCorrections: 2 } as const;
export type ScratchName = keyof typeof SCRATCH_FLOATS;

export function scratchOf(problem: Problem): ScratchName[] {
  if (!isFourthOrder(problem.scheme)) return [];
  return ['residuals', 'rates', 'defects', ...(hasDye(problem) ? (['massCorrections'] as const) : [])];
}

/** Those of `names` that the problem has. */
function scratchBindings(
  { problem, pitch, bandRows }: ShaderContext,
  access: Binding['access'],
  names: readonly ScratchName[],
): Record<string, Binding> {
  const length = pitch * (bandRows + 2 * ghostDepth(problem));
  const present = names.filter((name) => scratchOf(problem).includes(name));
  return Object.fromEntries(
    present.map((name) => [name, { access, type: `array<vec${SCRATCH_FLOATS[name]}f, ${length}>` }]),
  );
}

/** For a kernel with corners. */
export function correctionBindings(context: ShaderContext): Record<string, Binding> {
  return scratchBindings(context, 'read', ['rates', 'defects', 'massCorrections']);
}

export const correctionReaders = ({ problem }: ShaderContext): string => wgsl`
#if ${isFourthOrder(problem.scheme)}
fn rateAt(i: i32, row: i32) -> vec4f { return rates[cellIndex(i, row - band.firstRow)]; }
fn defectAt(i: i32, row: i32) -> vec4f { return defects[cellIndex(i, row - band.firstRow)]; }
#if ${hasDye(problem)}
fn massCorrectionAt(i: i32, row: i32) -> vec2f { return massCorrections[cellIndex(i, row - band.firstRow)]; }
#endif
#endif`;

/** Step 1 alone. */
export function residualOnly(context: ShaderContext): string {
  const inResidual = termsOf(context.problem)
    .map((name) => TERMS[name](context))
    .filter((term) => term.addToResidual);
  return cellsAndResidual(context, inResidual) + BLEND + fourthOrderResidual(context);
}

export interface Pass extends Kernel {
  invocations(rows: number): number;
}

/** A pass over a band's corners and `margin` more on every side. `sweep` sees `first` for its columns, and its rows `bottom` to `end`. */
function overCorners(
  { problem, tuning }: SchemeContext,
  margin: number,
  { label, bindings, code }: Omit<Kernel, 'workgroupSize'>,
  sweep: string,
): Pass {
  const more = 2 * margin + 1;
  return {
    label,
    workgroupSize: tuning.workgroupSize,
    bindings: { band: BAND, clock: CLOCK, ...bindings },
    invocations: (rows) => stripCount(tuning, problem.grid.nx + more, rows + more),
    code: wgsl`
${code}
${CLOCK_STRUCT}
${strips(tuning, more)}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows + ${more});
  if (clock.running == 0 || strip.first >= strip.end) { return; }
  let first = strip.i - ${margin};
  let bottom = strip.first - ${margin};
  let end = strip.end - ${margin};
  ${sweep}
}`,
  };
}

/** Taking in the cell row j + 1 completes the corrections of row j, and so the corner row j. */
function residualPass(context: SchemeContext): Pass {
  const width = context.tuning.stripWidth;
  // Column n is the cell first + n − 2. The outer two serve only the corrections along x.
  const inner = (statement: (n: number) => string): string => unroll(width + 1, (n) => statement(n + 1));
  const takeIn = (n: number): string => wgsl`
    let alongY${n} = correctionY(below${n}, own${n}, above${n}, row);
    let north${n} = corrected(own${n}.cell, alongX${n}, alongY${n});
#if ${hasDye(context.problem) && n > 1}
    if (j >= bottom) { massCorrections[cellIndex(first + ${n - 2}, j)] = vec2f(rounded(alongX${n}).x, rounded(alongY${n}).x); }
#endif
    alongX${n} = correctionX(above${n - 1}, above${n}, above${n + 1}, first + ${n - 2});
    below${n} = own${n};
    own${n} = above${n};`;
  const sweep = wgsl`
  ${inner((n) => `var below${n}: Probe; var own${n}: Probe; var alongX${n}: State; var south${n}: Cell;`)}
  for (var j = bottom - 3; j < end; j++) {
    let row = band.firstRow + j;
    ${unroll(width + 3, (n) => `let q${n} = readState(first + ${n - 2}, j + 1);`)}
    ${unroll(width + 3, (n) => `let above${n} = probeOf(q${n}, first + ${n - 2}, row + 1);`)}
    ${inner(takeIn)}
    if (j >= bottom) {
      ${unroll(width, (n) => `residuals[cellIndex(first + ${n}, j)] = innerResidual(south${n + 1}, south${n + 2}, north${n + 1}, north${n + 2}, first + ${n}, row);`)}
    }
    ${inner((n) => `south${n} = north${n};`)}
  }`;
  const bindings = {
    state: stateBinding(context, 'read'),
    ...scratchBindings(context, 'read_write', ['residuals', 'massCorrections']),
  };
  return overCorners(context, 3, { label: 'residuals', bindings, code: residualOnly(context) }, sweep);
}

/** Each mean lags half a row and half a column behind its argument, so Φ's row j + 2 completes row j of R and T. */
function correctionPass(context: SchemeContext): Pass {
  const width = context.tuning.stripWidth;
  const means = { phi: width + 3, firstRate: width + 2, meanOf_firstRate: width + 1, rate: width };
  const meanOf = (name: keyof typeof means): string =>
    unroll(
      means[name],
      (n) => wgsl`
    let pairOf_${name}${n} = ${name}${n} + ${name}${n + 1};
    let meanOf_${name}${n} = 0.25 * (pairBelow_${name}${n} + pairOf_${name}${n});
    pairBelow_${name}${n} = pairOf_${name}${n};`,
    );
  const store = (n: number): string => wgsl`
      rates[cellIndex(first + ${n}, j)] = rate${n + 1};
      defects[cellIndex(first + ${n}, j)] = phiTwoBelow${n} + meanOf_rate${n};`;
  const sweep = wgsl`
  ${Object.entries(means)
    .map(([name, count]) => unroll(count, (n) => `var pairBelow_${name}${n}: vec4f;`))
    .join('\n')}
  ${unroll(width + 1, (n) => `var firstRateBelow${n}: vec4f;`)}
  ${unroll(width, (n) => `var phiBelow${n}: vec4f; var phiTwoBelow${n}: vec4f;`)}
  for (var j = bottom - 4; j < end; j++) {
    ${unroll(width + 4, (n) => `let phi${n} = residuals[cellIndex(first + ${n - 2}, j + 2)];`)}
    ${meanOf('phi')}
    ${unroll(width + 3, (n) => `let firstRate${n} = -meanOf_phi${n};`)}
    ${meanOf('firstRate')}
    ${meanOf('meanOf_firstRate')}
    ${unroll(width + 1, (n) => `let rate${n} = 2 * firstRateBelow${n} - meanOf_meanOf_firstRate${n}; firstRateBelow${n} = firstRate${n + 1};`)}
    ${meanOf('rate')}
    if (j >= bottom) { ${unroll(width, store)} }
    ${unroll(width, (n) => `phiTwoBelow${n} = phiBelow${n}; phiBelow${n} = phi${n + 2};`)}
  }`;
  const bindings = {
    ...scratchBindings(context, 'read', ['residuals']),
    ...scratchBindings(context, 'read_write', ['rates', 'defects']),
  };
  return overCorners(context, 1, { label: 'correction', bindings, code: prelude(context) }, sweep);
}

/** What the scheme runs before its corners, in every stage. */
export function earlyPasses(context: SchemeContext): Pass[] {
  return isFourthOrder(context.problem.scheme) ? [residualPass(context), correctionPass(context)] : [];
}
