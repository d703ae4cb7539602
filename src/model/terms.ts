// What a problem adds to the plain corner of `gf`. Each term is one file in src/reference/terms and one of the
// same name in shaders/terms. A run makes and compiles only those that it needs.

import {
  accelerates,
  dries,
  equationOf,
  physicsOf,
  schemeSpacing,
  sensesShocks,
  type Problem,
} from './problem.js';
import { termOf, type SchemeTerm } from './schemes.js';
import { normalOf, type Side } from './boundaries/kinds.js';
import { imposesFlux } from './boundaries/time-dependent.js';

type Condition = (problem: Problem) => boolean;

export function hasObliqueGravity(problem: Problem): boolean {
  return physicsOf(problem).acceleration?.every((component) => component !== 0) ?? false;
}

/** The factor on δ²T in the term `obliqueGravity` under `gf4`. It gives the least growth of short waves in a Fourier analysis. */
export const OBLIQUE_BEND = -0.9 / 4;

/** The size of the potential's fall over half a cell. */
export function halfCellDrop(problem: Problem): number {
  const [{ dx, dy }, [ax, ay] = [0, 0]] = [schemeSpacing(problem), physicsOf(problem).acceleration];
  return Math.hypot(ax * dx, ay * dy) / 2;
}

/** The term `coldGas` starts where ρ̄/p times that drop reaches this, and acts in full at twice as much. */
export const COLD_GAS_ONSET = 2;

/** In the order in which they act. */
const NEEDS_TERM = {
  sources: (problem) => physicsOf(problem).sources !== undefined,
  gravityWork: accelerates,
  obliqueGravity: hasObliqueGravity,
  friction: (problem) => physicsOf(problem).friction !== undefined,
  bed: (problem) => equationOf(problem).surface !== undefined,
  shocks: (problem) => termOf(problem.scheme) === 'shocks' && sensesShocks(problem),
  secondOrder: (problem) => termOf(problem.scheme) === 'secondOrder',
  fourthOrder: (problem) => termOf(problem.scheme) === 'fourthOrder',
  upwind: (problem) => termOf(problem.scheme) === 'upwind',
  gravityDissipation: accelerates,
  coldGas: (problem) => accelerates(problem) && sensesShocks(problem),
  viscosity: ({ physics }) => physics.viscosity > 0 || physics.conduction > 0,
  drying: dries,
  imposedFlux: imposesFlux,
} satisfies Record<string, Condition> & Record<SchemeTerm, Condition>;

export type TermName = keyof typeof NEEDS_TERM;

export function termsOf(problem: Problem): TermName[] {
  return (Object.keys(NEEDS_TERM) as TermName[]).filter((name) => NEEDS_TERM[name](problem));
}

/** Whether `gf4` leaves the flux across a side uncorrected, since the ghosts there do not continue it smoothly. */
export function hasKink(problem: Problem, side: Side): boolean {
  const kind = problem.boundaries[side];
  if (kind !== 'wall') return kind === 'outflow' || kind === 'extrapolate';
  const { acceleration = [0, 0], rotation = 0 } = physicsOf(problem);
  return problem.bed !== undefined || rotation !== 0 || acceleration[normalOf(side).axis] !== 0;
}
