// Each inlet's mean discharge over the step, by its shares. What comes in has no momentum, and what leaves takes its own.

import type { Step } from '../../loop/batch.js';
import { homeOf } from '../../model/boundaries/ghosts.js';
import { inletsIn, lineOf, mostDrained, shareAt, type Lateral } from '../../model/laterals/lateral.js';
import type { Patch, Scalar, Vector } from '../patch.js';
import type { Cells, Source } from '../schemes/scheme.js';

function askedOf(patch: Patch, inlet: Lateral, means: readonly number[]): Scalar {
  const { problem } = patch;
  const discharge = means[lineOf(problem, inlet, 'rate')] ?? 0;
  return patch.atPlaces((i, j) => discharge * shareAt(inlet, homeOf(problem, 0, i), homeOf(problem, 1, j)));
}

/** dh/dt */
export function inletRate({ patch, q: [h], dt, laterals = [] }: Cells, inlet: Lateral): Scalar {
  const most = mostDrained(patch.problem);
  return askedOf(patch, inlet, laterals).map((rate, at) =>
    rate < 0 ? Math.max(rate, (-most * h[at]) / dt) : rate,
  );
}

export const inlets: Source = (cells) => {
  const { patch, physics, q } = cells;
  const [rates, w] = [inletsIn(patch.problem).map((inlet) => inletRate(cells, inlet)), physics.primitives(q)];
  return patch.vector((k) =>
    patch.each((at) =>
      rates.reduce((sum, rate) => sum + (k === 0 ? rate[at] : Math.min(rate[at], 0) * w[k][at]), 0),
    ),
  );
};

/** The dye's amount and mass, with the step's water from the inlets. That comes first, since some of it leaves in the same step. */
export function withInletDye(patch: Patch, carried: Vector, { dt, laterals }: Step): Vector {
  const { problem } = patch;
  return inletsIn(problem).reduce(([amount, mass], inlet) => {
    const added = askedOf(patch, inlet, laterals).map((rate) => dt * Math.max(rate, 0));
    const dye = laterals[lineOf(problem, inlet, 'dye')] ?? 0;
    return [patch.each((at) => amount[at] + dye * added[at]), patch.each((at) => mass[at] + added[at])];
  }, carried);
}
