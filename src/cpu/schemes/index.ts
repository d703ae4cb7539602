import { SCHEMES } from '../../model/schemes.js';
import { FiniteVolume } from './finite-volume.js';
import { globalFlux } from './global-flux.js';
import type { CpuScheme, SchemeContext } from './scheme.js';

export function createScheme(context: SchemeContext): CpuScheme {
  const scheme = SCHEMES[context.problem.scheme];
  return scheme.family === 'corner' ? globalFlux(context) : new FiniteVolume(context, scheme.reconstructs);
}
