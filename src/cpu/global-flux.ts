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
  private readonly scales: Float64Array;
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
    this.scales = new Float64Array(2 * this.tau.length);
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
    for (let k = 0; k < width; k++) {
      // Going east, each corner's eastern cells are the next one's western cells.
      let cell = (GHOSTS - 1) * width + k;
      let fSW = fS[cell];
      let fNW = fN[cell];
      let gRiseW = gN[cell] - gS[cell];
      let qSumW = qS[cell] + qN[cell];
      for (let corner = k; corner < residual.length; corner += width) {
        cell += width;
        const fSE = fS[cell];
        const fNE = fN[cell];
        const gRiseE = gN[cell] - gS[cell];
        const qSumE = qS[cell] + qN[cell];
        residual[corner] = (dy / 2) * (fSE - fSW + (fNE - fNW)) + (dx / 2) * (gRiseW + gRiseE);
        mean[corner] = (qSumW + qSumE) / 4;
        fSW = fSE;
        fNW = fNE;
        gRiseW = gRiseE;
        qSumW = qSumE;
      }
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
    for (let i = 0; i < tau.length; i++) {
      scales[2 * i] = tau[i] / dx;
      scales[2 * i + 1] = tau[i] / dy;
    }
    this.context.physics.jacobianProducts(mean, residual, scales, dissipationX, dissipationY);
  }

  /** dq/dt = −[(Φ−X−Y)_NE + (Φ+X−Y)_NW + (Φ−X+Y)_SE + (Φ+X+Y)_SW] / (4ΔxΔy) */
  private assemble(south: CornerRow, north: CornerRow, rate: Float64Array): void {
    const { residual: phiS, dissipationX: xS, dissipationY: yS } = south;
    const { residual: phiN, dissipationX: xN, dissipationY: yN } = north;
    const scale = -1 / (4 * this.dx * this.dy);
    const { width } = this;
    for (let k = 0; k < width; k++) {
      let west = 0;
      for (let corner = k; corner < phiS.length; corner += width) {
        // The two corners on one grid line are NE and SE of one cell, and NW and SW of the next.
        const common = phiN[corner] - yN[corner] + (phiS[corner] + yS[corner]);
        const x = xN[corner] + xS[corner];
        if (corner >= width) rate[corner - width] = scale * (west + (common - x));
        west = common + x;
      }
    }
  }
}
