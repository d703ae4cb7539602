// The lake at rest from which f32 counts where land can fall dry. Water far below its level keeps few digits of its depth,
// and deep water far above it few of its rise. So the level is the lowest surface that the moving water can reach.

import { feedOf } from '../boundaries/feed.js';
import { normalOf } from '../boundaries/kinds.js';
import { bedRow, cellArea, clamp, GHOSTS } from '../grid.js';
import { inletsIn, lateralsOf, shareAt } from '../laterals/lateral.js';
import type { Pacer } from '../pacer.js';
import { drivenSides, type Problem } from '../problem.js';
import { massSourcesOf } from '../sources/index.js';
import type { BedRows, Reference, StartingState } from '../state.js';

/** Two surfaces are level if they differ by less than this share of their heights and depths. */
const ROUND_OFF = 2 ** -46;
/** Water may get this many times as high as a wave stands, and as the inflow would raise it. */
const RUN_UP = { wave: 4, inflow: 1.5 };

/** Finds the cells where water moves or is fed, row by row. */
class Waters {
  /** 1 in each of those cells. */
  readonly stirred: Uint8Array;
  /** The lowest surface of any cell, and of any water. */
  lowest = Infinity;
  lowestWater = Infinity;
  /** Of the stirred cells' surfaces. */
  low = Infinity;
  high = -Infinity;
  wetCells = 0;
  volume = 0;
  private below?: { depths: Float64Array; bed: Float64Array };

  constructor(private readonly problem: Problem) {
    this.stirred = new Uint8Array(problem.grid.nx * problem.grid.ny);
  }

  add(j: number, row: Float64Array, bed: Float64Array): void {
    const { problem, below } = this;
    const { nx, ny } = problem.grid;
    const { dry_depth } = problem.physics;
    const depths = bed.map((_, i) => row[3 * i]);
    const compare = (i: number, cell: number, h: number, b: number): void => {
      const fall = depths[i] + bed[i] - (h + b);
      const upper = fall > 0 ? depths[i] : h;
      if (upper <= dry_depth || Math.abs(fall) <= ROUND_OFF * (Math.abs(bed[i]) + Math.abs(b) + upper))
        return;
      this.stir(j * nx + i, depths[i] + bed[i]);
      this.stir(cell, h + b);
    };
    for (let i = 0; i < nx; i++) {
      const surface = bed[i] + depths[i];
      this.lowest = Math.min(this.lowest, surface);
      this.volume += depths[i];
      if (i > 0) compare(i, j * nx + i - 1, depths[i - 1], bed[i - 1]);
      if (below) compare(i, (j - 1) * nx + i, below.depths[i], below.bed[i]);
      if (depths[i] <= dry_depth) continue;
      this.wetCells++;
      this.lowestWater = Math.min(this.lowestWater, surface);
      if (row[3 * i + 1] || row[3 * i + 2]) this.stir(j * nx + i, surface);
    }
    for (const side of drivenSides(problem)) {
      const { axis, sign } = normalOf(side);
      if (axis === 1 && j !== (sign < 0 ? 0 : ny - 1)) continue;
      for (const i of axis === 1 ? depths.keys() : [sign < 0 ? 0 : nx - 1]) {
        if (depths[i] > 0) this.stir(j * nx + i, depths[i] + bed[i]);
        // How high the side gets says whether it floods this land.
        else if (problem.boundaries[side] === 'level') this.stirred[j * nx + i] = 1;
      }
    }
    for (const inlet of inletsIn(problem)) {
      for (let i = inlet.columns.first; i < inlet.columns.end; i++)
        if (shareAt(inlet, i, j) > 0) this.stir(j * nx + i, depths[i] + bed[i]);
    }
    this.below = { depths, bed };
  }

  private stir(cell: number, surface: number): void {
    this.stirred[cell] = 1;
    this.low = Math.min(this.low, surface);
    this.high = Math.max(this.high, surface);
  }
}

/** Leaves `cells` marked where water of this height gets to from the marked ones, and gives their number. */
function flood(
  { grid: { nx, ny }, boundaries }: Problem,
  bed: BedRows,
  cells: Uint8Array,
  height: number,
): number {
  const isUnder = (cell: number): boolean =>
    bed[Math.floor(cell / nx) + GHOSTS][(cell % nx) + GHOSTS] < height;
  let front: number[] = [];
  for (let cell = 0; cell < cells.length; cell++) {
    if (cells[cell] && isUnder(cell)) front.push(cell);
    else cells[cell] = 0;
  }
  const along = (index: number, length: number, wraps: boolean): number =>
    wraps ? (index + length) % length : clamp(index, 0, length - 1);
  const [wrapsX, wrapsY] = [boundaries.left === 'periodic', boundaries.bottom === 'periodic'];
  let count = 0;
  while (front.length > 0) {
    count += front.length;
    const next: number[] = [];
    const enter = (cell: number): void => {
      if (cells[cell] || !isUnder(cell)) return;
      cells[cell] = 1;
      next.push(cell);
    };
    for (const cell of front) {
      const [i, j] = [cell % nx, Math.floor(cell / nx)];
      for (let step = -1; step <= 1; step += 2) {
        enter(j * nx + along(i + step, nx, wrapsX));
        enter(along(j + step, ny, wrapsY) * nx + i);
      }
    }
    front = next;
  }
  return count;
}

/** The lake has the mean depth of the wet cells. */
export async function findWaterLevel(
  problem: Problem,
  start: StartingState,
  pacer: Pacer,
): Promise<Reference> {
  const { grid, physics } = problem;
  const row = new Float64Array(3 * grid.nx);
  const eachRow = async (visit: (j: number, bed: Float64Array) => void): Promise<void> => {
    for (let j = 0; j < grid.ny; j++) {
      start.rows(j, row);
      visit(j, bedRow(start.bed, j));
      if (pacer.due) await pacer.pause(j / grid.ny);
    }
  };
  const waters = new Waters(problem);
  await eachRow((j, bed) => waters.add(j, row, bed));
  const { stirred, lowest, lowestWater, low, high, wetCells, volume } = waters;
  const depth = wetCells > 0 ? volume / wetCells : physics.dry_depth;
  const lakeAt = (level: number): Reference => ({ rest: [depth, 0, 0], bed: level - depth });
  let level = low < Infinity ? low : lowestWater;
  const isFedAnywhere =
    massSourcesOf(problem).includes('user') || lateralsOf(problem).some(({ kind }) => kind === 'rain');
  if (level === lowest || wetCells === 0 || isFedAnywhere) return lakeAt(lowest);

  const feed = feedOf(problem, start.bed);
  const crest = Math.max(level + RUN_UP.wave * (Math.max(high - level, 0) + feed.swing), feed.level);
  const area = flood(problem, start.bed, stirred, crest) * cellArea(grid);
  if (feed.volume > 0) flood(problem, start.bed, stirred, crest + (RUN_UP.inflow * feed.volume) / area);
  await eachRow((j, bed) => {
    for (let i = 0; i < grid.nx; i++)
      if (stirred[j * grid.nx + i]) level = Math.min(level, bed[i] + row[3 * i]);
  });
  return lakeAt(level);
}
