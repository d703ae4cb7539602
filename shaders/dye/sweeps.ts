// The dye's two sweeps on the GPU. They come after the flow's step, along x first if its number is even.

import { hasWeights } from '../../src/model/geometry/weights.js';
import { bindingsOf, layerIndex } from '../bindings.js';
import { ghostRules } from '../boundaries/ghosts.js';
import type { Pass } from '../kernel.js';
import { prelude, type ShaderContext } from '../prelude.js';
import type { SchemeContext } from '../schemes/stage.js';
import { inStrips, strips } from '../schemes/strips.js';
import { CLOCK_STRUCT, HAS_STEPPED } from '../time-step.js';
import { cellWeights } from '../weights/cells.js';
import { unroll, wgsl } from '../wgsl.js';
import { settlesAmount } from './carried.js';
import { dyeTransport } from './transport.js';

/** The columns that an invocation takes. Along x it works out one face more than it has cells. */
const STRIP_WIDTHS = { X: 8, Y: 4 } as const;

const sixFrom = (name: (n: number) => string, first: number): string =>
  [0, 1, 2, 3, 4, 5].map((n) => name(first + n)).join(', ');

function alongX(width: number): string {
  const flux = (n: number): string =>
    `let flux${n} = dyeFlux(${sixFrom((k) => `parcel${k}`, n)}, vec3f(moved${n}, moved${n + 1}, moved${n + 2}), dt);`;
  return wgsl`
  ${unroll(width + 6, (n) => `let column${n} = columnOf(strip.i + ${n - 3});`)}
  ${unroll(width + 3, (n) => `let face${n} = faceColumnOf(strip.i + ${n - 1}); var northern${n} = flows[cellIndex(face${n}, strip.first)].y;`)}
  for (var j = strip.first; j < strip.end; j++) {
    let cells = layerIndex(0, j);
    let corners = cellIndex(0, j + 1);
    ${unroll(width + 6, (n) => `let cell${n} = dye[cells + column${n}]; let parcel${n} = parcelOf(cell${n}, strip.i + ${n - 3}, j);`)}
    ${unroll(width + 3, (n) => `let moved${n} = (northern${n} + flows[corners + face${n}].x) * (dt * (1 / DX));`)}
    ${unroll(width + 3, (n) => `northern${n} = flows[corners + face${n}].y;`)}
    ${unroll(width + 1, flux)}
    ${unroll(width, (n) => `store(strip.i + ${n}, j, cell${n + 3}, flux${n} - flux${n + 1}, moved${n + 1} - moved${n + 2});`)}
  }`;
}

// The loop starts early, so that one piece of code fills each column's window of six cells.
function alongY(width: number): string {
  const shift = (n: number): string => wgsl`
    ${unroll(5, (k) => `parcel${n}_${k} = parcel${n}_${k + 1};`)}
    parcel${n}_5 = parcelOf(dye[cells + ${n}], strip.i + ${n}, j + 3);
    moved${n} = vec3f(moved${n}.yz, flows[faces + ${n}].z * (dt * (1 / DY)));
    let north${n} = dyeFlux(${sixFrom((k) => `parcel${n}_${k}`, 0)}, moved${n}, dt);`;
  return wgsl`
  ${unroll(width, (n) => `${unroll(6, (k) => `var parcel${n}_${k}: vec2f;`)} var moved${n}: vec3f; var south${n}: f32;`)}
  for (var j = strip.first - 6; j < strip.end; j++) {
    let cells = layerIndex(strip.i, rowOf(j + 3));
    let faces = cellIndex(strip.i, faceRowOf(max(j + 2, -1)));
    ${unroll(width, shift)}
    if (j >= strip.first) {
      ${unroll(width, (n) => `store(strip.i + ${n}, j, dye[layerIndex(strip.i + ${n}, j)], south${n} - north${n}, moved${n}.x - moved${n}.y);`)}
    }
    ${unroll(width, (n) => `south${n} = north${n};`)}
  }`;
}

/** Defines `carriedAt(i, j)`. Ghosts are read from their sources, but for the rows that another band has sent. */
export function dyeReader(context: ShaderContext): string {
  const { problem, bandRows } = context;
  const wrapsToOtherBand = problem.boundaries.top === 'periodic' && bandRows < problem.grid.ny;
  return wgsl`
${layerIndex(context)}
fn rowOf(j: i32) -> i32 { return ${wrapsToOtherBand ? 'j' : 'sourceRow(band.firstRow + j) - band.firstRow'}; }
fn columnOf(i: i32) -> i32 { return sourceColumn(min(i, NX + GHOSTS - 1)); }
fn carriedAt(i: i32, j: i32) -> Carried { return dye[layerIndex(columnOf(i), rowOf(j))]; }`;
}

/** Sweeps `dye` into `next`. */
export function dyeKernel(context: SchemeContext, axis: 'X' | 'Y', isLast: boolean): Pass {
  const { problem } = context;
  const { left, top } = problem.boundaries;
  const width = STRIP_WIDTHS[axis];
  const tuning = { ...context.tuning, stripWidth: width };
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${ghostRules(context)}
${dyeReader(context)}
${cellWeights(context)}
${strips(tuning)}
${dyeTransport(context, axis)}


// A face behind a side repeats the side's own, unless that is periodic.
fn faceColumnOf(i: i32) -> i32 { return ${left === 'periodic' ? 'columnOf(i)' : 'clamp(i, 0, NX)'}; }
fn faceRowOf(j: i32) -> i32 { return ${top === 'periodic' ? 'rowOf(j)' : 'clamp(band.firstRow + j, 0, NY) - band.firstRow'}; }

fn store(i: i32, j: i32, cell: Carried, gain: f32, massGain: f32) {
#if ${problem.grid.nx % width !== 0}
  if (i >= NX) { return; }
#endif
  let row = band.firstRow + j;
  // The plain scheme has left fluxes within a solid.
  if (isSolidAt(i, row)) { return; }
  // After both sweeps the mass is the state's, but for rounding.
  let mass = ${isLast ? `${hasWeights(problem) ? 'weightAt(i, row) * ' : ''}massOf(state[cellIndex(i, j)])` : 'changed(cell.mass, massGain)'};
  let amount = changed(cell.amount, gain);
  next[layerIndex(i, j)] = Carried(${isLast && settlesAmount(context) ? 'amountFor(amount, changed(cell.mass, massGain), mass)' : 'amount'}, mass);
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (!${HAS_STEPPED} || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  ${axis === 'X' ? alongX(width) : alongY(width)}
}`;
  const bindings = bindingsOf(context, ['state', 'flows', 'maps', 'dye'], ['clock']);
  bindings.next = { ...bindings.dye, access: 'read_write' };
  return inStrips(problem, tuning, { label: `dye along ${axis.toLowerCase()}`, bindings, code });
}
