// What has crossed the sides of a shallow water run, face by face. The faces are in the order of `SIDES`.
// After them comes what a source has added to the depth, for each segment of each row, and then the same for each lateral flow.

import type { Plane } from '../block.js';
import { cellArea, cellSize } from '../grid.js';
import { lateralsOf } from '../laterals/lateral.js';
import { equationOf, hasDye, stagesOf, type Problem } from '../problem.js';
import { addsMass } from '../sources/index.js';
import { normalOf, SIDES, type Side } from './kinds.js';

/** A face's ∫F dt is the sum of this many numbers, so that the GPU can go on from a checkpoint to the bit. */
export const CROSSING_PARTS = 3;

export type BySide = Record<Side, number>;

/** Nothing crosses a wall, and what leaves through a periodic side comes back. */
export function countedSides(problem: Pick<Problem, 'equation' | 'boundaries'>): Side[] {
  if (equationOf(problem).surface === undefined) return [];
  return SIDES.filter((side) => !['wall', 'periodic'].includes(problem.boundaries[side]));
}

export function countsCrossings(problem: Pick<Problem, 'equation' | 'boundaries'>): boolean {
  return countedSides(problem).length > 0;
}

export function facesOf({ grid: { nx, ny } }: Problem, side: Side): { first: number; count: number } {
  const first = { left: 0, right: ny, bottom: 2 * ny, top: 2 * ny + nx }[side];
  return { first, count: normalOf(side).axis === 0 ? ny : nx };
}

/** Short, so that a GPU has many to sum at once. */
export const CELLS_PER_SEGMENT = 64;

/** A source's entries. */
export function segmentsOf(problem: Problem): { first: number; perRow: number } {
  const { nx, ny } = problem.grid;
  const isCounted = equationOf(problem).surface !== undefined && addsMass(problem);
  return {
    first: countsCrossings(problem) ? 2 * (nx + ny) : 0,
    perRow: isCounted ? segmentsPerRow(problem) : 0,
  };
}

export const segmentsPerRow = ({ grid }: Problem): number => Math.ceil(grid.nx / CELLS_PER_SEGMENT);

/** The first entry of the nth lateral flow, which has those of its own rows alone. */
export function firstOfLateral(problem: Problem, n: number): number {
  const { first, perRow } = segmentsOf(problem);
  return lateralsOf(problem)
    .slice(0, n)
    .reduce(
      (sum, { rows }) => sum + segmentsPerRow(problem) * (rows.end - rows.first),
      first + perRow * problem.grid.ny,
    );
}

/** With the segments. */
export const faceCount = (problem: Problem): number => firstOfLateral(problem, Infinity);

function volumeBetween({ grid }: Problem, crossed: Float64Array, first: number, end: number): number {
  const segments = crossed.subarray(CROSSING_PARTS * first, CROSSING_PARTS * end);
  return segments.reduce((sum, depth) => sum + depth, 0) * cellArea(grid);
}

/** The volume that a source has added. */
export function sourcedVolume(problem: Problem, crossed: Float64Array): number {
  return volumeBetween(problem, crossed, segmentsOf(problem).first, firstOfLateral(problem, 0));
}

/** The same for the nth lateral flow. */
export function lateralVolume(problem: Problem, crossed: Float64Array, n: number): number {
  return volumeBetween(problem, crossed, firstOfLateral(problem, n), firstOfLateral(problem, n + 1));
}

/** The volume that has come in through each side, from each face's ∫F dt along its axis. */
export function inflowsOf(problem: Problem, crossed: ArrayLike<number>): BySide {
  const { dx, dy } = cellSize(problem.grid);
  const inflows = { left: 0, right: 0, bottom: 0, top: 0 };
  for (const side of countedSides(problem)) {
    const [{ first, count }, { axis, sign }] = [facesOf(problem, side), normalOf(side)];
    for (let n = CROSSING_PARTS * first; n < CROSSING_PARTS * (first + count); n++)
      inflows[side] -= sign * crossed[n] * (axis === 0 ? dy : dx);
  }
  return inflows;
}

function segmentSum(row: Plane, first: number): number {
  let sum = 0;
  for (let i = first; i < Math.min(first + CELLS_PER_SEGMENT, row.length); i++) sum += row[i];
  return sum;
}

/** Adds the stages' fluxes up with the integrator's weights. Threads may share `crossed`, if each keeps to its own faces. */
export class CrossingTally {
  private readonly ofStep: Float64Array;
  private readonly weights: readonly number[];

  constructor(
    private readonly problem: Problem,
    private readonly crossed: Float64Array,
  ) {
    this.ofStep = new Float64Array(firstOfLateral(problem, 0));
    this.weights = stagesOf(problem).map(({ weight }) => weight);
  }

  add(stage: number, face: number, flux: number): void {
    this.ofStep[face] = stage === 0 ? flux : this.weights[stage] * (this.ofStep[face] + flux);
  }

  /** For the source in a row's cells, whose first segment is `face`. */
  addRow(stage: number, face: number, row: Plane): void {
    for (let first = 0; first < row.length; first += CELLS_PER_SEGMENT)
      this.add(stage, face++, segmentSum(row, first));
  }

  /** Gives the function that counts the depths which the nth lateral flow has added to row j. */
  counterOf(n: number): (j: number, depths: Plane) => void {
    const { problem, crossed } = this;
    const perRow = segmentsPerRow(problem);
    const origin = firstOfLateral(problem, n) - perRow * lateralsOf(problem)[n].rows.first;
    return (j, depths) => {
      for (let k = 0; k < perRow; k++)
        crossed[CROSSING_PARTS * (origin + perRow * j + k)] += segmentSum(depths, k * CELLS_PER_SEGMENT);
    };
  }

  /** After a sound step. */
  count(dt: number): void {
    const { ofStep, crossed } = this;
    for (let face = 0; face < ofStep.length; face++)
      if (ofStep[face] !== 0) crossed[CROSSING_PARTS * face] += dt * ofStep[face];
  }
}

/** Whether anything asks for the scheme's fluxes of mass through the faces. */
export function needsMassFluxes(problem: Problem): boolean {
  return hasDye(problem) || countsCrossings(problem);
}
