// What a problem adds to the plain corner of `gf`. Each term is one file in src/cpu/terms and one of the
// same name in shaders/terms. A run makes and compiles only those that it needs.

import { dries, equationOf, physicsOf, sensesShocks, type Problem } from './problem.js';
import { termOf, type SchemeTerm } from './schemes.js';

type Condition = (problem: Problem) => boolean;

/** In the order in which they act. */
const NEEDS_TERM = {
  sources: (problem) => physicsOf(problem).sources !== undefined,
  friction: (problem) => physicsOf(problem).friction !== undefined,
  bed: (problem) => equationOf(problem).surface !== undefined,
  shocks: (problem) => termOf(problem.scheme) === 'shocks' && sensesShocks(problem),
  secondOrder: (problem) => termOf(problem.scheme) === 'secondOrder',
  viscosity: ({ physics }) => physics.viscosity > 0 || physics.conduction > 0,
  drying: dries,
} satisfies Record<string, Condition> & Record<SchemeTerm, Condition>;

export type TermName = keyof typeof NEEDS_TERM;

export function termsOf(problem: Problem): TermName[] {
  return (Object.keys(NEEDS_TERM) as TermName[]).filter((name) => NEEDS_TERM[name](problem));
}
