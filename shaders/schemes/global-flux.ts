// The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo (J. Comput. Phys. 550, 114633), in deviations.
// docs/method.md has the formulas; src/reference/schemes/global-flux.ts is the same scheme in plain f64.
//
//     nw │ ne       A corner takes the four cells around it,      nw ┌────┐ ne
//     ───●───       and a cell the four corners around it.           │cell│
//     sw │ se                                                     sw └────┘ se
//
// Corner (i, j) is the south-western one of cell (i, j). Whatever a problem adds to this, from sources to
// shock capturing, is a file in terms/.

import { schemeSpacing } from '../../src/model/problem.js';
import { cornerLength } from '../../src/model/schemes.js';
import { termsOf } from '../../src/model/terms.js';
import type { BufferName } from '../bindings.js';
import { findsHalfEdges, halfEdges } from '../dye/mass-fluxes.js';
import type { ShaderContext } from '../prelude.js';
import { TERMS } from '../terms/index.js';
import { passThrough, type Hooks } from '../terms/term.js';
import { isWeighted } from '../weights/cells.js';
import { enterCorner } from '../weights/corner.js';
import { float, wgsl } from '../wgsl.js';
import { correctionsRead } from './fourth-order/scratch.js';
import { cellsAndResidual } from './residual.js';
import { readsStart } from './stage.js';

const CELLS = 'sw, se, nw, ne';

/** The buffers that the corners read. */
export function cornerInputs(context: ShaderContext): BufferName[] {
  return ['state', 'maps', ...(readsStart(context) ? (['start'] as const) : []), ...correctionsRead(context)];
}

/** Defines `cellOf`, `cornerOf`, the contributions and `assemble`. Rows count from the bottom of the whole grid. */
export function globalFlux(context: ShaderContext): string {
  const { problem } = context;
  const { left, right, bottom, top } = problem.boundaries;
  const outflow = [left, right, bottom, top].map((kind) => kind === 'outflow');
  const terms = termsOf(problem).map((name) => TERMS[name](context));
  const hasCellTerms = terms.some((term) => term.hasCellTerms);
  const own = (hook: keyof Hooks): string | undefined => terms.find((term) => term[hook])?.[hook];
  return wgsl`
${cellsAndResidual(context, terms)}

const DELTA = ${float(cornerLength(problem.scheme, schemeSpacing(problem)))};

// A value for each of a corner's four cells.
struct PerCell { sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f }

// All that the dissipation is found from.
struct Upwinding {
  phi: vec4f,
  mean: vec4f,
  tau: f32,
  // What Jˣ, Jʸ and the source's Jacobian act on.
  upwindedX: vec4f,
  upwindedY: vec4f,
  upwindedSource: vec4f,
  // What each cell gets for itself alone.
  cellTerms: PerCell,
  // θ, and the factor of the Lax–Friedrichs term among those.
  theta: f32,
  k: f32,
}

// A corner's contributions, before they are summed.
struct Parts { phi: vec4f, mean: vec4f, dissipationX: vec4f, dissipationY: vec4f, cellTerms: PerCell, halfEdges: vec4f }

struct Corner {
  residual: vec4f,
  contributions: PerCell,
  // The mass fluxes to its south, north, west and east. On a solid: the mass that each of its cells gives up.
  halfEdges: vec4f,
  // k and 1 − θ, for cells that gather their own terms.
  ownFactors: vec2f,
}

${findsHalfEdges(context) ? halfEdges(context) : ''}

fn beginSweep() {
  ${terms.flatMap(({ begin }) => (begin ? `${begin}();` : [])).join('\n')}
}

fn cellOf(q: State, i: i32, row: i32) -> Cell {
  var cell = plainCellOf(q, i, row);
  ${passThrough(terms, 'recall', 'cell', 'i, row')}
  return cell;
}

// The compatible outflow condition: corners on such a side contribute nothing.
fn unlessOnOutflow(value: vec4f, i: i32, row: i32) -> vec4f {
#if ${outflow.includes(true)}
  let isOnOutflow = (${outflow[0]} & (i == 0)) | (${outflow[1]} & (i == NX))
    | (${outflow[2]} & (row == 0)) | (${outflow[3]} & (row == NY));
  return select(value, vec4f(0), isOnOutflow);
#else
  return value;
#endif
}

// X = τ/Δx·Jˣ(q̄)Φ and Y = τ/Δy·Jʸ(q̄)Φ
fn dissipation(given: Upwinding, sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Parts {
  let dissipationX = given.tau * (1 / DX) * jacobianX(given.mean, unlessOnOutflow(given.upwindedX, i, row));
  let dissipationY = given.tau * (1 / DY) * jacobianY(given.mean, unlessOnOutflow(given.upwindedY, i, row));
  return Parts(given.phi, given.mean, dissipationX, dissipationY, given.cellTerms, vec4f());
}

// Φ ± X ± Y for each cell, with its own term.
fn summed(parts: Parts, i: i32, row: i32) -> Corner {
  let phi = unlessOnOutflow(parts.phi, i, row);
#if ${isWeighted(context)}
  var sums = PerCell(${[0, 1, 2, 3].map((k) => `phi + around.leanX[${k}] * parts.dissipationX + around.leanY[${k}] * parts.dissipationY`).join(', ')});
#else
  let west = phi - parts.dissipationX;
  let east = phi + parts.dissipationX;
  var sums = PerCell(west - parts.dissipationY, east - parts.dissipationY, west + parts.dissipationY, east + parts.dissipationY);
#endif
#if ${hasCellTerms}
  ${['sw', 'se', 'nw', 'ne'].map((cell) => `sums.${cell} += unlessOnOutflow(parts.cellTerms.${cell}, i, row);`).join('\n')}
#endif
  return Corner(phi, sums, parts.halfEdges, vec2f());
}

fn cornerOf(givenSw: Cell, givenSe: Cell, givenNw: Cell, givenNe: Cell, i: i32, row: i32) -> Corner {
  ${enterCorner(context)}
  // τ comes first: its root and divisions are slow, and can run beside Φ.
  let mean = ${isWeighted(context) ? 'meanAround' : 'meanPoint'}(sw.point, se.point, nw.point, ne.point);
  let tau = DELTA / waveSpeed(mean);
  let phi = ${own('ownResidual') ?? 'residual'}(${CELLS});
  var upwinding = Upwinding(phi, mean, tau, phi, phi, phi, PerCell(), 0, 0);
  ${passThrough(terms, 'beforeDissipation', 'upwinding', CELLS)}
  var parts = ${own('ownDissipation') ?? 'dissipation'}(upwinding, ${CELLS}, i, row);
#if ${findsHalfEdges(context)}
  parts.halfEdges = halfEdgesOf(parts, ${CELLS}, i, row);
#endif
  ${passThrough(terms, 'afterDissipation', 'parts', `${CELLS}, i, row`)}
  var corner = summed(parts, i, row);
  ${passThrough(terms, 'finish', 'corner', `${CELLS}, i, row`)}
#if ${context.gathersOwnTerms === true}
  corner.ownFactors = unlessOnOutflow(vec4f(upwinding.k, 1 - upwinding.theta, 0, 0), i, row).xy;
#endif
  return corner;
}

// A cell's two southern corners give it (Φ+X+Y)_SW + (Φ−X+Y)_SE …
fn southernContributions(sw: Corner, se: Corner) -> vec4f { return sw.contributions.ne + se.contributions.nw; }

// … and its two northern ones (Φ+X−Y)_NW + (Φ−X−Y)_NE.
fn northernContributions(nw: Corner, ne: Corner) -> vec4f { return nw.contributions.se + ne.contributions.sw; }

${ASSEMBLE}`;
}

export const ASSEMBLE = wgsl`
// dq/dt
fn assemble(southern: vec4f, northern: vec4f) -> vec4f {
  return -1 / (4 * DX * DY) * (southern + northern);
}`;
