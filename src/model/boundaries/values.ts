// The values of a side that are expressions of x, y and t. They are taken on the side itself, level with each cell.

import { neededBy } from '../expressions/graph.js';
import { centreX, centreY, countAlong, type Grid } from '../grid.js';
import type { Problem } from '../problem.js';
import type { UserFormula } from '../sources/user.js';
import { normalOf, SIDES, type Side } from './kinds.js';

export function cellsAlongSide({ nx, ny }: Grid, side: Side): number {
  return normalOf(side).axis === 0 ? ny : nx;
}

/** The cell at a place along a side. With a `layer` from 1 on it is a ghost behind that cell. */
export function cellOnSide(grid: Grid, side: Side, place: number, layer = 0): [i: number, j: number] {
  const { axis, sign } = normalOf(side);
  const across = sign < 0 ? 0 - layer : countAlong(grid, axis) - 1 + layer;
  return axis === 0 ? [across, place] : [place, across];
}

export function pointOnSide(grid: Grid, side: Side, place: number): [x: number, y: number] {
  const { axis, sign } = normalOf(side);
  const across = [grid.x, grid.y][axis][sign < 0 ? 0 : 1];
  return axis === 0 ? [across, centreY(grid, place)] : [centreX(grid, place), across];
}

export function valueOnSide(
  grid: Grid,
  side: Side,
  formula: UserFormula,
  place: number,
  time: number,
): number {
  formula.moveTo(...pointOnSide(grid, side, place), 0, time);
  return formula.term.evaluate();
}

/** All that a side has, by name. */
export function sideValuesAt(
  { grid, sideFormulas }: Problem,
  side: Side,
  place: number,
  time: number,
): Partial<Record<string, number>> {
  const values: Record<string, number> = {};
  for (const [name, formula] of Object.entries(sideFormulas?.[side] ?? {}))
    values[name] = valueOnSide(grid, side, formula!, place, time);
  return values;
}

/** The sides that have one of these values. */
export function sidesWith({ userProgram }: Pick<Problem, 'userProgram'>, ...names: string[]): Side[] {
  return SIDES.filter((side) => names.some((name) => userProgram?.sides[side]?.[name]));
}

/** Whether any of these values depends on the time. */
export function variesInTime({ userProgram }: Problem, ...names: string[]): boolean {
  const { nodes = [], sides = {} } = userProgram ?? {};
  const roots = Object.values(sides).flatMap((values) => names.flatMap((name) => values[name]?.id ?? []));
  return neededBy(nodes, roots).some((id) => nodes[id].op === 'signal');
}
