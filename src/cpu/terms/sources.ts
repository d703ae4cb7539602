// Φ −= ΔxΔy/4·Σs

import { fillRowGhosts, layoutOf, mirrorRow } from '../../model/ghosts.js';
import { FIRST_WEST } from '../stencil.js';
import type { CornerTerm } from './term.js';

export const sources: CornerTerm = (stencil) => {
  const { dx, dy, width, q, phi } = stencil;
  const { problem, physics } = stencil.context;
  const { grid, boundaries } = problem;
  const layout = layoutOf(problem);
  const s = stencil.cellRows();
  return {
    // A wall's ghost has the mirror image of the source, not the source of its state, or mass would leak.
    load(j): void {
      const behindWall = j < 0 ? boundaries.bottom === 'wall' : j >= grid.ny && boundaries.top === 'wall';
      physics.sources!(behindWall ? mirrorRow(layout, q.north.slice()) : q.north, s.advance());
      fillRowGhosts(problem, layout, s.north);
      if (behindWall) mirrorRow(layout, s.north);
    },

    addToResidual(): void {
      for (let k = 0, w = FIRST_WEST * width, e = w + width; k < phi.length; k++, w++, e++) {
        phi[k] -= ((dx * dy) / 4) * (s.south[w] + s.north[e] + (s.south[e] + s.north[w]));
      }
    },
  };
};
