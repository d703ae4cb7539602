// What every backend needs to know of the sides whose ghosts follow a rule.

import { manningOf } from '../friction.js';
import { isSolidCell } from '../geometry/solid-cells.js';
import { GHOSTS, runsWhere } from '../grid.js';
import { InputError } from '../messages/errors.js';
import { describeCell } from '../messages/faults.js';
import { equationOf, recordOf, ruledSides, type Bounded, type Problem } from '../problem.js';
import { StateSampler } from '../sampling.js';
import type { BedRows, Reference } from '../state.js';
import { SIDES, type BoundaryKind, type Side } from './kinds.js';
import { cellOnSide, cellsAlongSide } from './values.js';

/** Such a side, and the cells along it. It is plain data, for a worker. */
export interface Edge {
  readonly side: Side;
  readonly kind: BoundaryKind;
  /** The conserved fields of each cell at t = 0. */
  readonly initial: Float64Array;
  readonly bed: Float64Array;
  readonly manning: Float64Array;
  /** The speeds of the ghosts behind these do not count. */
  readonly isSolid: readonly boolean[];
}

/** When ghosts are filled. */
export interface Moment {
  readonly time: number;
  /** The value of each edge that follows a drive. */
  readonly driven: readonly number[];
}

export function edgesOf(problem: Problem, bed: BedRows): Edge[] {
  const sampler = new StateSampler(problem, bed);
  const { length: width } = equationOf(problem).fields;
  const manning = manningOf(problem);
  return ruledSides(problem).map((side) => {
    const kind = problem.boundaries[side];
    const count = cellsAlongSide(problem.grid, side);
    const edge = {
      side,
      kind,
      initial: new Float64Array(width * count),
      bed: new Float64Array(count),
      manning: new Float64Array(count),
      isSolid: [] as boolean[],
    };
    for (let n = 0; n < count; n++) {
      const [i, j] = cellOnSide(problem.grid, side, n);
      sampler.sample({ j, from: i, to: i + 1 }, edge.initial.subarray(width * n, width * (n + 1)));
      edge.isSolid[n] = isSolidCell(problem, i, j);
      edge.bed[n] = bed[j + GHOSTS][i + GHOSTS];
      edge.manning[n] = manning(i, j);
      if (kind === 'slope' && edge.manning[n] === 0)
        throw new InputError(
          `a slope boundary lets water out by Manning's law, and n is 0 ${describeCell(problem.grid, i, j)}`,
          problem.drives[side]!.location,
        );
    }
    if (kind === 'discharge' && deepestAlong(edge) === 0) {
      throw new InputError(
        `a discharge comes in through the cells that start wet, and the ${side} boundary has none; ` +
          'give the river its total discharge in an [inlet], which may start dry, or some water under [initial]',
        problem.drives[side]!.location,
      );
    }
    return edge;
  });
}

export function deepestAlong({ initial }: Edge): number {
  return initial.reduce((deepest, value, k) => (k % 3 === 0 ? Math.max(deepest, value) : deepest), 0);
}

export function isImposed(problem: Bounded, side: Side): boolean {
  return recordOf(problem, side).drive?.isImposed ?? false;
}

export function imposesFlux(problem: Bounded): boolean {
  return SIDES.some((side) => isImposed(problem, side));
}

/** What a fast backend counts a drive's value from. */
export function driveOrigin(problem: Bounded, side: Side, { rest, bed }: Reference): number {
  return recordOf(problem, side).drive?.isLevel ? rest[0] + bed : 0;
}

/** The runs of cells along a `discharge` side that start wet. The rest are banks. */
export function inletsOf({ initial, bed }: Edge): { first: number; end: number }[] {
  return runsWhere(bed.length, (n) => initial[3 * n] > 0);
}
