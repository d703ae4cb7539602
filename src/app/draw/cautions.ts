// Why a run cannot take a stroke, and what a drawn body does that its user may not expect.

import { isWall, SIDES, type Side } from '../../model/boundaries/kinds.js';
import { cellOnSide, cellsAlongSide } from '../../model/boundaries/values.js';
import { isAxisymmetric } from '../../model/geometry/weights.js';
import { clamp } from '../../model/grid.js';
import { solidMask } from '../../model/observing/fluid.js';
import { equationOf, type Problem } from '../../model/problem.js';
import { SAFE_SCHEME } from '../../model/schemes.js';
import { takesWeights } from '../../model/support.js';
import type { Choices } from '../open/open-case.js';
import type { Tool } from './stroke.js';

export interface Obstacle {
  readonly reason: string;
  /** The choices with which the same case could take it. */
  readonly remedy?: { readonly label: string; readonly choices: Choices };
}

/** `problems` has one for each compared scheme. */
export function obstacleTo(
  tool: Tool,
  problems: readonly Problem[],
  precisions: readonly string[],
): Obstacle | undefined {
  const [problem] = problems;
  const { hasMass, surface } = equationOf(problem);
  if (tool === 'dye')
    return hasMass ? undefined : { reason: 'Acoustics has no flow of mass to carry a dye.' };
  if (surface) return { reason: 'Shallow water has no solid bodies, but you can paint dye in it.' };
  if (problem.grid.nx === 1 || problem.grid.ny === 1)
    return { reason: 'A case in 1D has no room for a body.' };
  const [scheme, ...compare] = problems.map(({ scheme }) => scheme);
  const unfit = [scheme, ...compare].filter((name) => !takesWeights(name));
  if (unfit.length > 0) {
    const own = takesWeights(scheme) ? undefined : SAFE_SCHEME;
    return {
      reason: `There are no solid bodies under ${unfit.join(' or ')}.`,
      remedy: {
        label: own ? `Restart with ${own}` : `Restart without ${unfit.join(' and ')}`,
        choices: { scheme: own, compare: compare.filter((name) => takesWeights(name) && name !== own) },
      },
    };
  }
  if (!precisions.includes('extended')) return undefined;
  return {
    reason: 'There are no solid bodies in extended precision, which this run is in.',
    remedy: { label: 'Restart in single', choices: { precision: 'single' } },
  };
}

function cellsOnSides({ grid }: Problem, isMeant: (side: Side) => boolean): [i: number, j: number][] {
  return SIDES.filter(isMeant).flatMap((side) =>
    Array.from({ length: cellsAlongSide(grid, side) }, (_, place) => cellOnSide(grid, side, place)),
  );
}

/** Whether gas comes in at a place from which it cannot reach a side that lets it out. */
export function isBlocked(problem: Problem): boolean {
  const { grid, boundaries } = problem;
  const { nx, ny } = grid;
  const inlets = cellsOnSides(problem, (side) => boundaries[side] === 'inflow');
  const outlets = cellsOnSides(
    problem,
    (side) => !isWall(boundaries[side]) && boundaries[side] !== 'periodic' && boundaries[side] !== 'inflow',
  );
  if (!problem.solid || inlets.length === 0 || outlets.length === 0) return false;
  const [isDone, queue] = [solidMask(problem)!.slice(), [] as number[]];
  const visit = (i: number, j: number): void => {
    const column = boundaries.left === 'periodic' ? (i + nx) % nx : clamp(i, 0, nx - 1);
    const cell = nx * (boundaries.bottom === 'periodic' ? (j + ny) % ny : clamp(j, 0, ny - 1)) + column;
    if (!isDone[cell]) queue.push(cell);
    isDone[cell] = 1;
  };
  for (const [i, j] of outlets) visit(i, j);
  for (const cell of queue) {
    const i = cell % nx;
    const j = (cell - i) / nx;
    visit(i - 1, j);
    visit(i + 1, j);
    visit(i, j - 1);
    visit(i, j + 1);
  }
  return inlets.some(([i, j]) => !isDone[j * nx + i]);
}

/** The force on such a body includes the ambient pressure. */
export function touchesSide(problem: Problem): boolean {
  const { nx, y } = problem.grid;
  const isSolid = solidMask(problem);
  const isAxis = (side: Side): boolean => side === 'bottom' && isAxisymmetric(problem) && y[0] === 0;
  return cellsOnSides(problem, (side) => !isAxis(side)).some(([i, j]) => isSolid?.[j * nx + i]);
}
