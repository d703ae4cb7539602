// Partial sums for the diagnostics. The host adds them up in f64.

import { hasWeights } from '../src/model/geometry/weights.js';
import { bindingsOf, layerIndex } from './bindings.js';
import { carriedDye } from './dye/carried.js';
import type { Kernel } from './kernel.js';
import { prelude, type ShaderContext } from './prelude.js';
import { observedWeights } from './weights/cells.js';
import { wgsl } from './wgsl.js';

// Sums of sums keep every chain of f32 additions this short.
const CHAIN = 16;
export const ROWS_PER_PARTIAL = CHAIN * CHAIN;
/** Each is a `State`: the sum of the deviations, that of each lane times its primitive, and those of s and of what the dye's range hides of it. */
export const STATES_PER_PARTIAL = 3;

export function totalsKernel(context: ShaderContext): Kernel {
  const code = wgsl`
${prelude(context)}
${observedWeights(context)}

struct Sums { q: State, products: State, dye: State }

#if ${context.dyeRange !== undefined}
${context.dyeRange ? carriedDye(context) : ''}
${layerIndex(context)}
fn dyeSums(i: i32, j: i32) -> State {
  let cell = dye[layerIndex(i, j)];
  let hidden = abs(plain(cell.amount) - plain(cell.mass) * shownDye(cell));
  return ${context.precision === 'extended' ? 'lanes(cell.amount, Pair(hidden, 0), Pair(), Pair())' : 'vec4f(cell.amount, hidden, 0, 0)'};
}
#else
fn dyeSums(i: i32, j: i32) -> State { return State(); }
#endif

#if ${context.precision === 'extended'}
fn sumsOf(q: State, dyed: State) -> Sums { return Sums(q, multiply4(q, primitivesOf(q)), dyed); }
fn sum(a: Sums, b: Sums) -> Sums { return Sums(add4(a.q, b.q), add4(a.products, b.products), add4(a.dye, b.dye)); }
#else
fn sumsOf(q: State, dyed: State) -> Sums { return Sums(summand(q), q * primitivesOf(q), dyed); }
fn sum(a: Sums, b: Sums) -> Sums { return Sums(a.q + b.q, a.products + b.products, a.dye + b.dye); }
#endif

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_PARTIAL};
  if (first >= band.rows) { return; }
  var total = Sums();
  for (var start = first; start < min(first + ${ROWS_PER_PARTIAL}, band.rows); start += ${CHAIN}) {
    var chain = Sums();
    for (var j = start; j < min(start + ${CHAIN}, band.rows); j++) {
      let cell = sumsOf(state[cellIndex(i, j)], dyeSums(i, j));
#if ${hasWeights(context.problem)}
      // The dye is held with its weight.
      let weight = weightAt(i, band.firstRow + j);
      if (weight > 0) { chain = sum(chain, Sums(weight * cell.q, weight * cell.products, cell.dye)); }
#else
      chain = sum(chain, cell);
#endif
    }
    total = sum(total, chain);
  }
  partials[invocation] = total;
}`;
  return {
    label: 'totals',
    workgroupSize: 64,
    bindings: {
      ...bindingsOf(context, ['state', 'dye', context.problem.solid && 'maps']),
      partials: { access: 'read_write', type: 'array<Sums>' },
    },
    code,
  };
}
