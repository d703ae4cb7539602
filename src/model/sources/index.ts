// The sources s of a problem. Each is one file in src/reference/sources and one of the same name in shaders/sources.
// Every scheme, and every term that takes the place of Φ, gets their sum.

import { presentIn, type Registry } from '../needs.js';
import { physicsOf, type Problem } from '../problem.js';

export const SOURCE_NEEDS = {
  uniform: (problem) => physicsOf(problem).sources !== undefined,
  friction: (problem) => physicsOf(problem).friction && { readsClock: true },
} satisfies Registry;

export type SourceName = keyof typeof SOURCE_NEEDS;

export function sourcesOf(problem: Problem): SourceName[] {
  return presentIn(SOURCE_NEEDS, problem);
}
