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
import { CellRow, CornerRow, CORNERS, NORTH, SOUTH, SOUTHERN_BRACKETS } from './corner-rows.js';
import type { CpuScheme, Rows, SchemeContext } from './scheme.js';
import { ShockCapturing } from './shock-capturing.js';

export class GlobalFlux implements CpuScheme {
  /** Fields per cell, and so the distance from a cell or corner to its eastern neighbour. */
  private readonly width: number;
  private readonly dx: number;
  private readonly dy: number;
  private readonly delta: number;
  private readonly tau: Float64Array;
  private readonly scales: Float64Array;
  private readonly shocks?: ShockCapturing;
  private readonly south: CellRow;
  private readonly north: CellRow;
  private readonly corners: CornerRow;

  constructor(private readonly context: SchemeContext) {
    const { problem } = context;
    const spacing = schemeSpacing(problem);
    this.width = equationOf(problem).fields.length;
    this.dx = spacing.dx;
    this.dy = spacing.dy;
    this.delta = cornerLength(spacing);
    this.tau = new Float64Array(problem.grid.nx + 1);
    this.scales = new Float64Array(2 * this.tau.length);
    this.south = new CellRow(context, SOUTH);
    this.north = new CellRow(context, NORTH);
    this.corners = new CornerRow(problem);
    if (capturesShocks(problem)) this.shocks = new ShockCapturing(context);
  }

  get lastResiduals(): Float64Array {
    return this.corners.residual;
  }

  begin(state: Rows, scratch: Float64Array): void {
    this.north.load(state, -1);
    this.rate(state, -1, scratch);
  }

  /** Works out the corners north of row j. They finish that row, and start the next. */
  rate(state: Rows, j: number, out: Float64Array): void {
    const { south, north, corners } = this;
    south.copy(north);
    north.load(state, j + 1);
    this.residual(corners.residual.length);
    if (this.context.physics.sources) this.subtractSources(south, north, corners);
    if (this.context.problem.bed) this.addBed(south, north, corners);
    this.timeScale(corners);
    this.shocks?.blend(south, north, corners, this.tau);
    this.dissipation(corners);
    corners.dropOutflow(j + 1);
    this.assemble(out);
    this.shocks?.assemble(south, north, corners, out);
  }

  /** Φ = Δy/2·(f_SE − f_SW + f_NE − f_NW) + Δx/2·(g_NW − g_SW + g_NE − g_SE), and the mean state q̄. */
  private residual(length: number): void {
    const { dx, dy, width } = this;
    const { q: qS, f: fS, g: gS } = SOUTH;
    const { q: qN, f: fN, g: gN } = NORTH;
    const { residual, mean } = CORNERS;
    for (let k = 0, w = (GHOSTS - 1) * width, e = w + width; k < length; k++, w++, e++) {
      residual[k] =
        (dy / 2) * (fS[e] - fS[w] + (fN[e] - fN[w])) + (dx / 2) * (gN[w] - gS[w] + (gN[e] - gS[e]));
      mean[k] = (qS[w] + qN[w] + (qS[e] + qN[e])) / 4;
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
    const { dx, dy, tau, scales } = this;
    const perDx = 1 / dx;
    const perDy = 1 / dy;
    for (let i = 0; i < tau.length; i++) {
      scales[2 * i] = tau[i] * perDx;
      scales[2 * i + 1] = tau[i] * perDy;
    }
    this.context.physics.jacobianProducts(mean, residual, scales, dissipationX, dissipationY);
  }

  /** dq/dt = −[(Φ−X−Y)_NE + (Φ+X−Y)_NW + (Φ−X+Y)_SE + (Φ+X+Y)_SW] / (4ΔxΔy) */
  private assemble(rate: Float64Array): void {
    const { residual: phi, dissipationX: x, dissipationY: y } = CORNERS;
    const scale = -1 / (4 * this.dx * this.dy);
    for (let w = 0, e = this.width; w < rate.length; w++, e++) {
      // These two corners are NW and NE of the cell below them, and SW and SE of the cell above.
      const shared = phi[w] + phi[e] + (x[w] - x[e]);
      const vertical = y[w] + y[e];
      rate[w] = scale * (SOUTHERN_BRACKETS[w] + (shared - vertical));
      SOUTHERN_BRACKETS[w] = shared + vertical;
    }
  }
}
