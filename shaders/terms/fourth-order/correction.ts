// Step 2 of `gf4`: two defect corrections, which undo the averaging of the assembly.
//
//     R₁ = −mean(Φ) and R = 2R₁ − mean(mean(R₁)) in the cells,      T = Φ + mean(R) at the corners

import { wgsl } from '../../wgsl.js';

/** In sums of four, which are scaled only at the end. */
export const CORRECTION = wgsl`
// R, from Φ summed once and three times.
fn rateOf(once: vec4f, thrice: vec4f) -> vec4f { return 1.0 / 64 * thrice - 0.5 * once; }

// T
fn defectOf(phi: vec4f, sumOfRates: vec4f) -> vec4f { return phi + 0.25 * sumOfRates; }`;

/** The sum of a function over a cell's corners, or with `shift` −1 over a corner's cells. */
function sumOf(name: string, shift: 0 | -1): string {
  const pair = (dy: number): string =>
    `(${name}(i + (${shift}), row + (${dy})) + ${name}(i + (${shift + 1}), row + (${dy})))`;
  return `${pair(shift)} + ${pair(shift + 1)}`;
}

/** For the CPU: what the GPU's passes store, as functions of the place. */
export const CORRECTION_IN_PLACE = wgsl`
${CORRECTION}

fn onceAt(i: i32, row: i32) -> vec4f { return ${sumOf('residualAt', 0)}; }
fn twiceAt(i: i32, row: i32) -> vec4f { return ${sumOf('onceAt', -1)}; }
fn rateAt(i: i32, row: i32) -> vec4f { return rateOf(onceAt(i, row), ${sumOf('twiceAt', 0)}); }
fn defectAt(i: i32, row: i32) -> vec4f { return defectOf(residualAt(i, row), ${sumOf('rateAt', -1)}); }
fn massCorrectionAt(i: i32, row: i32) -> vec2f { return vec2f(correctionXAt(i, row).flux.x, correctionYAt(i, row).flux.x); }`;
