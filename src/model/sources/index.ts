// The sources s of a problem. Each is one file in src/reference/sources and one of the same name in shaders/sources.
// Every scheme, and every term that takes the place of Φ, gets their sum.

import { inletsIn } from '../laterals/lateral.js';
import { anyNeeds, presentIn, type Registry } from '../needs.js';
import { dries, equationOf, hasFriction, physicsOf, type Problem } from '../problem.js';

export const SOURCE_NEEDS = {
  uniform: (problem) => physicsOf(problem).sources !== undefined,
  friction: (problem) => hasFriction(problem) && { readsClock: true },
  inlets: (problem) => inletsIn(problem).length > 0 && { addsMass: true, readsClock: true },
  user: (problem) => {
    const { source = [], signals = [], divisor } = problem.userProgram ?? {};
    const addsMass = equationOf(problem).hasMass && source[0] !== undefined;
    return (
      source.some((id) => id !== undefined) && {
        addsMass,
        readsClock: signals.length > 0 || divisor !== undefined || (addsMass && dries(problem)),
      }
    );
  },
} satisfies Registry;

export type SourceName = keyof typeof SOURCE_NEEDS;

export function sourcesOf(problem: Problem): SourceName[] {
  return presentIn(SOURCE_NEEDS, problem);
}

export function addsMass(problem: Problem): boolean {
  return anyNeeds(SOURCE_NEEDS, problem, 'addsMass');
}

/** Those that do. */
export function massSourcesOf(problem: Problem): SourceName[] {
  return sourcesOf(problem).filter((name) => anyNeeds({ [name]: SOURCE_NEEDS[name] }, problem, 'addsMass'));
}
