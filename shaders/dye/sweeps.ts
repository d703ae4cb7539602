// The dye's two sweeps on the GPU. They come after the flow's step, along x first if its number is even.

import { ghostRules } from '../boundaries.js';
import type { Kernel } from '../kernel.js';
import { layerIndex } from '../layers.js';
import { BAND, prelude, stateBinding } from '../prelude.js';
import type { SchemeContext } from '../schemes/stage.js';
import { strips } from '../schemes/strips.js';
import { CLOCK, CLOCK_STRUCT, HAS_STEPPED } from '../time-step.js';
import { unroll, wgsl } from '../wgsl.js';
import { dyeBinding, massOf } from './carried.js';
import { flowsBinding } from './mass-fluxes.js';
import { dyeTransport } from './transport.js';

/** The columns that an invocation takes. Along x it works out one face more than it has cells. */
export const DYE_STRIP_WIDTHS = { X: 8, Y: 2 } as const;

const sixFrom = (name: (n: number) => string, first: number): string =>
  [0, 1, 2, 3, 4, 5].map((n) => name(first + n)).join(', ');

function alongX(width: number): string {
  const flux = (n: number): string =>
    `let flux${n} = dyeFlux(${sixFrom((k) => `parcel${k}`, n)}, vec3f(moved${n}, moved${n + 1}, moved${n + 2}), dt);`;
  return wgsl`
  for (var j = strip.first; j < strip.end; j++) {
    ${unroll(width + 6, (n) => `let parcel${n} = parcelAt(strip.i + ${n - 3}, j);`)}
    ${unroll(width + 3, (n) => `let moved${n} = throughWest(strip.i + ${n - 1}, j) * (dt * (1 / DX));`)}
    ${unroll(width + 1, flux)}
    ${unroll(width, (n) => `store(strip.i + ${n}, j, flux${n} - flux${n + 1}, moved${n + 1} - moved${n + 2}, isLast);`)}
  }`;
}

// The loop starts early, so that one piece of code fills each column's window of six cells.
function alongY(width: number): string {
  const column = (n: number): string => wgsl`{
      ${unroll(5, (k) => `parcel${n}_${k} = parcel${n}_${k + 1};`)}
      parcel${n}_5 = parcelAt(strip.i + ${n}, j + 3);
      moved${n} = vec3f(moved${n}.yz, throughSouth(strip.i + ${n}, max(j + 2, -1)) * (dt * (1 / DY)));
      if (j >= strip.first - 1) {
        let north = dyeFlux(${sixFrom((k) => `parcel${n}_${k}`, 0)}, moved${n}, dt);
        if (j >= strip.first) { store(strip.i + ${n}, j, south${n} - north, moved${n}.x - moved${n}.y, isLast); }
        south${n} = north;
      }
    }`;
  return wgsl`
  ${unroll(width, (n) => `${unroll(6, (k) => `var parcel${n}_${k}: vec2f;`)} var moved${n}: vec3f; var south${n}: f32;`)}
  for (var j = strip.first - 6; j < strip.end; j++) {
    ${unroll(width, column)}
  }`;
}

/** Sweeps `dye` into `next`. Ghosts are read from their sources, but for the rows that another band has sent. */
export function dyeKernel(context: SchemeContext, axis: 'X' | 'Y'): Kernel {
  const { problem, tuning, bandRows } = context;
  const { left, top } = problem.boundaries;
  const wrapsToOtherBand = top === 'periodic' && bandRows < problem.grid.ny;
  const width = DYE_STRIP_WIDTHS[axis];
  const code = wgsl`
${prelude(context)}
${CLOCK_STRUCT}
${ghostRules(context)}
${layerIndex(context)}
${strips({ ...tuning, stripWidth: width })}
${dyeTransport(context, axis)}

fn rowOf(j: i32) -> i32 { return ${wrapsToOtherBand ? 'j' : 'sourceRow(band.firstRow + j) - band.firstRow'}; }
fn carriedAt(i: i32, j: i32) -> Carried { return dye[layerIndex(sourceColumn(min(i, NX + GHOSTS - 1)), rowOf(j))]; }

// A face behind a side repeats the side's own, unless that is periodic.
fn throughWest(i: i32, j: i32) -> f32 {
  let face = ${left === 'periodic' ? 'sourceColumn(min(i, NX + 1))' : 'clamp(i, 0, NX)'};
  return flows[cellIndex(face, j)].y + flows[cellIndex(face, j + 1)].x;
}

fn throughSouth(i: i32, j: i32) -> f32 {
  return flows[cellIndex(i, ${top === 'periodic' ? 'rowOf(j)' : 'clamp(band.firstRow + j, 0, NY) - band.firstRow'})].z;
}

fn store(i: i32, j: i32, gain: f32, massGain: f32, isLast: bool) {
#if ${problem.grid.nx % width !== 0}
  if (i >= NX) { return; }
#endif
  let at = layerIndex(i, j);
  next[at].amount = changed(dye[at].amount, gain);
  // After both sweeps the mass is the state's, but for rounding.
  if (isLast) { next[at].mass = ${massOf(context, 'state[cellIndex(i, j)]')}; } else { next[at].mass = changed(dye[at].mass, massGain); }
}

fn run(invocation: i32) {
  let strip = stripOf(invocation, band.rows);
  if (!${HAS_STEPPED} || strip.first >= strip.end) { return; }
  let dt = clock.dt;
  let isLast = clock.steps % 2 == ${axis === 'X' ? 0 : 1};
  ${axis === 'X' ? alongX(width) : alongY(width)}
}`;
  const bindings = {
    band: BAND,
    clock: CLOCK,
    state: stateBinding(context, 'read'),
    ...flowsBinding(context, 'read'),
    dye: dyeBinding(context, 'read'),
    next: dyeBinding(context, 'read_write'),
  };
  return { label: 'dye', workgroupSize: tuning.workgroupSize, bindings, code };
}
