// What a problem adds to the plain corner of `gf`. Each term is one file in src/reference/terms and one of the
// same name in shaders/terms. A run makes and compiles only those that it needs.

import { dries, equationOf, physicsOf, sensesShocks, type Problem } from './problem.js';
import { termOf, type SchemeTerm } from './schemes.js';
import { normalOf, type Side } from './boundaries/kinds.js';
import { imposesFlux } from './boundaries/time-dependent.js';

type Condition = (problem: Problem) => boolean;

/** In the order in which they act. */
const NEEDS_TERM = {
  sources: (problem) => physicsOf(problem).sources !== undefined,
  friction: (problem) => physicsOf(problem).friction !== undefined,
  bed: (problem) => equationOf(problem).surface !== undefined,
  shocks: (problem) => termOf(problem.scheme) === 'shocks' && sensesShocks(problem),
  secondOrder: (problem) => termOf(problem.scheme) === 'secondOrder',
  fourthOrder: (problem) => termOf(problem.scheme) === 'fourthOrder',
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
