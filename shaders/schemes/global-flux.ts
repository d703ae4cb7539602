// The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo (arXiv:2506.21700), in f32 deviations.
// docs/method.md has the formulas; src/cpu/global-flux.ts is the same scheme in plain f64.
//
//     nw │ ne       A corner takes the four cells around it,      nw ┌────┐ ne
//     ───●───       and a cell the four corners around it.           │cell│
//     sw │ se                                                     sw └────┘ se
//
// Corner (i, j) is the south-western one of cell (i, j).

import { capturesShocks, physicsOf, equationOf, schemeSpacing } from '../../src/model/problem.js';
import { cornerLength } from '../../src/model/schemes.js';
import { wallMirror } from '../boundaries.js';
import { prelude, type ShaderContext } from '../prelude.js';
import { float, wgsl } from '../wgsl.js';
import { SHOCK_SENSOR_CODE } from './shock-sensor.js';

/** Defines `cellOf`, `residual`, `cornerOf`, the brackets and `assemble`. Rows count from the bottom of the whole grid. */
export function globalFlux(context: ShaderContext): string {
  const { problem } = context;
  const { left, right, bottom, top } = problem.boundaries;
  const shocks = capturesShocks(problem);
  const sources = physicsOf(problem).sources !== undefined;
  const bed = equationOf(problem).surface !== undefined;
  const outflow = [left, right, bottom, top].map((kind) => kind === 'outflow');
  return wgsl`
${prelude(context)}
${wallMirror(context)}

const DELTA = ${float(cornerLength(schemeSpacing(problem)))};

struct Cell {
  q: vec4f,
  f: vec4f,
  g: vec4f,
#if ${sources}
  s: vec4f,
#endif
}

struct Corner {
  residual: vec4f,
  dissipationX: vec4f,
  dissipationY: vec4f,
#if ${shocks}
  mean: vec4f,
  diffusion: f32,
#endif
}

fn cellOf(q: vec4f, i: i32, row: i32) -> Cell {
#if ${sources}
  // A wall's ghost has the mirror image of the source, not the source of its state, or mass would leak.
  let mirror = wallMirror(i, row);
  return Cell(q, fluxX(q), fluxY(q), mirror * source(mirror * q));
#else
  return Cell(q, fluxX(q), fluxY(q));
#endif
}

#if ${bed}
// Pressure and bed in one term, g·(h_a + h_b)/2·(η_b − η_a), which is exactly zero in a lake at rest.
fn hydrostatic(a: Cell, b: Cell) -> f32 {
  return 0.5 * (bedWeight(a.q) + bedWeight(b.q)) * (b.q.x - a.q.x);
}
#endif

// Φ
fn residual(sw: Cell, se: Cell, nw: Cell, ne: Cell) -> vec4f {
  var phi = DY / 2 * ((se.f - sw.f) + (ne.f - nw.f)) + DX / 2 * ((nw.g - sw.g) + (ne.g - se.g));
#if ${sources}
  phi -= DX * DY / 4 * ((sw.s + nw.s) + (se.s + ne.s));
#endif
#if ${bed}
  phi += DY / 2 * LANE_X * (hydrostatic(sw, se) + hydrostatic(nw, ne));
  phi += DX / 2 * LANE_Y * (hydrostatic(sw, nw) + hydrostatic(se, ne));
#endif
  return phi;
}

// The compatible outflow condition: corners on such a side contribute nothing.
fn isOnOutflow(i: i32, row: i32) -> bool {
  return (${outflow[0]} & (i == 0)) | (${outflow[1]} & (i == NX))
    | (${outflow[2]} & (row == 0)) | (${outflow[3]} & (row == NY));
}

#if ${shocks}
${SHOCK_SENSOR_CODE}
#endif

fn cornerOf(sw: Cell, se: Cell, nw: Cell, ne: Cell, i: i32, row: i32) -> Corner {
  // τ comes first: its root and divisions are slow, and can run beside Φ.
  let mean = 0.25 * ((sw.q + nw.q) + (se.q + ne.q));
  var tau = DELTA / waveSpeed(mean);
  var phi = residual(sw, se, nw, ne);
#if ${outflow.includes(true)}
  phi = select(phi, vec4f(0), isOnOutflow(i, row));
#endif
#if ${shocks}
  let theta = select(shockBlend(sw.q, se.q, nw.q, ne.q, mean), 0, isOnOutflow(i, row));
  tau *= 1 - theta;
#endif
  let dissipationX = tau * (1 / DX) * jacobianX(mean, phi);
  let dissipationY = tau * (1 / DY) * jacobianY(mean, phi);
#if ${shocks}
  return Corner(phi, dissipationX, dissipationY, mean, shockDiffusion(theta, sw.q, se.q, nw.q, ne.q));
#else
  return Corner(phi, dissipationX, dissipationY);
#endif
}

// A cell's two southern corners give it (Φ+X+Y)_SW + (Φ−X+Y)_SE …
fn southernBrackets(cell: Cell, sw: Corner, se: Corner) -> vec4f {
  var sum = (sw.residual + se.residual) + (sw.dissipationX - se.dissipationX) + (sw.dissipationY + se.dissipationY);
#if ${shocks}
  sum += laxFriedrichs(cell.q, sw) + laxFriedrichs(cell.q, se);
#endif
  return sum;
}

// … and its two northern ones (Φ+X−Y)_NW + (Φ−X−Y)_NE.
fn northernBrackets(cell: Cell, nw: Corner, ne: Corner) -> vec4f {
  var sum = (nw.residual + ne.residual) + (nw.dissipationX - ne.dissipationX) - (nw.dissipationY + ne.dissipationY);
#if ${shocks}
  sum += laxFriedrichs(cell.q, nw) + laxFriedrichs(cell.q, ne);
#endif
  return sum;
}

// dq/dt
fn assemble(southern: vec4f, northern: vec4f) -> vec4f {
  return -1 / (4 * DX * DY) * (southern + northern);
}`;
}
