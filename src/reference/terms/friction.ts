// Manning's friction is a source, so it enters Φ, and a river in balance stays as it is.

import { lessSource } from './sources.js';
import type { CornerTerm } from './term.js';

export const friction: CornerTerm = {
  addToResidual: ({ patch, physics, q, dt }, phi) => lessSource(patch, phi, physics.friction(q, dt)),
};
