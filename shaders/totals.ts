// Partial sums for the diagnostics. The host adds them up in f64.

import { dries } from '../src/model/problem.js';
import type { Kernel } from './kernel.js';
import { BAND, prelude, stateBinding, type ShaderContext } from './prelude.js';
import { wgsl } from './wgsl.js';

// Sums of sums keep every chain of f32 additions this short.
const CHAIN = 16;
export const ROWS_PER_PARTIAL = CHAIN * CHAIN;
/** The sum of the deviations, then the sum of each lane times its primitive: each is a `State`. */
export const STATES_PER_PARTIAL = 2;

export function totalsKernel(context: ShaderContext): Kernel {
  const code = wgsl`
${prelude(context)}

struct Sums { q: State, products: State }

#if ${context.precision === 'extended'}
fn sumsOf(q: State) -> Sums { return Sums(q, multiply4(q, primitivesOf(q))); }
fn sum(a: Sums, b: Sums) -> Sums { return Sums(add4(a.q, b.q), add4(a.products, b.products)); }
#else
fn sumsOf(q: State) -> Sums { return Sums(${dries(context.problem) ? 'conserved(q)' : 'q'}, q * primitivesOf(q)); }
fn sum(a: Sums, b: Sums) -> Sums { return Sums(a.q + b.q, a.products + b.products); }
#endif

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_PARTIAL};
  if (first >= band.rows) { return; }
  var total = Sums();
  for (var start = first; start < min(first + ${ROWS_PER_PARTIAL}, band.rows); start += ${CHAIN}) {
    var chain = Sums();
    for (var j = start; j < min(start + ${CHAIN}, band.rows); j++) {
      chain = sum(chain, sumsOf(state[cellIndex(i, j)]));
    }
    total = sum(total, chain);
  }
  partials[invocation] = total;
}`;
  return {
    label: 'totals',
    workgroupSize: 64,
    bindings: {
      band: BAND,
      state: stateBinding(context, 'read'),
      partials: { access: 'read_write', type: 'array<Sums>' },
    },
    code,
  };
}
