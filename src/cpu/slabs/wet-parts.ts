// The parts of a slab that water has reached. A cell with no water in the nine around it does not change in a stage, so the
// stages skip the rest, and that changes no bit. A tile that has once been wet stays among them, so every copy of the state
// agrees on the others.

import { cellIndex, type Block, type Plane } from '../../model/block.js';
import { normalOf } from '../../model/boundaries/kinds.js';
import { inletsIn, type Box } from '../../model/laterals/lateral.js';
import { meet } from '../../model/laterals/shares.js';
import type { Problem } from '../../model/problem.js';
import { sidesOfKind } from '../../model/terms.js';
import type { Tile } from './tiles.js';

/** Its columns are a whole number of the widest vectors. */
const TILE = { columns: 16, rows: 16 } as const;

export interface Part extends Tile {
  readonly columns: number;
}

export class WetParts {
  private readonly across: number;
  private readonly isWet: Uint8Array;
  /** The dry tiles that water could reach next. */
  private shore: number[] = [];
  private parts: Part[] = [];

  /** `bed` is a plane, or the one value of its lane. */
  constructor(
    private readonly problem: Problem,
    private readonly block: Block,
    private readonly bed: Plane | number,
  ) {
    const { nx, ny } = problem.grid;
    this.across = Math.ceil(nx / TILE.columns);
    this.isWet = new Uint8Array(this.across * Math.ceil((block.end - block.first) / TILE.rows));
    const alongSides = sidesOfKind(problem, 'discharge').map((side): Box => {
      const { axis, sign } = normalOf(side);
      const [columns, rows] = [nx, ny].map((count, along) =>
        along !== axis
          ? { first: 0, end: count }
          : sign < 0
            ? { first: 0, end: 1 }
            : { first: count - 1, end: count },
      );
      return { columns, rows };
    });
    const fed = [...inletsIn(problem), ...alongSides];
    // One tile is always worked out, for the wave speed of dry land.
    this.mark(this.isWet.keys(), (box, tile) => tile === 0 || fed.some((other) => meet(box, other)));
  }

  /** For a state that has just been written, whose lane 0 is `depths`. */
  survey(depths: Plane): void {
    this.mark(this.isWet.keys(), ({ columns, rows }) =>
      this.holdsWater(depths, columns.first, columns.end, rows.first, rows.end),
    );
  }

  floodAll(): void {
    this.mark(this.isWet.keys(), () => true);
  }

  /** For the stage that starts from `depths`, with its ghosts. */
  before(depths: Plane): readonly Part[] {
    this.mark(
      this.shore,
      ({ columns: { first: left, end: right }, rows: { first, end } }) =>
        this.holdsWater(depths, left - 1, right + 1, first - 1, first) ||
        this.holdsWater(depths, left - 1, right + 1, end, end + 1) ||
        this.holdsWater(depths, left - 1, left, first, end) ||
        this.holdsWater(depths, right, right + 1, first, end),
    );
    return this.parts;
  }

  private holdsWater(depths: Plane, left: number, right: number, first: number, end: number): boolean {
    const { bed, block } = this;
    for (let j = first; j < end; j++) {
      const start = cellIndex(block, 0, j);
      // Under the reference level, lane 0 counts from that level.
      for (let at = start + left; at < start + right; at++)
        if (depths[at] !== Math.min(typeof bed === 'number' ? bed : bed[at], 0)) return true;
    }
    return false;
  }

  private boxOf(tile: number): Box {
    const [column, first] = [
      (tile % this.across) * TILE.columns,
      this.block.first + Math.floor(tile / this.across) * TILE.rows,
    ];
    return {
      columns: { first: column, end: Math.min(column + TILE.columns, this.problem.grid.nx) },
      rows: { first, end: Math.min(first + TILE.rows, this.block.end) },
    };
  }

  private mark(tiles: Iterable<number>, isReached: (box: Box, tile: number) => boolean): void {
    const { isWet, across } = this;
    let hasGrown = false;
    for (const tile of tiles) {
      if (isWet[tile] || !isReached(this.boxOf(tile), tile)) continue;
      isWet[tile] = 1;
      hasGrown = true;
    }
    if (!hasGrown) return;
    // Water also comes from the ghosts, all around the slab.
    const isExposed = (tile: number): boolean =>
      [0, across - 1].includes(tile % across) ||
      [-across, 0, across].some((row) => [-1, 0, 1].some((column) => isWet[tile + row + column] !== 0));
    this.shore = [...isWet.keys()].filter((tile) => !isWet[tile] && isExposed(tile));
    this.parts = this.joined();
  }

  /** Side by side, and then one above another where they line up, since each part has a warm-up. */
  private joined(): Part[] {
    const { isWet, across } = this;
    const parts: { column: number; columns: number; first: number; end: number }[] = [];
    const latest: typeof parts = [];
    for (let tile = isWet.indexOf(1); tile >= 0; tile = isWet.indexOf(1, tile + 1)) {
      const { columns, rows } = this.boxOf(tile);
      while (isWet[tile + 1] && (tile + 1) % across > 0) tile++;
      const part = { column: columns.first, columns: this.boxOf(tile).columns.end - columns.first, ...rows };
      const below = latest.at(part.column);
      if (below?.end === part.first && below.columns === part.columns) below.end = part.end;
      else parts.push((latest[part.column] = part));
    }
    return parts;
  }
}
