// Shows a field without reading the state back: this pass works out a value per cell, and paint.ts colours it.

import { hasWeights } from '../../src/model/geometry/weights.js';
import { isFourthOrder } from '../../src/model/schemes.js';
import type { LayerName } from '../../src/model/state.js';
import { bindingsOf, layerIndex, type BufferName } from '../bindings.js';
import { carriedDye } from '../dye/carried.js';
import { fieldFunctions } from '../fields.js';
import type { Binding, Kernel } from '../kernel.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { residualOnly } from '../schemes/fourth-order/passes.js';
import { globalFlux } from '../schemes/global-flux.js';
import { CLOCK_STRUCT } from '../time-step.js';
import { observedWeights } from '../weights/cells.js';
import { float, wgsl } from '../wgsl.js';
import { SOLID_BITS } from './paint.js';

export const ROWS_PER_INVOCATION = 32;

const BASELINE: Binding = { access: 'read', type: 'array<f32>' };

/**
 * WGSL for a field, in terms of the state `q` of the cell (i, j). With a `lane` it is a `State`, of which that
 * lane is shown less the uniform `origin`, or less the cell's own `baseline`. Without one it is an f32.
 */
export interface FieldFormula {
  readonly code: string;
  readonly lane?: number;
  readonly hasBaseline?: boolean;
  /** One that it reads. */
  readonly layer?: LayerName;
  /** Where land can fall dry: whether the cell is drawn as land. */
  readonly isLand?: string;
}

/** What fields.ts asks for. Only differences keep the digits of pairs. */
function fieldsInF32(context: ShaderContext): string {
  return wgsl`
alias Value = f32;

fn whole(a: f32) -> f32 { return a; }
fn sum(a: f32, b: f32) -> f32 { return a + b; }
fn negated(a: f32) -> f32 { return -a; }
fn product(a: f32, b: f32) -> f32 { return a * b; }
fn quotient(a: f32, b: f32) -> f32 { return a / b; }
fn squareRoot(a: f32) -> f32 { return sqrt(a); }

fn stateAt(i: i32, j: i32) -> State { return state[cellIndex(i, j)]; }
fn conservedLanes(q: State) -> State { return conservedState(q); }
fn primitiveLanes(q: State) -> State { return primitivesOf(q); }
fn laneOf(values: State, k: i32) -> f32 { return rounded(values)[k]; }
fn riseOf(low: State, high: State, k: i32) -> f32 { return minus(high, low)[k]; }
fn soundSpeedOf(q: State) -> f32 { return soundSpeed(pointOf(q)); }

#if ${context.precision === 'extended'}
fn withFirstLane(q: State, first: f32) -> State { return Pair4(vec4f(first, q.high.yzw), vec4f(0, q.low.yzw)); }
#else
fn withFirstLane(q: State, first: f32) -> State { return vec4f(first, q.yzw); }
#endif
${context.dyeRange ? `${carriedDye(context)} fn dyeOf(cell: Carried) -> f32 { return shownDye(cell); }` : ''}
${fieldFunctions(context, float)}`;
}

/** Defines `northEastResidual(i, j)`, after the prelude. */
const residuals = (context: ShaderContext): string => wgsl`
#if ${isFourthOrder(context.problem.scheme)}
${residualOnly(context)}

fn northEastResidual(i: i32, j: i32) -> vec4f { return residualAt(i + 1, band.firstRow + j + 1); }
#else
${globalFlux(context)}

fn cellAt(i: i32, j: i32) -> Cell { return cellOf(state[cellIndex(i, j)], i, band.firstRow + j); }

fn northEastResidual(i: i32, j: i32) -> vec4f {
  return cornerOf(cellAt(i, j), cellAt(i + 1, j), cellAt(i, j + 1), cellAt(i + 1, j + 1), i + 1, band.firstRow + j + 1).residual;
}
#endif`;

/** Evaluates a field into `values`, and folds it into `extremes`. */
export function fieldKernel(
  context: ShaderContext,
  { code: formula, lane, hasBaseline, layer, isLand }: FieldFormula,
): Kernel {
  const inPairs = context.precision === 'extended';
  const hasSignals = Boolean(context.problem.userProgram?.signals.length);
  const [high, low] = hasBaseline ? ['baseline[cell]', 'baselineLow[cell]'] : ['origin.x', 'origin.y'];
  const shown = inPairs
    ? `minus(${formula}, Pair4(vec4f(${high}), vec4f(${low})))`
    : `(${formula} - ${high})`;
  const code = wgsl`
${hasWeights(context.problem) ? `${prelude(context)}\n${observedWeights(context)}` : residuals(context)}
${hasSignals ? CLOCK_STRUCT : ''}
${layerIndex(context)}

${fieldsInF32(context)}

// A key that sorts like the number.
fn sortKey(bits: u32) -> u32 { return bits ^ select(0x80000000u, 0xffffffffu, bits >= 0x80000000u); }

fn run(invocation: i32) {
  let i = invocation % NX;
  let first = invocation / NX * ${ROWS_PER_INVOCATION};
  var lowest = 0xffffffffu;
  var highest = 0u;
  for (var j = first; j < min(first + ${ROWS_PER_INVOCATION}, band.rows); j++) {
    let q = state[cellIndex(i, j)];
    let cell = (band.firstRow + j) * NX + i;
#if ${context.problem.solid !== undefined}
    if (isSolidAt(i, band.firstRow + j)) { values[cell] = ${SOLID_BITS}; continue; }
#endif
    var bits = bitcast<u32>(${lane === undefined ? formula : `${shown}[${lane}]`});
    // The state of a failed run is still shown, and may not be finite.
    bits = select(bits, 0, (bits & 0x7f800000) == 0x7f800000);
    values[cell] = bits;
#if ${isLand !== undefined}
    terrain[cell] = (terrain[cell] & 0xffffff) | select(0u, 0xff000000u, ${isLand});
    if (${isLand}) { continue; }
#endif
    lowest = min(lowest, sortKey(bits));
    highest = max(highest, sortKey(bits));
  }
  atomicMin(&extremes[0], lowest);
  atomicMax(&extremes[1], highest);
}`;
  const bindings: Kernel['bindings'] = {
    ...bindingsOf(context, ['state', 'maps', layer as BufferName], [hasSignals && 'clock']),
    values: { access: 'read_write', type: 'array<u32>' },
    extremes: { access: 'read_write', type: 'array<atomic<u32>, 2>' },
    origin: { access: 'uniform', type: 'vec4f' },

    ...(isLand && { terrain: { access: 'read_write', type: 'array<u32>' } }),
    ...(hasBaseline && { baseline: BASELINE }),
    ...(hasBaseline && inPairs && { baselineLow: BASELINE }),
  };
  return { label: 'field', workgroupSize: 64, bindings, code };
}

/** Copies the values on a lattice of cells: a point, a line, a sample or all. As bits, NaN stays NaN. */
export const GATHER_KERNEL: Kernel = {
  label: 'gather',
  workgroupSize: 64,
  bindings: {
    lattice: { access: 'uniform', type: 'Lattice' },
    values: { access: 'read', type: 'array<u32>' },
    samples: { access: 'read_write', type: 'array<u32>' },
  },
  code: wgsl`
struct Lattice { first: i32, strideX: i32, strideY: i32, columns: i32, count: i32 }

fn run(invocation: i32) {
  if (invocation >= lattice.count) { return; }
  let offset = invocation % lattice.columns * lattice.strideX + invocation / lattice.columns * lattice.strideY;
  samples[invocation] = values[lattice.first + offset];
}`,
};
