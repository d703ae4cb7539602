// Reads a case's `geometry`, and refuses what does not go with it or with a solid.

import type { Equation } from '../../model/equations/equation.js';
import { hasWeights, isAxisymmetric } from '../../model/geometry/weights.js';
import { GEOMETRIES, type Geometry, type Grid } from '../../model/grid.js';
import type { Problem } from '../../model/problem.js';
import { SAFE_SCHEME } from '../../model/schemes.js';
import { takesWeights } from '../../model/support.js';
import type { Entry } from '../entry.js';

export function readGeometry(entry: Entry | undefined, equation: Equation, grid: Grid): Geometry | undefined {
  if (entry?.choice('geometry', GEOMETRIES) !== 'axisymmetric') return undefined;
  if (equation.surface) throw entry.mistake('shallow water is always planar');
  if (grid.y[0] < 0)
    throw entry.mistake(`y is the radius, so it must not be negative, but the domain starts at ${grid.y[0]}`);
  return 'axisymmetric';
}

export function checkGeometry(
  given: { geometry?: Entry; solid?: Entry },
  problem: Pick<Problem, 'geometry' | 'solid' | 'scheme' | 'physics'>,
): void {
  if (isAxisymmetric(problem) && problem.physics.viscosity > 0)
    throw given.geometry!.mistake(
      'an axisymmetric case cannot have viscosity yet, since the hoop stress is missing',
    );
  if (!hasWeights(problem) || takesWeights(problem.scheme)) return;
  throw (given.solid ?? given.geometry)!.mistake(
    `${problem.scheme} has no ${given.solid ? 'solid bodies' : 'axisymmetric form'}; use ${SAFE_SCHEME}`,
  );
}
