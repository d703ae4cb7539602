// The global flux scheme of Barsukow, Ciallella, Ricchiuto and Torlo (arXiv:2506.21700), in plain f64.
// docs/method.md has the formulas; shaders/schemes/global-flux.ts is the same scheme on the GPU.
//
//     NW │ NE       A corner takes the four cells around it,      NW ┌────┐ NE
//     ───●───       and a cell the four corners around it.           │cell│
//     SW │ SE                                                     SW └────┘ SE
//
// Corner i of a row lies between cells i − 1 and i, and corner row j between cell rows j − 1 and j.

import { GHOSTS } from '../model/grid.js';
import { capturesShocks, equationOf, schemeSpacing } from '../model/problem.js';
import { cornerLength } from '../model/schemes.js';
import { CellRow, CornerRow } from './corner-rows.js';
import type { CpuScheme, Rows, SchemeContext } from './scheme.js';
import { ShockCapturing } from './shock-capturing.js';

export class GlobalFlux implements CpuScheme {
  /** Fields per cell, and so the distance from a cell or corner to its eastern neighbour. */
  private readonly width: number;
  private readonly dx: number;
  private readonly dy: number;
  private readonly delta: number;
  private readonly tau: Float64Array;
  private readonly shocks?: ShockCapturing;
  /** Row j is kept in slot j & 1 until row j + 2 takes its place. */
  private readonly cells: [CellRow, CellRow];
  private readonly corners: [CornerRow, CornerRow];

  constructor(private readonly context: SchemeContext) {
    const { problem } = context;
    const spacing = schemeSpacing(problem);
    this.width = equationOf(problem).fields.length;
    this.dx = spacing.dx;
    this.dy = spacing.dy;
    this.delta = cornerLength(spacing);
    this.tau = new Float64Array(problem.grid.nx + 1);
    this.cells = [new CellRow(context), new CellRow(context)];
    this.corners = [new CornerRow(problem), new CornerRow(problem)];
    if (capturesShocks(problem)) this.shocks = new ShockCapturing(context);
  }

  begin(state: Rows): void {
    this.cells[1].load(state, -1);
    this.cornerRow(state, 0);
  }

  rate(state: Rows, j: number, out: Float64Array): void {
    this.cornerRow(state, j + 1);
    const south = this.corners[j & 1];
    const north = this.corners[(j + 1) & 1];
    this.assemble(south, north, out);
    this.shocks?.assemble(this.cells[j & 1], south, north, out);
  }

  private cornerRow(state: Rows, j: number): void {
    const south = this.cells[(j + 1) & 1];
    const north = this.cells[j & 1];
    const corners = this.corners[j & 1];
    north.load(state, j);
    this.residual(south, north, corners);
    if (this.context.physics.sources) this.subtractSources(south, north, corners);
    if (this.context.problem.bed) this.addBed(south, north, corners);
    this.timeScale(corners);
    this.shocks?.blend(south, north, corners, this.tau);
    this.dissipation(corners);
    corners.dropOutflow(j);
  }

  /** Φ = Δy/2·(f_SE − f_SW + f_NE − f_NW) + Δx/2·(g_NW − g_SW + g_NE − g_SE), and the mean state q̄. */
  private residual(south: CellRow, north: CellRow, { residual, mean }: CornerRow): void {
    const { dx, dy, width } = this;
    const { q: qS, f: fS, g: gS } = south;
    const { q: qN, f: fN, g: gN } = north;
    for (let k = 0, w = (GHOSTS - 1) * width, e = w + width; k < residual.length; k++, w++, e++) {
      residual[k] =
        (dy / 2) * (fS[e] - fS[w] + (fN[e] - fN[w])) + (dx / 2) * (gN[w] - gS[w] + (gN[e] - gS[e]));
      mean[k] = (qS[w] + qN[e] + (qS[e] + qN[w])) / 4;
    }
  }

  /** Φ −= ΔxΔy/4·Σs */
  private subtractSources({ s: sS }: CellRow, { s: sN }: CellRow, { residual }: CornerRow): void {
    const { dx, dy, width } = this;
    for (let k = 0, w = (GHOSTS - 1) * width, e = w + width; k < residual.length; k++, w++, e++) {
      residual[k] -= ((dx * dy) / 4) * (sS[w] + sN[e] + (sS[e] + sN[w]));
    }
  }

  /** Adds P(a→b) = g·(h_a + h_b)/2·(b_b − b_a) along the four edges, which balances a lake at rest. */
  private addBed(south: CellRow, north: CellRow, { residual }: CornerRow): void {
    const { dx, dy, width } = this;
    const vector = equationOf(this.context.problem).vector!;
    const { bed: bS, bedWeight: ghS } = south;
    const { bed: bN, bedWeight: ghN } = north;
    for (let k = 0, w = GHOSTS - 1, e = w + 1; k < residual.length; k += width, w++, e++) {
      const southEdge = ((ghS[w] + ghS[e]) / 2) * (bS[e] - bS[w]);
      const northEdge = ((ghN[w] + ghN[e]) / 2) * (bN[e] - bN[w]);
      const westEdge = ((ghS[w] + ghN[w]) / 2) * (bN[w] - bS[w]);
      const eastEdge = ((ghS[e] + ghN[e]) / 2) * (bN[e] - bS[e]);
      residual[k + vector[0]] += (dy / 2) * (southEdge + northEdge);
      residual[k + vector[1]] += (dx / 2) * (westEdge + eastEdge);
    }
  }

  /** τ = Δ / λ(q̄) */
  private timeScale({ mean }: CornerRow): void {
    const { tau, delta } = this;
    this.context.physics.waveSpeeds(mean, tau);
    for (let i = 0; i < tau.length; i++) tau[i] = delta / tau[i];
  }

  /** X = τ/Δx·Jˣ(q̄)Φ and Y = τ/Δy·Jʸ(q̄)Φ */
  private dissipation({ mean, residual, dissipationX, dissipationY }: CornerRow): void {
    const { dx, dy, width, tau } = this;
    this.context.physics.jacobianProducts(mean, residual, dissipationX, dissipationY);
    for (let i = 0, k = 0; i < tau.length; i++) {
      const scaleX = tau[i] / dx;
      const scaleY = tau[i] / dy;
      for (const end = k + width; k < end; k++) {
        dissipationX[k] *= scaleX;
        dissipationY[k] *= scaleY;
      }
    }
  }

  /** dq/dt = −[(Φ−X−Y)_NE + (Φ+X−Y)_NW + (Φ−X+Y)_SE + (Φ+X+Y)_SW] / (4ΔxΔy) */
  private assemble(south: CornerRow, north: CornerRow, rate: Float64Array): void {
    const { residual: phiS, dissipationX: xS, dissipationY: yS } = south;
    const { residual: phiN, dissipationX: xN, dissipationY: yN } = north;
    const scale = -1 / (4 * this.dx * this.dy);
    for (let w = 0, e = this.width; w < rate.length; w++, e++) {
      const ne = phiN[e] - (xN[e] + yN[e]);
      const nw = phiN[w] + (xN[w] - yN[w]);
      const se = phiS[e] - (xS[e] - yS[e]);
      const sw = phiS[w] + (xS[w] + yS[w]);
      rate[w] = scale * (ne + sw + (nw + se));
    }
  }
}
