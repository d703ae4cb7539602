// Φ −= ΔxΔy/4·Σs, so that a flow which its sources balance stays as it is.

import type { CornerTerm } from './term.js';

export const sources: CornerTerm = {
  addToResidual: ({ patch, sources }, given) =>
    sources!.reduce(
      (phi, s) =>
        patch.vector((k) => {
          const mean = patch.mean(s[k]);
          return patch.each((at) => phi[k][at] - patch.dx * patch.dy * mean[at]);
        }),
      given,
    ),
};
