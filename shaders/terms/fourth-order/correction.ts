// Step 2 of `gf4`: two defect corrections, which undo the averaging of the assembly.
//
//     R₁ = −mean(Φ) and R = 2R₁ − mean(mean(R₁)) in the cells,      T = Φ + mean(R) at the corners

import { wgsl } from '../../wgsl.js';

/** The mean of a function over a cell's corners, or with `shift` −1 over a corner's cells. */
function meanOf(name: string, shift: 0 | -1): string {
  const pair = (dy: number): string =>
    `(${name}(i + (${shift}), row + (${dy})) + ${name}(i + (${shift + 1}), row + (${dy})))`;
  return `0.25 * (${pair(shift)} + ${pair(shift + 1)})`;
}

/** For the CPU: what the GPU's passes store, as functions of the place. */
export const CORRECTION_IN_PLACE = wgsl`
fn firstRateAt(i: i32, row: i32) -> vec4f { return -${meanOf('residualAt', 0)}; }
fn meanFirstRateAt(i: i32, row: i32) -> vec4f { return ${meanOf('firstRateAt', -1)}; }
fn rateAt(i: i32, row: i32) -> vec4f { return 2 * firstRateAt(i, row) - ${meanOf('meanFirstRateAt', 0)}; }
fn defectAt(i: i32, row: i32) -> vec4f { return residualAt(i, row) + ${meanOf('rateAt', -1)}; }
fn massCorrectionAt(i: i32, row: i32) -> vec2f { return vec2f(correctionXAt(i, row).x, correctionYAt(i, row).x); }`;
