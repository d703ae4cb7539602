// Φ −= ΔxΔy/4·Σs

import { schemeSpacing } from '../../src/model/problem.js';
import { times4 } from '../precision/pairs.js';
import { wgsl } from '../wgsl.js';
import type { CornerTerm } from './term.js';

export const sources: CornerTerm = (context) => {
  const { dx } = schemeSpacing(context.problem);
  return {
    members: 's: State,',
    // A wall's ghost has the mirror image of the source, not the source of its state, or mass would leak.
    load: 'cell.s = mirrored(wallMirror(i, row), source(mirrored(wallMirror(i, row), cell.q)));',
    addToResidual: wgsl`
#if ${context.precision === 'extended'}
  phi = subtract4(phi, ${times4(dx / 2, 'add4(add4(sw.s, nw.s), add4(se.s, ne.s))')});
#else
  phi -= DX * DY / 4 * ((sw.s + nw.s) + (se.s + ne.s));
#endif`,
  };
};
