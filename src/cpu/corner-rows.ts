// The working rows of the corner schemes.

import { fillRowGhosts, type CellLayout } from '../model/ghosts.js';
import { GHOSTS, paddedRow } from '../model/grid.js';
import { equationOf, type Problem } from '../model/problem.js';
import type { Rows, SchemeContext } from './scheme.js';

/** One padded row of cells, with what its corners need of them. */
export class CellRow {
  q: Float64Array;
  bed: Float64Array;
  readonly f: Float64Array;
  readonly g: Float64Array;
  readonly s: Float64Array;
  readonly bedWeight: Float64Array;
  private readonly layout: CellLayout;

  constructor(private readonly context: SchemeContext) {
    const { nx } = context.problem.grid;
    const { fields, vector } = equationOf(context.problem);
    this.layout = { width: fields.length, vector };
    this.q = paddedRow(nx, fields.length);
    this.f = paddedRow(nx, fields.length);
    this.g = paddedRow(nx, fields.length);
    this.s = paddedRow(nx, fields.length);
    this.bed = paddedRow(nx, 1);
    this.bedWeight = paddedRow(nx, 1);
  }

  load(state: Rows, j: number): void {
    const { physics, problem, bed } = this.context;
    this.q = state[j + GHOSTS];
    this.bed = bed[j + GHOSTS];
    physics.fluxes(this.q, this.f, this.g);
    if (problem.bed) physics.bedWeights!(this.q, this.bedWeight);
    if (physics.sources) this.loadSources(j);
  }

  /** A wall's ghost has the mirror image of the source, not the source of its state, or mass would leak. */
  private loadSources(j: number): void {
    const { physics, problem } = this.context;
    const { grid, boundaries } = problem;
    const behindWall = j < 0 ? boundaries.bottom === 'wall' : j >= grid.ny && boundaries.top === 'wall';
    if (behindWall) this.mirrorY(this.q);
    physics.sources!(this.q, this.s);
    fillRowGhosts(problem, this.layout, this.s);
    if (!behindWall) return;
    this.mirrorY(this.q);
    this.mirrorY(this.s);
  }

  private mirrorY(row: Float64Array): void {
    const { width, vector } = this.layout;
    if (!vector) return;
    for (let k = vector[1]; k < row.length; k += width) row[k] *= -1;
  }
}

/** The nx + 1 corners along one grid line. */
export class CornerRow {
  /** q̄ */
  readonly mean: Float64Array;
  readonly residual: Float64Array;
  readonly dissipationX: Float64Array;
  readonly dissipationY: Float64Array;
  /** `gf-shock`'s k, one per corner, and the mean of w that it pulls towards. */
  readonly diffusion: Float64Array;
  readonly meanLevel: Float64Array;
  private readonly width: number;

  constructor(private readonly problem: Problem) {
    const count = problem.grid.nx + 1;
    this.width = equationOf(problem).fields.length;
    this.mean = new Float64Array(count * this.width);
    this.residual = new Float64Array(count * this.width);
    this.dissipationX = new Float64Array(count * this.width);
    this.dissipationY = new Float64Array(count * this.width);
    this.diffusion = new Float64Array(count);
    this.meanLevel = new Float64Array(count * this.width);
  }

  /** The compatible outflow condition: corners on such a side contribute nothing. */
  dropOutflow(j: number): void {
    const { grid, boundaries } = this.problem;
    const onBottom = j === 0 && boundaries.bottom === 'outflow';
    const onTop = j === grid.ny && boundaries.top === 'outflow';
    if (onBottom || onTop) this.clear(0, grid.nx + 1);
    if (boundaries.left === 'outflow') this.clear(0, 1);
    if (boundaries.right === 'outflow') this.clear(grid.nx, grid.nx + 1);
  }

  private clear(from: number, to: number): void {
    this.residual.fill(0, from * this.width, to * this.width);
    this.dissipationX.fill(0, from * this.width, to * this.width);
    this.dissipationY.fill(0, from * this.width, to * this.width);
    this.diffusion.fill(0, from, to);
  }
}
