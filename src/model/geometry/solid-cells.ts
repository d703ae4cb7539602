// The host ignores solid cells. They hold the state of a fluid cell near by, so that every row is sound.

import { clamp, GHOSTS, runsWhere, type Grid } from '../grid.js';
import type { Problem } from '../problem.js';
import type { RowSpan } from '../state.js';
import type { SolidRow } from './solid.js';

type Bodied = Pick<Problem, 'grid' | 'solid'>;
export type Cell = readonly [i: number, j: number];

const isSolidIn = ({ apertureX, apertureY }: SolidRow, i: number): boolean =>
  apertureX[i + GHOSTS] === 0 && apertureY[i + GHOSTS] === 0;

/** The cell may be a ghost. */
export const isSolidCell = ({ solid }: Bodied, i: number, j: number): boolean =>
  solid !== undefined && isSolidIn(solid.row(j), i);

type Runs = Readonly<Record<'solid' | 'fluid', readonly RowSpan[]>>;

const LAYERS = Array.from({ length: GHOSTS }, (_, layer) => layer);
const knownRuns = new WeakMap<SolidRow, Runs>();

function runsIn(row: SolidRow, { nx }: Grid): Runs {
  if (!knownRuns.has(row)) {
    const [solid, fluid] = [true, false].map((wanted) => runsWhere(nx, (i) => isSolidIn(row, i) === wanted));
    knownRuns.set(row, { solid, fluid });
  }
  return knownRuns.get(row)!;
}

export function fluidCellCount({ grid, solid }: Bodied): number {
  let count = grid.nx * grid.ny;
  for (let j = 0; solid && j < grid.ny; j++)
    for (const { first, end } of runsIn(solid.row(j), grid).solid) count -= end - first;
  return count;
}

/** Overwrites the solid cells of row j, which has no ghosts, and any count of numbers for each cell. */
export function fillSolid(
  { grid, solid }: Bodied,
  j: number,
  row: Float64Array,
  value: number,
): Float64Array {
  const width = row.length / grid.nx;
  for (const { first, end } of solid ? runsIn(solid.row(j), grid).solid : [])
    row.fill(value, first * width, end * width);
  return row;
}

/** The row itself, or a copy that has NaN in its solid cells and so fails every comparison there. */
export function withoutSolid(problem: Bodied, j: number, row: Float64Array): Float64Array {
  const hasSolid = problem.solid && runsIn(problem.solid.row(j), problem.grid).solid.length > 0;
  return hasSolid ? fillSolid(problem, j, row.slice(), NaN) : row;
}

/** Gives for a solid cell of row j, which may be a ghost, the fluid cell of the grid whose state it takes. Most rows need none. */
export function standInsOf(
  { grid, solid }: Bodied,
  j: number,
): ((i: number) => Cell | undefined) | undefined {
  if (!solid) return undefined;
  const row = solid.row(j);
  const isSolidGhost = (layer: number): boolean =>
    isSolidIn(row, -1 - layer) || isSolidIn(row, grid.nx + layer);
  if (runsIn(row, grid).solid.length === 0 && !LAYERS.some(isSolidGhost)) return undefined;
  let [source, step] = [j, 0];
  const fluidIn = (at: number): Runs['fluid'] =>
    at >= 0 && at < grid.ny ? runsIn(solid.row(at), grid).fluid : [];
  // Outwards, by turns up and down. A solid always leaves some fluid.
  while (fluidIn(source).length === 0) source += ++step % 2 === 1 ? step : -step;
  const runs = fluidIn(source);
  let n = 0;
  return (i) => {
    if (!isSolidIn(row, i)) return undefined;
    if (runs[n].first > i) n = 0;
    while (n + 1 < runs.length && runs[n + 1].first - i <= i - runs[n].end) n++;
    return [clamp(i, runs[n].first, runs[n].end - 1), source];
  };
}
