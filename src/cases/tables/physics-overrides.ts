import type { Problem } from '../../model/problem.js';
import type { Entry } from '../entry.js';
import { PHYSICS_KEYS } from './physics.js';

/** Formulas and not their values, since a value may depend on the place, or follow a parameter that is changed later. */
export function physicsAsWritten(table?: Entry): Problem['physicsOverrides'] {
  const entries = Object.entries(table?.table(PHYSICS_KEYS) ?? {});
  if (entries.length === 0) return undefined;
  return Object.fromEntries(entries.map(([key, entry]) => [key, entry.formula()]));
}
