import { equationOf } from '../../model/problem.js';
import { SIDES, isTimeDependent, type Boundaries } from '../../model/boundaries/kinds.js';
import { fillGhosts, ghostLines } from '../../model/boundaries/ghosts.js';
import type { Patch, Vector } from '../patch.js';
import type { CornerTerm } from './term.js';

/** Behind a wall or a time-dependent boundary is the mirror image of the source, not the source of the ghost, or mass would leak. */
export function mirror({ problem, block }: Patch, s: Vector): void {
  const kinds = SIDES.map((side) => [
    side,
    isTimeDependent(problem.boundaries[side]) ? 'wall' : problem.boundaries[side],
  ]);
  const walled = { grid: problem.grid, boundaries: Object.fromEntries(kinds) as Boundaries };
  fillGhosts(ghostLines(walled, block), s, equationOf(problem).vector);
}

/** Φ − ΔxΔy/4·Σs */
export function lessSource(patch: Patch, phi: Vector, s: Vector): Vector {
  mirror(patch, s);
  return patch.vector((k) => {
    const mean = patch.mean(s[k]);
    return patch.each((at) => phi[k][at] - patch.dx * patch.dy * mean[at]);
  });
}

export const sources: CornerTerm = {
  addToResidual: ({ patch, physics, q }, phi) => lessSource(patch, phi, physics.sources(q)),
};
