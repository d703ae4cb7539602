// The bed enters Φ as P(a→b) = g·(h_a + h_b)/2·(b_b − b_a) along the corner's four edges, which balances
// the pressure of a lake at rest.

import { equationOf } from '../../model/problem.js';
import { FIRST_WEST } from '../schemes/stencil.js';
import type { CornerTerm } from './term.js';

export const bed: CornerTerm = (stencil) => {
  const { dx, dy, width, q, bed: b, phi } = stencil;
  const { problem, physics } = stencil.context;
  if (!problem.bed) return {};
  const [x, y] = equationOf(problem).vector!;
  const gh = stencil.cellRows(1);
  return {
    load: () => physics.bedWeights!(q.north, gh.advance()),

    addToResidual(): void {
      for (let k = 0, w = FIRST_WEST, e = w + 1; k < phi.length; k += width, w++, e++) {
        const southEdge = ((gh.south[w] + gh.south[e]) / 2) * (b.south[e] - b.south[w]);
        const northEdge = ((gh.north[w] + gh.north[e]) / 2) * (b.north[e] - b.north[w]);
        const westEdge = ((gh.south[w] + gh.north[w]) / 2) * (b.north[w] - b.south[w]);
        const eastEdge = ((gh.south[e] + gh.north[e]) / 2) * (b.north[e] - b.south[e]);
        phi[k + x] += (dy / 2) * (southEdge + northEdge);
        phi[k + y] += (dx / 2) * (westEdge + eastEdge);
      }
    },
  };
};
