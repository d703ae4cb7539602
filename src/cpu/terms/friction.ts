// Manning's friction is a source, so it enters Φ, and a river in balance stays as it is.

import { sourceTerm } from './sources.js';
import type { CornerTerm } from './term.js';

export const friction: CornerTerm = (stencil) => sourceTerm(stencil, stencil.context.physics.friction!);
