// Φ −= ΔxΔy/4·Σs

import { isDriven, SIDES, type Boundaries } from '../../model/sides/boundaries.js';
import { fillRowGhosts, layoutOf, mirrorRow, rowOrigin } from '../../model/sides/ghosts.js';
import { FIRST_WEST, type Stencil } from '../schemes/stencil.js';
import type { CornerTerm } from './term.js';

/** The term for any source that is a function of a cell's state. */
export function sourceTerm(
  stencil: Stencil,
  evaluate: (q: Float64Array, out: Float64Array, dt: number) => void,
): ReturnType<CornerTerm> {
  const { dx, dy, width, phi } = stencil;
  const { problem } = stencil.context;
  const layout = layoutOf(problem);
  // Behind a wall or a driven side is the mirror image of the source, not the source of the ghost, or mass would leak.
  const kinds = SIDES.map((side) => [
    side,
    isDriven(problem.boundaries[side]) ? 'wall' : problem.boundaries[side],
  ]);
  const domain = { grid: problem.grid, boundaries: Object.fromEntries(kinds) as Boundaries };
  const s = stencil.cellRows();
  stencil.sources.push(s);
  return {
    load(j, { state, dt }): void {
      const { kind, source } = rowOrigin(domain, j);
      evaluate(state(kind === 'wall' ? source : j), s.advance(), dt);
      fillRowGhosts(domain, layout, s.north);
      if (kind === 'wall') mirrorRow(layout, s.north);
    },

    addToResidual(): void {
      for (let k = 0, w = FIRST_WEST * width, e = w + width; k < phi.length; k++, w++, e++) {
        phi[k] -= ((dx * dy) / 4) * (s.south[w] + s.north[e] + (s.south[e] + s.north[w]));
      }
    },
  };
}

export const sources: CornerTerm = (stencil) => sourceTerm(stencil, stencil.context.physics.sources!);
