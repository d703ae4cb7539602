// What the corner schemes work on: one row of corners, and the rows of cells on either side of it.
//
//     north   │ w │ e │       Corner i lies between cells i − 1 and i, and corner row j between cell rows
//     corners ────●────       j − 1 and j. In a padded row of cells, corner i has the cell w = i + FIRST_WEST
//     south   │ w │ e │       to its west. Every row holds the `width` fields of a point side by side.
//
// The scheme and its terms are closures over these rows, and a row is copied where it could be swapped.
// Engines then compile the rows' addresses into the loops, which makes those three times as fast.

import { GHOSTS, paddedRow } from '../../model/grid.js';
import { equationOf, schemeSpacing } from '../../model/problem.js';
import type { SchemeContext } from './scheme.js';

export const FIRST_WEST = GHOSTS - 1;

/** Values in the two rows of cells. Each row's are worked out once, when it is the northern one. */
export class CellRows {
  constructor(
    readonly south: Float64Array,
    readonly north: Float64Array,
  ) {}

  /** Moves up, and gives the northern row to fill. */
  advance(): Float64Array {
    this.south.set(this.north);
    return this.north;
  }
}

/** What each corner adds to the bracket of one of its four cells alone. */
export type Shares = Readonly<Record<'sw' | 'se' | 'nw' | 'ne', Float64Array>>;

export class Stencil {
  /** Fields per cell, and so the distance from a cell or corner to its eastern neighbour. */
  readonly width: number;
  readonly dx: number;
  readonly dy: number;
  readonly q: CellRows;
  readonly bed: CellRows;
  /** q̄ */
  readonly mean: Float64Array;
  /** Φ */
  readonly phi: Float64Array;
  /** What the Jacobians act on: Φ itself, unless a term has asked for a row to fill. */
  upwinded: Float64Array;
  /** One per corner. */
  readonly tau: Float64Array;
  readonly dissipationX: Float64Array;
  readonly dissipationY: Float64Array;
  /** The cells' sources, from each term that has some. */
  readonly sources: CellRows[] = [];
  /** Only once a term has asked for them. */
  shares?: Shares;
  /** Whether this row of corners has any. */
  hasShares = false;

  constructor(readonly context: SchemeContext) {
    ({ dx: this.dx, dy: this.dy } = schemeSpacing(context.problem));
    this.width = equationOf(context.problem).fields.length;
    this.q = this.cellRows();
    this.bed = this.cellRows(1);
    this.mean = this.cornerRow();
    this.upwinded = this.phi = this.cornerRow();
    this.tau = this.cornerRow(1);
    this.dissipationX = this.cornerRow();
    this.dissipationY = this.cornerRow();
  }

  cellRows(width = this.width): CellRows {
    const { nx } = this.context.problem.grid;
    return new CellRows(paddedRow(nx, width), paddedRow(nx, width));
  }

  cornerRow(width = this.width): Float64Array {
    return new Float64Array((this.context.problem.grid.nx + 1) * width);
  }

  useUpwinded(): Float64Array {
    return (this.upwinded = this.cornerRow());
  }

  useShares(): Shares {
    const [sw, se, nw, ne] = Array.from({ length: 4 }, () => this.cornerRow());
    return (this.shares ??= { sw, se, nw, ne });
  }

  /** A term calls this before it adds to the shares of a row. */
  openShares(): void {
    if (!this.hasShares) for (const share of Object.values(this.shares!)) share.fill(0);
    this.hasShares = true;
  }

  /** The compatible outflow condition: the corners of row j that lie on such a side contribute nothing. */
  dropOutflow(j: number): void {
    const { grid, boundaries } = this.context.problem;
    const onBottom = j === 0 && boundaries.bottom === 'outflow';
    const onTop = j === grid.ny && boundaries.top === 'outflow';
    if (onBottom || onTop) this.clear(0, grid.nx + 1);
    if (boundaries.left === 'outflow') this.clear(0, 1);
    if (boundaries.right === 'outflow') this.clear(grid.nx, grid.nx + 1);
  }

  private clear(from: number, to: number): void {
    const rows = [this.phi, this.dissipationX, this.dissipationY, ...Object.values(this.shares ?? {})];
    for (const row of rows) row.fill(0, from * this.width, to * this.width);
  }
}
