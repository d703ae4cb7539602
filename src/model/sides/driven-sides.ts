// The ghosts of `level`, `discharge` and `open` sides, in f64. shaders/driven-sides.ts is the same on the GPU.

import { velocityPerDischarge } from '../equations/shallow-water.js';
import { GHOSTS } from '../grid.js';
import { InputError } from '../messages/errors.js';
import type { Problem } from '../problem.js';
import { StateSampler } from '../sampling.js';
import type { BedRows } from '../state.js';
import { isDriven, normalOf, SIDES, type DrivenKind, type Side } from './boundaries.js';

/** A driven side, and the cells along it. It is plain data, for a worker. */
export interface Edge {
  readonly side: Side;
  readonly kind: DrivenKind;
  /** (h, hu, hv) of each cell at t = 0. */
  readonly initial: Float64Array;
  readonly bed: Float64Array;
}

export function edgesOf(problem: Problem, bed: BedRows): Edge[] {
  const { nx, ny } = problem.grid;
  const sampler = new StateSampler(problem, bed);
  return SIDES.flatMap((side): Edge[] => {
    const kind = problem.boundaries[side];
    if (!isDriven(kind)) return [];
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
        `a discharge comes in through the cells that start wet, and the ${side} side has none; ` +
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

/** Turns a copy of the nearest cell into the ghost. `along` is that cell's place on the edge, and `b` its bed. */
export function driveGhost(
  { parameters: { gravity: g }, physics }: Problem,
  { side, kind, initial }: Edge,
  value: number,
  { along, b }: { along: number; b: number },
  q: Float64Array,
): void {
  const { axis, sign } = normalOf(side);
  const [normal, tangent] = [1 + axis, 2 - axis];
  const perDischarge = (h: number): number => velocityPerDischarge(h, physics.dry_depth);
  const u = sign * q[normal] * perDischarge(q[0]);
  const v = q[tangent] * perDischarge(q[0]);
  const c = Math.sqrt(g * q[0]);
  const h0 = initial[3 * along];
  const become = (h: number, outward: number, sideways: number): void => {
    q[0] = h;
    q[normal] = sign * h * outward;
    q[tangent] = h * sideways;
  };
  if (kind === 'level') {
    const h = Math.max(0, value - b);
    become(h, u + 2 * (c - Math.sqrt(g * h)), v);
  } else if (kind === 'discharge' && h0 > 0) {
    q[0] = Math.max(q[0], Math.cbrt((value * value) / g));
    q[normal] = -sign * value;
    q[tangent] = 0;
  } else if (kind === 'discharge') {
    // A bank is a wall.
    q[normal] *= -1;
  } else if (u <= c) {
    // No wave comes in over land.
    const crest = h0 > 0 ? Math.max(0, h0 + value) : 0;
    const u0 = sign * initial[3 * along + normal] * perDischarge(h0);
    const leaving = u + 2 * c;
    const entering = u0 + 2 * Math.sqrt(g * h0) - 4 * Math.sqrt(g * crest);
    become(Math.max(0, (leaving - entering) / 4) ** 2 / g, (leaving + entering) / 2, v);
  }
}

/** A ghost gains at most `factor`·(g·|change|)^`power` in wave speed when its side's value changes. */
export const SURGE: Readonly<Record<DrivenKind, { factor: number; power: number }>> = {
  level: { factor: 3, power: 1 / 2 },
  discharge: { factor: 2, power: 1 / 3 },
  open: { factor: 3, power: 1 / 2 },
};
