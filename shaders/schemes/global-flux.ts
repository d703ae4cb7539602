// The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo (J. Comput. Phys. 550, 114633), in deviations.
// docs/method.md has the formulas; src/reference/schemes/global-flux.ts is the same scheme in plain f64.
//
//     nw │ ne       A corner takes the four cells around it,      nw ┌────┐ ne
//     ───●───       and a cell the four corners around it.           │cell│
//     sw │ se                                                     sw └────┘ se
//
// Corner (i, j) is the south-western one of cell (i, j). Whatever a problem adds to this, from sources to
// shock capturing, is a file in terms/.

import { hasDye, schemeSpacing } from '../../src/model/problem.js';
import { cornerLength } from '../../src/model/schemes.js';
import { termsOf } from '../../src/model/terms.js';
import { cellReaders } from '../boundaries.js';
import { halfEdges } from '../dye/mass-fluxes.js';
import { times4 } from '../precision/pairs.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { TERMS } from '../terms/index.js';
import { float, wgsl } from '../wgsl.js';
import { startBinding } from './stage.js';

/** Defines `cellOf`, `residual`, `cornerOf`, the brackets and `assemble`. Rows count from the bottom of the whole grid. */
export function globalFlux(context: ShaderContext): string {
  const { problem, precision } = context;
  const { left, right, bottom, top } = problem.boundaries;
  const { dx, dy } = schemeSpacing(problem);
  const outflow = [left, right, bottom, top].map((kind) => kind === 'outflow');
  const terms = termsOf(problem).map((name) => TERMS[name](context));
  const hasShares = terms.some((term) => term.hasShares);
  const each = (piece: Exclude<keyof (typeof terms)[number], 'hasShares'>): string =>
    terms.map((term) => term[piece] ?? '').join('\n');
  return wgsl`
${prelude(context)}
${cellReaders(context, ['state', ...Object.keys(startBinding(context))])}

const DELTA = ${float(cornerLength(problem.scheme, { dx, dy }))};

struct Cell {
  q: State,
  f: State,
  g: State,
  point: vec4f,
  ${each('members')}
}

// What a corner adds to the bracket of one of its four cells alone.
struct Shares { sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f }

struct Corner {
  residual: vec4f,
  dissipationX: vec4f,
  dissipationY: vec4f,
  shares: Shares,
  // For the dye: the mass fluxes to its south, north, west and east.
  halfEdges: vec4f,
}

${each('code')}
${hasDye(problem) ? halfEdges(context) : ''}

fn beginSweep() {
  ${each('begin')}
}

fn cellOf(q: State, i: i32, row: i32) -> Cell {
  let fluxes = fluxesOf(q);
  var cell: Cell;
  cell.q = q;
  cell.f = fluxes.f;
  cell.g = fluxes.g;
  cell.point = pointOf(q);
  ${each('load')}
  return cell;
}

// Φ
fn residual(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
#if ${precision === 'extended'}
  // Over Δy/2, which saves a product. The fluxes along x come last, where the sum is rounded.
  let acrossY = add4(subtract4(nw.g, sw.g), subtract4(ne.g, se.g));
  var phi = ${times4(dx / dy, 'acrossY')};
  ${each('addToResidual')}
  return DY / 2 * minus(phi, subtract4(add4(sw.f, nw.f), add4(se.f, ne.f)));
#else
  var phi = DY / 2 * ((se.f - sw.f) + (ne.f - nw.f)) + DX / 2 * ((nw.g - sw.g) + (ne.g - se.g));
  ${each('addToResidual')}
  return phi;
#endif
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

fn cornerOf(sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Corner {
  // τ comes first: its root and divisions are slow, and can run beside Φ.
  let mean = meanPoint(sw.point, se.point, nw.point, ne.point);
  var tau = DELTA / waveSpeed(mean);
  var phi = residual(sw, se, nw, ne);
  var upwinded = phi;
  var shares: Shares;
  ${each('beforeDissipation')}
  upwinded = unlessOnOutflow(upwinded, i, row);
  var dissipationX = tau * (1 / DX) * jacobianX(mean, upwinded);
  var dissipationY = tau * (1 / DY) * jacobianY(mean, upwinded);
#if ${hasDye(problem)}
  let own = vec4f(shares.sw.x, shares.se.x, shares.nw.x, shares.ne.x);
  let brackets = phi.x + vec4f(-1, 1, -1, 1) * dissipationX.x + vec4f(-1, -1, 1, 1) * dissipationY.x + own;
  var halfEdges = halfEdgesOf(sw, se, nw, ne, brackets, i, row);
#else
  var halfEdges = vec4f();
#endif
  ${each('afterDissipation')}
  return Corner(unlessOnOutflow(phi, i, row), dissipationX, dissipationY, Shares(
    unlessOnOutflow(shares.sw, i, row), unlessOnOutflow(shares.se, i, row),
    unlessOnOutflow(shares.nw, i, row), unlessOnOutflow(shares.ne, i, row),
  ), halfEdges);
}

// A cell's two southern corners give it (Φ+X+Y)_SW + (Φ−X+Y)_SE …
fn southernBrackets(sw: Corner, se: Corner) -> vec4f {
  var sum = (sw.residual + se.residual) + (sw.dissipationX - se.dissipationX) + (sw.dissipationY + se.dissipationY);
#if ${hasShares}
  sum += sw.shares.ne + se.shares.nw;
#endif
  return sum;
}

// … and its two northern ones (Φ+X−Y)_NW + (Φ−X−Y)_NE.
fn northernBrackets(nw: Corner, ne: Corner) -> vec4f {
  var sum = (nw.residual + ne.residual) + (nw.dissipationX - ne.dissipationX) - (nw.dissipationY + ne.dissipationY);
#if ${hasShares}
  sum += nw.shares.se + ne.shares.sw;
#endif
  return sum;
}

${ASSEMBLE}`;
}

export const ASSEMBLE = wgsl`
// dq/dt
fn assemble(southern: vec4f, northern: vec4f) -> vec4f {
  return -1 / (4 * DX * DY) * (southern + northern);
}`;
