import { SCHEMES } from '../../model/schemes.js';
import { eachSource } from '../sources/index.js';
import { withOutletBed } from '../terms/river-sides.js';
import { finiteVolume } from './finite-volume.js';
import { globalFlux } from './global-flux.js';
import type { Cells, Rates } from './scheme.js';

export function applyScheme(given: Cells): Rates {
  const cells = { ...given, sources: eachSource(given), bed: withOutletBed(given.patch, given.bed) };
  const scheme = SCHEMES[cells.patch.problem.scheme];
  switch (scheme.family) {
    case 'corner':
      return globalFlux(cells);
    case 'face':
      return finiteVolume(cells, scheme.reconstructs);
  }
}
