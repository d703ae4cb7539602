// The working rows of the corner schemes.
//
// All simulations share them, which is safe because a sweep never pauses. They are module constants
// because engines then compile their addresses into the loops, which makes those four times as fast.

import { fillRowGhosts, type CellLayout } from '../model/ghosts.js';
import { GHOSTS, MAX_CELLS_PER_SIDE, paddedRow } from '../model/grid.js';
import { equationOf, type Problem } from '../model/problem.js';
import { LANES } from '../model/reference.js';
import type { Rows, SchemeContext } from './scheme.js';

let rowsMade = 0;

/** Room for the longest row. Each starts a few cache lines after the last, or they would evict each other. */
function workRow(): Float64Array {
  const offset = 40 * rowsMade++;
  return new Float64Array(offset + (MAX_CELLS_PER_SIDE + 2 * GHOSTS) * LANES).subarray(offset);
}

/** The rows of cells on either side of the current row of corners. */
export const SOUTH = { q: workRow(), f: workRow(), g: workRow() } as const;
export const NORTH = { q: workRow(), f: workRow(), g: workRow() } as const;

export const CORNERS = {
  mean: workRow(),
  residual: workRow(),
  dissipationX: workRow(),
  dissipationY: workRow(),
} as const;

/** What each cell got from its two southern corners, while it waits for its northern ones. */
export const SOUTHERN_BRACKETS = workRow();

/** One padded row of cells, with what its corners need of them. `q`, `f` and `g` are views of a working row. */
export class CellRow {
  readonly q: Float64Array;
  readonly f: Float64Array;
  readonly g: Float64Array;
  readonly s: Float64Array;
  readonly bedWeight: Float64Array;
  bed: Float64Array;
  private readonly layout: CellLayout;

  constructor(
    private readonly context: SchemeContext,
    storage: typeof SOUTH,
  ) {
    const { nx } = context.problem.grid;
    const { fields, vector } = equationOf(context.problem);
    this.layout = { width: fields.length, vector };
    this.s = paddedRow(nx, fields.length);
    this.q = storage.q.subarray(0, this.s.length);
    this.f = storage.f.subarray(0, this.s.length);
    this.g = storage.g.subarray(0, this.s.length);
    this.bedWeight = paddedRow(nx, 1);
    this.bed = context.bed[0];
  }

  load(state: Rows, j: number): void {
    const { physics, problem, bed } = this.context;
    this.q.set(state[j + GHOSTS]);
    this.bed = bed[j + GHOSTS];
    physics.fluxes(this.q, this.f, this.g);
    if (problem.bed) physics.bedWeights!(this.q, this.bedWeight);
    if (physics.sources) this.loadSources(j);
  }

  copy(other: CellRow): void {
    const { physics, problem } = this.context;
    this.q.set(other.q);
    this.f.set(other.f);
    this.g.set(other.g);
    this.bed = other.bed;
    if (problem.bed) this.bedWeight.set(other.bedWeight);
    if (physics.sources) this.s.set(other.s);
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

/** The nx + 1 corners along one grid line, as views of `CORNERS`. */
export class CornerRow {
  /** q̄ */
  readonly mean: Float64Array;
  readonly residual: Float64Array;
  readonly dissipationX: Float64Array;
  readonly dissipationY: Float64Array;
  /** `gf-shock`'s k, one per corner. */
  readonly diffusion: Float64Array;
  private readonly width: number;

  constructor(private readonly problem: Problem) {
    const count = problem.grid.nx + 1;
    this.width = equationOf(problem).fields.length;
    this.mean = CORNERS.mean.subarray(0, count * this.width);
    this.residual = CORNERS.residual.subarray(0, count * this.width);
    this.dissipationX = CORNERS.dissipationX.subarray(0, count * this.width);
    this.dissipationY = CORNERS.dissipationY.subarray(0, count * this.width);
    this.diffusion = new Float64Array(count);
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
