// The bed enters Φ along the corner's four edges, which balances the pressure of a lake at rest.

import { equationOf } from '../../model/problem.js';
import type { CornerTerm } from './term.js';

export const bed: CornerTerm = {
  addToResidual({ patch, physics, q, bed: b }, phi) {
    // A case without a bed still has one that falls behind a `slope` side.
    if (b.every((height) => height === 0)) return phi;
    const { dx, dy } = patch;
    const [x, y] = equationOf(patch.problem).vector!;
    const gh = physics.bedWeight(q);
    const P = (from: number, to: number): number => ((gh[from] + gh[to]) / 2) * (b[to] - b[from]);
    const alongX = patch.atCorners((sw, se, nw, ne) => (dy / 2) * (P(sw, se) + P(nw, ne)));
    const alongY = patch.atCorners((sw, se, nw, ne) => (dx / 2) * (P(sw, nw) + P(se, ne)));
    return phi
      .with(
        x,
        patch.each((at) => phi[x][at] + alongX[at]),
      )
      .with(
        y,
        patch.each((at) => phi[y][at] + alongY[at]),
      );
  },
};
