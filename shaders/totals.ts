// Partial sums for the diagnostics. The host adds them up in f64.

import type { Kernel } from './kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import { wgsl } from './wgsl.js';

// Sums of sums keep every chain of f32 additions this short.
const CHAIN = 16;
export const ROWS_PER_PARTIAL = CHAIN * CHAIN;
/** The sum of the deviations, then the sum of each lane times its primitive. */
export const FLOATS_PER_PARTIAL = 8;

export function totalsKernel(context: ShaderContext): Kernel {
  const code = wgsl`
${prelude(context)}

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_PARTIAL};
  if (first >= band.rows) { return; }
  var total = mat2x4f();
  for (var start = first; start < min(first + ${ROWS_PER_PARTIAL}, band.rows); start += ${CHAIN}) {
    var chain = mat2x4f();
    for (var j = start; j < min(start + ${CHAIN}, band.rows); j++) {
      let q = state[cellIndex(i, j)];
      chain += mat2x4f(q, q * primitive(q));
    }
    total += chain;
  }
  partials[invocation] = total;
}`;
  return {
    label: 'totals',
    workgroupSize: 64,
    bindings: {
      band: BAND,
      state: stateBinding(context, 'read'),
      partials: { access: 'read_write', type: 'array<mat2x4f>' },
    },
    code,
  };
}
