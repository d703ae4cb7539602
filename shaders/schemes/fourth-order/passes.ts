// The passes that come before the corners under `gf4`: one for Φ, and one for the R and T that follow from it.
//
// Each also covers the ghosts that the next one reads, so a stage needs one exchange between bands. The rows have
// room for what a last strip does past the grid.

import { countsCrossings, needsMassFluxes } from '../../../src/model/boundaries/crossings.js';
import { hasWeights } from '../../../src/model/geometry/weights.js';
import type { Problem } from '../../../src/model/problem.js';
import { isFourthOrder } from '../../../src/model/schemes.js';
import { termsOf } from '../../../src/model/terms.js';
import { bindingsOf } from '../../bindings.js';
import type { Kernel, Pass } from '../../kernel.js';
import { prelude, type ShaderContext } from '../../prelude.js';
import { formulaSupport } from '../../sources/formulas.js';
import { CORRECTION, defectInPlace, rateInPlace } from '../../terms/fourth-order/correction.js';
import { fourthOrderResidual } from '../../terms/fourth-order/residual.js';
import { TERMS } from '../../terms/index.js';
import { CLOCK_STRUCT } from '../../time-step.js';
import { isWeighted } from '../../weights/cells.js';
import { cornerWeights } from '../../weights/corner.js';
import { overPlaces } from '../../weights/near-table.js';
import { unroll, wgsl } from '../../wgsl.js';
import { cellsAndResidual } from '../residual.js';
import type { SchemeContext } from '../stage.js';
import { inStrips, strips, type Tuning } from '../strips.js';
import { CORRECTION_WARM_UP, correctionSweep } from './correction-sweep.js';

/**
 * A strip this wide is beyond any GPU's registers, and so is for a software adapter. There a load costs as much as
 * fifty sums, and the corners do better to find R and T themselves, unless the pass along the sides needs them too.
 */
export function correctsInSweep(problem: Problem, { stripWidth }: Tuning): boolean {
  return (
    isFourthOrder(problem.scheme) && stripWidth >= 8 && !countsCrossings(problem) && !hasWeights(problem)
  );
}

/** Step 1 alone. */
export function residualOnly(context: ShaderContext): string {
  const inResidual = termsOf(context.problem)
    .map((name) => TERMS[name](context))
    .filter((term) => term.addToResidual);
  return cellsAndResidual(context, inResidual) + fourthOrderResidual(context);
}

/** A pass over a band's corners and `margin` more on every side. `sweep` sees `first` for its columns, and its rows `bottom` to `end`. */
function overCorners(
  { problem, tuning }: SchemeContext,
  margin: number,
  { label, bindings, code }: Omit<Kernel, 'workgroupSize'>,
  sweep: string,
): Pass {
  const more = 2 * margin + 1;
  const whole = wgsl`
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
}`;
  return inStrips(problem, tuning, { label, bindings, code: whole }, [more, more]);
}

const residualBindings = (context: ShaderContext): Kernel['bindings'] =>
  bindingsOf(context, ['state', 'maps'], ['clock', 'residuals', 'massCorrections']);

/** Taking in the cell row j + 1 completes the corrections of row j, and so the corner row j. */
function residualPass(context: SchemeContext): Pass {
  const width = context.tuning.stripWidth;
  // Column n is the cell first + n − 2. The outer two serve only the corrections along x.
  const inner = (statement: (n: number) => string): string => unroll(width + 1, (n) => statement(n + 1));
  const takeIn = (n: number): string => wgsl`
    let alongY${n} = correctionY(below${n}, own${n}, above${n}, row);
    let north${n} = corrected(own${n}.cell, alongX${n}, alongY${n});
#if ${needsMassFluxes(context.problem) && n > 1}
    if (j >= bottom) { massCorrections[cellIndex(first + ${n - 2}, j)] = vec2f(rounded(alongX${n}.flux).x, rounded(alongY${n}.flux).x); }
#endif
    alongX${n} = correctionX(above${n - 1}, above${n}, above${n + 1}, first + ${n - 2});
    below${n} = own${n};
    own${n} = above${n};`;
  const sweep = wgsl`
  ${inner((n) => `var below${n}: Probe; var own${n}: Probe; var alongX${n}: Correction; var south${n}: Cell;`)}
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
  const bindings = residualBindings(context);
  return overCorners(context, 3, { label: 'residuals', bindings, code: residualOnly(context) }, sweep);
}

function correctionPass(context: SchemeContext): Pass {
  const width = context.tuning.stripWidth;
  const { variables, turn } = correctionSweep(width, 'first', 'j');
  const store = (n: number): string => wgsl`
      corrections[cellIndex(first + ${n}, j)][0] = rate${n};
      corrections[cellIndex(first + ${n}, j)][1] = defect${n};`;
  const sweep = wgsl`
  ${variables}
  for (var j = bottom - ${CORRECTION_WARM_UP}; j < end; j++) {
    ${turn}
    if (j >= bottom) { ${unroll(width, store)} }
  }`;
  const bindings = bindingsOf(context, ['residuals'], ['clock', 'corrections']);
  return overCorners(
    context,
    // T near a solid is found again, from the R around it.
    context.problem.solid ? 2 : 1,
    { label: 'correction', bindings, code: prelude(context) + CORRECTION },
    sweep,
  );
}

function weightedResidualPass(context: SchemeContext): Pass {
  const bindings = residualBindings(context);
  const body = wgsl`
  residuals[cellIndex(i, j)] = residualAt(i, row);
#if ${needsMassFluxes(context.problem)}
  massCorrections[cellIndex(i, j)] = vec2f(correctionXAt(i, row).flux.x, correctionYAt(i, row).flux.x);
#endif`;
  return overPlaces(
    context,
    3,
    { label: 'residuals', bindings, code: residualOnly(context) + CLOCK_STRUCT },
    body,
  );
}

/** With weights, R and T have a pass each. */
function weightedCorrectionPasses(context: SchemeContext): Pass[] {
  const bindings = bindingsOf(context, ['maps', 'residuals'], ['clock', 'corrections']);
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${formulaSupport(context)}
${cornerWeights(context)}
${CORRECTION}
fn residualAt(i: i32, row: i32) -> vec4f { return residuals[cellIndex(i, row - band.firstRow)]; }`;
  const stored =
    'fn rateAt(i: i32, row: i32) -> vec4f { return corrections[cellIndex(i, row - band.firstRow)][0]; }';
  return [
    overPlaces(
      context,
      2,
      { label: 'rates', bindings, code: code + rateInPlace(context) },
      'corrections[cellIndex(i, j)][0] = rateAt(i, row);',
    ),
    overPlaces(
      context,
      1,
      { label: 'defects', bindings, code: code + stored + defectInPlace(context) },
      'corrections[cellIndex(i, j)][1] = defectAt(i, row);',
    ),
  ];
}

/** What the scheme runs before its corners, in every stage. */
export function earlyPasses(context: SchemeContext): Pass[] {
  if (!isFourthOrder(context.problem.scheme)) return [];
  const near = context.problem.solid && { ...context, isNear: true };
  return [
    residualPass(context),
    ...(near ? [weightedResidualPass(near)] : []),
    ...(isWeighted(context)
      ? weightedCorrectionPasses(context)
      : context.correctsInSweep
        ? []
        : [correctionPass(context)]),
    ...(near ? weightedCorrectionPasses(near) : []),
  ];
}
