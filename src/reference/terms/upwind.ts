// What `gf-upwind` changes in `gf`: X = sign(J)·Φ along the grid's one row or column. With K = (J − u)/c, and the signs
// s₋, s₀ and s₊ of u − c, u and u + c:
//
//     sign(J) = s₀ + (s₊ − s₋)/2·K + ((s₊ + s₋)/2 − s₀)·K²

import { equationOf } from '../../model/problem.js';
import type { Vector } from '../patch.js';
import type { CornerTerm } from './term.js';

export const upwind: CornerTerm = {
  addToDissipation({ patch, physics }, corners) {
    const { mean, phi } = corners;
    const { hasMass, vector } = equationOf(patch.problem);
    const axis = patch.problem.grid.ny === 1 ? 0 : 1;
    const u = hasMass ? physics.primitives(mean)[vector![axis]] : patch.zeros();
    const [c, ones] = [physics.soundSpeed(mean), patch.each(() => 1)];
    const timesK = (w: Vector): Vector => {
      const product = physics.jacobians(mean, [w, w], ones, ones)[axis];
      return patch.vector((k) => patch.each((at) => (product[k][at] - u[at] * w[k][at]) / c[at]));
    };
    const once = timesK(phi);
    const twice = timesK(once);
    const [slow, middle, fast] = [-1, 0, 1].map((side) =>
      patch.each((at) => Math.sign(u[at] + side * c[at])),
    );
    const signed = patch.vector((k) =>
      patch.each(
        (at) =>
          middle[at] * phi[k][at] +
          ((fast[at] - slow[at]) / 2) * once[k][at] +
          ((fast[at] + slow[at]) / 2 - middle[at]) * twice[k][at],
      ),
    );
    return { ...corners, [axis === 0 ? 'dissipationX' : 'dissipationY']: signed };
  },
};
