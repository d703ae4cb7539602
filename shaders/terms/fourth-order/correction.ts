// Step 2 of `gf4`: two defect corrections, which undo the averaging of the assembly.
//
//     R₁ = −mean(Φ) and R = 2R₁ − mean(mean(R₁)) in the cells,      T = Φ + mean(R) at the corners

import type { ShaderContext } from '../../prelude.js';
import { isWeighted } from '../../weights/cells.js';
import { PLACES } from '../../weights/corner.js';
import { wgsl } from '../../wgsl.js';

/** In sums of four, which are scaled only at the end. */
export const CORRECTION = wgsl`
// R, from Φ summed once and three times.
fn rateOf(once: vec4f, thrice: vec4f) -> vec4f { return 1.0 / 64 * thrice - 0.5 * once; }

// T
fn defectOf(phi: vec4f, sumOfRates: vec4f) -> vec4f { return phi + 0.25 * sumOfRates; }`;

/** The sum of a function over a cell's corners, or with `shift` −1 over a corner's cells. */
function sumOf(name: string, shift: 0 | -1): string {
  const pair = (dx: number): string =>
    `(${name}(i + (${dx}), row + (${shift})) + ${name}(i + (${dx}), row + (${shift + 1})))`;
  return `${pair(shift)} + ${pair(shift + 1)}`;
}

/** Defines `name(i, row)`: four times the mean of a function of the cells, around a corner. */
function overCells(context: ShaderContext, name: string, of: string): string {
  const inFluid = (place: string, k: number): string =>
    `select(vec4f(), ${of}(${place}), around.alpha[${k}] > 0)`;
  return wgsl`
fn ${name}(i: i32, row: i32) -> vec4f {
#if ${isWeighted(context)}
  enterCorner(i, row);
  return 4 * vectorMean(${PLACES.map(inFluid).join(', ')});
#else
  return ${sumOf(of, -1)};
#endif
}`;
}

/** R as a function of the place. It needs `CORRECTION` and `residualAt`. */
export const rateInPlace = (context: ShaderContext): string => wgsl`
fn onceAt(i: i32, row: i32) -> vec4f { return ${sumOf('residualAt', 0)}; }
${overCells(context, 'twiceAt', 'onceAt')}
fn rateAt(i: i32, row: i32) -> vec4f { return rateOf(onceAt(i, row), ${sumOf('twiceAt', 0)}); }`;

/** The same for T, which also needs `rateAt`. */
export const defectInPlace = (context: ShaderContext): string => wgsl`
${overCells(context, 'sumOfRatesAt', 'rateAt')}
fn defectAt(i: i32, row: i32) -> vec4f { return defectOf(residualAt(i, row), sumOfRatesAt(i, row)); }`;

/** For the CPU: what the GPU's passes store, as functions of the place. */
export const correctionInPlace = (context: ShaderContext): string => wgsl`
${CORRECTION}
${rateInPlace(context)}
${defectInPlace(context)}
fn massCorrectionAt(i: i32, row: i32) -> vec2f { return vec2f(correctionXAt(i, row).flux.x, correctionYAt(i, row).flux.x); }`;
