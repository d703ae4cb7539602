// What every backend needs to know of the time-dependent boundaries.

import { GHOSTS } from '../grid.js';
import { InputError } from '../messages/errors.js';
import type { Problem } from '../problem.js';
import { StateSampler } from '../sampling.js';
import type { BedRows } from '../state.js';
import {
  isTimeDependent,
  normalOf,
  SIDES,
  type BoundaryKind,
  type TimeDependentKind,
  type Side,
} from './kinds.js';

/** A time-dependent boundary, and the cells along it. It is plain data, for a worker. */
export interface Edge {
  readonly side: Side;
  readonly kind: TimeDependentKind;
  /** (h, hu, hv) of each cell at t = 0. */
  readonly initial: Float64Array;
  readonly bed: Float64Array;
}

export function edgesOf(problem: Problem, bed: BedRows): Edge[] {
  const { nx, ny } = problem.grid;
  const sampler = new StateSampler(problem, bed);
  return SIDES.flatMap((side): Edge[] => {
    const kind = problem.boundaries[side];
    if (!isTimeDependent(kind)) return [];
    const { axis, sign } = normalOf(side);
    const [count, last] = axis === 0 ? [ny, nx - 1] : [nx, ny - 1];
    const edge = { side, kind, initial: new Float64Array(3 * count), bed: new Float64Array(count) };
    for (let n = 0; n < count; n++) {
      const [i, j] = axis === 0 ? [sign < 0 ? 0 : last, n] : [n, sign < 0 ? 0 : last];
      sampler.sample({ j, from: i, to: i + 1 }, edge.initial.subarray(3 * n, 3 * n + 3));
      edge.bed[n] = bed[j + GHOSTS][i + GHOSTS];
    }
    if (kind === 'discharge' && deepestAlong(edge) === 0) {
      throw new InputError(
        `a discharge comes in through the cells that start wet, and the ${side} boundary has none; ` +
          'give the inlet some water under [initial]',
        problem.drives[side]!.location,
      );
    }
    return [edge];
  });
}

export function deepestAlong({ initial }: Edge): number {
  return initial.reduce((deepest, value, k) => (k % 3 === 0 ? Math.max(deepest, value) : deepest), 0);
}

/** Whether the mass flux through such a side is given, and not left to the scheme. */
export const isImposed = (kind: BoundaryKind): boolean => kind === 'discharge' || kind === 'slope';

export function imposesFlux({ boundaries }: Pick<Problem, 'boundaries'>): boolean {
  return Object.values(boundaries).some(isImposed);
}

/** The runs of cells along a `discharge` side that start wet. The rest are banks. */
export function inletsOf({ initial, bed }: Edge): { first: number; end: number }[] {
  const inlets: { first: number; end: number }[] = [];
  for (let n = 0; n < bed.length; n++) {
    if (!(initial[3 * n] > 0)) continue;
    if (inlets.at(-1)?.end === n) inlets.at(-1)!.end++;
    else inlets.push({ first: n, end: n + 1 });
  }
  return inlets;
}

/** A ghost gains at most `factor`·(g·|change|)^`power` in wave speed when its side's value changes. */
export const SURGE: Readonly<Record<TimeDependentKind, { factor: number; power: number }>> = {
  level: { factor: 3, power: 1 / 2 },
  discharge: { factor: 2, power: 1 / 3 },
  open: { factor: 3, power: 1 / 2 },
  slope: { factor: 0, power: 1 },
};
