import type { Problem } from './problem.js';

/** What a term or a source asks of a backend, beyond the state of its cells. */
export interface Needs {
  /** It reads Δt or the time, so the step must have started before it runs. */
  readonly readsClock?: boolean;
  /** It changes the mass, which the dye and the water budget must then follow. */
  readonly addsMass?: boolean;
}

/** Each term or source by name. It is false for a problem without it, and true for one that needs nothing. */
export type Registry = Record<string, (problem: Problem) => Needs | boolean | undefined>;

export function presentIn<T extends Registry>(registry: T, problem: Problem): (keyof T & string)[] {
  return Object.keys(registry).filter((name) => registry[name](problem));
}

export function anyNeeds(registry: Registry, problem: Problem, need: keyof Needs): boolean {
  return Object.values(registry).some((needsOf) => (needsOf(problem) as Needs | undefined)?.[need]);
}
