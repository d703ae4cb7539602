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
import { findsHalfEdges, halfEdges } from '../dye/mass-fluxes.js';
import type { ShaderContext } from '../prelude.js';
import { TERMS } from '../terms/index.js';
import { joined } from '../terms/term.js';
import { float, wgsl } from '../wgsl.js';
import { cellsAndResidual } from './residual.js';

const PLAIN_DISSIPATION = wgsl`
  upwinded = unlessOnOutflow(upwinded, i, row);
  var dissipationX = tau * (1 / DX) * jacobianX(mean, upwinded);
  var dissipationY = tau * (1 / DY) * jacobianY(mean, upwinded);`;

/** Defines `cellOf`, `cornerOf`, the contributions and `assemble`. Rows count from the bottom of the whole grid. */
export function globalFlux(context: ShaderContext): string {
  const { problem } = context;
  const { left, right, bottom, top } = problem.boundaries;
  const outflow = [left, right, bottom, top].map((kind) => kind === 'outflow');
  const terms = termsOf(problem).map((name) => TERMS[name](context));
  const hasCellTerms = terms.some((term) => term.hasCellTerms);
  const each = (piece: Parameters<typeof joined>[1]): string => joined(terms, piece);
  return wgsl`
${cellsAndResidual(context, terms)}

const DELTA = ${float(cornerLength(problem.scheme, schemeSpacing(problem)))};

// A value for each of a corner's four cells.
struct PerCell { sw: vec4f, se: vec4f, nw: vec4f, ne: vec4f }

struct Corner {
  residual: vec4f,
  contributions: PerCell,
  // The mass fluxes to its south, north, west and east.
  halfEdges: vec4f,
}

${findsHalfEdges(context) ? halfEdges(context) : ''}

fn beginSweep() {
  ${each('begin')}
}

fn cellOf(q: State, i: i32, row: i32) -> Cell {
  var cell = plainCellOf(q, i, row);
  ${each('recall')}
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

fn cornerOf(sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Corner {
  // τ comes first: its root and divisions are slow, and can run beside Φ.
  let mean = meanPoint(sw.point, se.point, nw.point, ne.point);
  var tau = DELTA / waveSpeed(mean);
  ${each('ownResidual') || 'var phi = residual(sw, se, nw, ne);'}
  var upwinded = phi;
  var cellTerms: PerCell;
  ${each('beforeDissipation')}
  ${each('ownDissipation') || PLAIN_DISSIPATION}
#if ${findsHalfEdges(context)}
  let own = vec4f(cellTerms.sw.x, cellTerms.se.x, cellTerms.nw.x, cellTerms.ne.x);
  let contributions = phi.x + vec4f(-1, 1, -1, 1) * dissipationX.x + vec4f(-1, -1, 1, 1) * dissipationY.x + own;
  var halfEdges = halfEdgesOf(sw, se, nw, ne, contributions, i, row);
#else
  var halfEdges = vec4f();
#endif
  ${each('afterDissipation')}
  phi = unlessOnOutflow(phi, i, row);
  let west = phi - dissipationX;
  let east = phi + dissipationX;
  var sums = PerCell(west - dissipationY, east - dissipationY, west + dissipationY, east + dissipationY);
#if ${hasCellTerms}
  ${['sw', 'se', 'nw', 'ne'].map((cell) => `sums.${cell} += unlessOnOutflow(cellTerms.${cell}, i, row);`).join('\n')}
#endif
  ${each('onContributions')}
  return Corner(phi, sums, halfEdges);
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
