// What a problem adds to the plain corner of `gf`. Each term is one file in src/cpu/terms and one of the
// same name in shaders/terms. A run makes and compiles only those that it needs.

import { capturesShocks, equationOf, physicsOf, type Problem } from './problem.js';

/** In the order in which they act. */
const NEEDS_TERM = {
  sources: (problem) => physicsOf(problem).sources !== undefined,
  bed: (problem) => equationOf(problem).surface !== undefined,
  shocks: capturesShocks,
} satisfies Record<string, (problem: Problem) => boolean>;

export type TermName = keyof typeof NEEDS_TERM;

export function termsOf(problem: Problem): TermName[] {
  return (Object.keys(NEEDS_TERM) as TermName[]).filter((name) => NEEDS_TERM[name](problem));
}
