// What has crossed the sides of a shallow water run, face by face. The faces are in the order of `SIDES`.
// After them comes what a source has added to the depth, for each segment of each row, and then the same for each lateral flow.

import type { Plane } from '../block.js';
import { cellArea, cellSize } from '../grid.js';
import { inletsIn, lateralsOf } from '../laterals/lateral.js';
import { equationOf, hasDye, stagesOf, type Problem } from '../problem.js';
import { massSourcesOf } from '../sources/index.js';
import type { RowSpan } from '../state.js';
import { normalOf, SIDES, type Side } from './kinds.js';
import { cellsAlongSide } from './values.js';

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

export function firstFaceOf({ grid: { nx, ny } }: Problem, side: Side): number {
  return { left: 0, right: ny, bottom: 2 * ny, top: 2 * ny + nx }[side];
}

/** Short, so that a GPU has many to sum at once. */
export const CELLS_PER_SEGMENT = 64;

export const segmentsPerRow = ({ grid }: Problem): number => Math.ceil(grid.nx / CELLS_PER_SEGMENT);

/** Water that is counted by the segments of some rows. Row j has its first at `origin` + j times their number. */
export interface Counted {
  readonly rows: RowSpan;
  readonly origin: number;
  readonly first: number;
  readonly end: number;
  /** Its place among the lateral flows. A case's [source] has none. */
  readonly lateral?: number;
}

export function countedOf(problem: Problem): Counted[] {
  const { nx, ny } = problem.grid;
  const hasSource = equationOf(problem).surface !== undefined && massSourcesOf(problem).includes('user');
  const parts = lateralsOf(problem).map(({ rows }, lateral) => ({ rows, lateral }));
  let end = countsCrossings(problem) ? 2 * (nx + ny) : 0;
  return [...(hasSource ? [{ rows: { first: 0, end: ny } }] : []), ...parts].map((part) => {
    const [first, origin] = [end, end - segmentsPerRow(problem) * part.rows.first];
    end = origin + segmentsPerRow(problem) * part.rows.end;
    return { ...part, origin, first, end };
  });
}

/** Those that are sources, and so are counted in each stage. */
export function countedInStages(problem: Problem): Counted[] {
  return countedOf(problem).filter(({ lateral = -1 }) => lateral < inletsIn(problem).length);
}

export const countedLateral = (problem: Problem, n: number): Counted =>
  countedOf(problem).find(({ lateral }) => lateral === n)!;

/** With the segments. */
export function faceCount(problem: Problem): number {
  return (
    countedOf(problem).at(-1)?.end ?? (countsCrossings(problem) ? 2 * (problem.grid.nx + problem.grid.ny) : 0)
  );
}

/** The volume that the nth lateral flow has added, or else the case's [source]. */
export function addedVolume(problem: Problem, crossed: Float64Array, n?: number): number {
  const { first = 0, end = 0 } = countedOf(problem).find(({ lateral }) => lateral === n) ?? {};
  const segments = crossed.subarray(CROSSING_PARTS * first, CROSSING_PARTS * end);
  return segments.reduce((sum, depth) => sum + depth, 0) * cellArea(problem.grid);
}

/** The volume that has come in through each side, from each face's ∫F dt along its axis. */
export function inflowsOf(problem: Problem, crossed: ArrayLike<number>): BySide {
  const { dx, dy } = cellSize(problem.grid);
  const inflows = { left: 0, right: 0, bottom: 0, top: 0 };
  for (const side of countedSides(problem)) {
    const [first, count] = [firstFaceOf(problem, side), cellsAlongSide(problem.grid, side)];
    const { axis, sign } = normalOf(side);
    for (let n = CROSSING_PARTS * first; n < CROSSING_PARTS * (first + count); n++)
      inflows[side] -= sign * crossed[n] * (axis === 0 ? dy : dx);
  }
  return inflows;
}

function segmentSum(row: Plane, segment: number): number {
  const first = segment * CELLS_PER_SEGMENT;
  let sum = 0;
  for (let i = first; i < Math.min(first + CELLS_PER_SEGMENT, row.length); i++) sum += row[i];
  return sum;
}

/** Adds the stages' fluxes up with the integrator's weights. Threads may share `crossed`, if each keeps to its own faces. */
export class CrossingTally {
  private readonly ofStep: Float64Array;
  private readonly weights: readonly number[];
  private readonly perRow: number;

  constructor(
    problem: Problem,
    private readonly crossed: Float64Array,
  ) {
    this.ofStep = new Float64Array(
      countedInStages(problem).at(-1)?.end ?? countedOf(problem).at(0)?.first ?? faceCount(problem),
    );
    this.perRow = segmentsPerRow(problem);
    this.weights = stagesOf(problem).map(({ weight }) => weight);
  }

  add(stage: number, face: number, flux: number): void {
    this.ofStep[face] = stage === 0 ? flux : this.weights[stage] * (this.ofStep[face] + flux);
  }

  /** For a source in the cells of row j. */
  addRow(stage: number, { origin }: Counted, j: number, rates: Plane): void {
    for (let k = 0; k < this.perRow; k++) this.add(stage, origin + this.perRow * j + k, segmentSum(rates, k));
  }

  /** For what a sound step has been given after its stages. */
  countRow({ origin }: Counted, j: number, depths: Plane): void {
    for (let k = 0; k < this.perRow; k++)
      this.crossed[CROSSING_PARTS * (origin + this.perRow * j + k)] += segmentSum(depths, k);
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
