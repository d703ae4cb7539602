// What of a problem a scheme cannot run.

import { COEFFICIENT_NAMES, type CoefficientName } from './coefficients.js';
import { hasWeights } from './geometry/weights.js';
import { drivenSides, hasFriction, type Bounded, type Problem } from './problem.js';
import { isFourthOrder, isGlobalFlux, isOneDimensional, type SchemeName } from './schemes.js';
import type { Side } from './boundaries/kinds.js';

/** The first coefficient that is set, and that `scheme` has no term for. */
export function lackedCoefficient(
  scheme: SchemeName,
  problem: Pick<Problem, 'physics' | 'roughness'>,
): CoefficientName | undefined {
  const lacked: readonly CoefficientName[] = !isGlobalFlux(scheme)
    ? COEFFICIENT_NAMES.filter((name) => name !== 'dye_diffusion')
    : isFourthOrder(scheme)
      ? ['manning', 'dry_depth']
      : [];
  return lacked.find((name) => (name === 'manning' ? hasFriction(problem) : problem.physics[name] > 0));
}

export function lackedSide(scheme: SchemeName, problem: Bounded): Side | undefined {
  return isFourthOrder(scheme) ? drivenSides(problem)[0] : undefined;
}

export function takesGrid(scheme: SchemeName, { grid }: Pick<Problem, 'grid'>): boolean {
  return !isOneDimensional(scheme) || grid.nx === 1 || grid.ny === 1;
}

export function takesWeights(scheme: SchemeName): boolean {
  return isGlobalFlux(scheme) && !isOneDimensional(scheme);
}

export function canRun(
  scheme: SchemeName,
  problem: Bounded & Pick<Problem, 'physics' | 'roughness' | 'grid' | 'geometry' | 'solid'>,
): boolean {
  return (
    !lackedCoefficient(scheme, problem) &&
    !lackedSide(scheme, problem) &&
    takesGrid(scheme, problem) &&
    (!hasWeights(problem) || takesWeights(scheme))
  );
}
