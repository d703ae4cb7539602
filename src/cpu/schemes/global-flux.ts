// The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo (J. Comput. Phys. 550, 114633), in plain f64.
// docs/method.md has the formulas; shaders/schemes/global-flux.ts is the same scheme on the GPU.
//
//     NW │ NE       A corner takes the four cells around it,      NW ┌────┐ NE
//     ───●───       and a cell the four corners around it.           │cell│
//     SW │ SE                                                     SW └────┘ SE
//
// Whatever a problem adds to this, from sources to shock capturing, is a file in terms/.

import { GHOSTS } from '../../model/grid.js';
import { cornerLength } from '../../model/schemes.js';
import { termsOf } from '../../model/terms.js';
import { TERMS } from '../terms/index.js';
import type { CpuScheme, SchemeContext, Sweep } from './scheme.js';
import { FIRST_WEST, Stencil } from './stencil.js';

export function globalFlux(context: SchemeContext): CpuScheme {
  const { problem, physics } = context;
  const stencil = new Stencil(context);
  const terms = termsOf(problem).map((name) => TERMS[name](stencil));
  const { dx, dy, width, q, bed, mean, phi, upwinded, tau, dissipationX, dissipationY, shares } = stencil;
  const delta = cornerLength(problem.scheme, stencil);
  const f = stencil.cellRows();
  const g = stencil.cellRows();
  const scales = stencil.cornerRow(2);
  /** What each cell got from its two southern corners, while it waits for its northern ones. */
  const southernBrackets = new Float64Array(problem.grid.nx * width);
  const unwantedRate = southernBrackets.slice();
  let sweep: Sweep;

  /** Works out the corners north of row j. They finish that row, and start the next. */
  function rate(j: number, out: Float64Array): void {
    load(j + 1);
    residual();
    for (const term of terms) term.addToResidual?.();
    timeScale();
    stencil.hasShares = false;
    for (const term of terms) term.beforeDissipation?.();
    dissipation();
    for (const term of terms) term.afterDissipation?.();
    stencil.dropOutflow(j + 1);
    assemble(out);
    if (stencil.hasShares) assembleShares(out);
  }

  function load(j: number): void {
    q.advance().set(sweep.state(j));
    if (problem.bed) bed.advance().set(context.bed[j + GHOSTS]);
    for (const term of terms) term.admit?.();
    physics.fluxes(q.north, f.advance(), g.advance());
    for (const term of terms) term.load?.(j, sweep);
  }

  /** Φ = Δy/2·(f_SE − f_SW + f_NE − f_NW) + Δx/2·(g_NW − g_SW + g_NE − g_SE), and the mean state q̄. */
  function residual(): void {
    const { south: fS, north: fN } = f;
    const { south: gS, north: gN } = g;
    const { south: qS, north: qN } = q;
    for (let k = 0, w = FIRST_WEST * width, e = w + width; k < phi.length; k++, w++, e++) {
      phi[k] = (dy / 2) * (fS[e] - fS[w] + (fN[e] - fN[w])) + (dx / 2) * (gN[w] - gS[w] + (gN[e] - gS[e]));
      mean[k] = (qS[w] + qN[w] + (qS[e] + qN[e])) / 4;
    }
  }

  /** τ = Δ / λ(q̄) */
  function timeScale(): void {
    physics.waveSpeeds(mean, tau);
    for (let i = 0; i < tau.length; i++) tau[i] = delta / tau[i];
  }

  /** X = τ/Δx·Jˣ(q̄)Φ and Y = τ/Δy·Jʸ(q̄)Φ */
  function dissipation(): void {
    for (let i = 0; i < tau.length; i++) {
      scales[2 * i] = tau[i] * (1 / dx);
      scales[2 * i + 1] = tau[i] * (1 / dy);
    }
    physics.jacobianProducts(mean, upwinded, scales, dissipationX, dissipationY);
  }

  /** dq/dt = −[(Φ−X−Y)_NE + (Φ+X−Y)_NW + (Φ−X+Y)_SE + (Φ+X+Y)_SW] / (4ΔxΔy) */
  function assemble(out: Float64Array): void {
    const scale = -1 / (4 * dx * dy);
    for (let w = 0, e = width; w < southernBrackets.length; w++, e++) {
      // These two corners are NW and NE of the cell below them, and SW and SE of the cell above.
      const shared = phi[w] + phi[e] + (dissipationX[w] - dissipationX[e]);
      const vertical = dissipationY[w] + dissipationY[e];
      out[w] = scale * (southernBrackets[w] + (shared - vertical));
      southernBrackets[w] = shared + vertical;
    }
  }

  /** A cell is the SE one of its NW corner, and so on. */
  function assembleShares(out: Float64Array): void {
    const { sw, se, nw, ne } = shares!;
    const scale = -1 / (4 * dx * dy);
    for (let w = 0, e = width; w < southernBrackets.length; w++, e++) {
      out[w] += scale * (se[w] + sw[e]);
      southernBrackets[w] += ne[w] + nw[e];
    }
  }

  function begin(next: Sweep): void {
    sweep = next;
    load(sweep.firstRow - 1);
    rate(sweep.firstRow - 1, unwantedRate);
  }

  return { begin, rate, lastResiduals: phi };
}
