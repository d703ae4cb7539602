// Decides which table each NAME=VALUE of `--set` belongs to.

import { closest, distance } from 'fastest-levenshtein';
import { EQUATION_NAMES, EQUATIONS } from '../model/equations/index.js';
import { InputError } from '../model/messages/errors.js';
import type { CaseOptions } from './definition.js';
import { entryNamed, linesOfTable } from './document.js';
import type { Entry } from './entry.js';
import { reservedParameters, TYPO_DISTANCE } from './tables/parameters.js';
import { PHYSICS_KEYS } from './tables/physics.js';

const PHYSICS_PREFIX = /^physics\./i;

/** The case's parameters and definitions. Resolving it would not do, since it may need the assignments for that. */
function ownNamesOf(document: Entry): string[] {
  const equation = entryNamed(document, 'equation')?.choice('equation', EQUATION_NAMES);
  return [
    ...Object.keys(equation ? reservedParameters(EQUATIONS[equation]) : {}),
    ...['parameters', 'define'].flatMap((table) => linesOfTable(document, table).map(([name]) => name)),
  ];
}

/** A name of the case's own comes first. A misspelt one goes to the table that can suggest the right spelling. */
function isPhysics(name: string, ownNames: readonly string[]): boolean {
  const written = name.toLowerCase();
  const own = ownNames.map((each) => each.toLowerCase());
  const nearest = closest(written, [...own, ...PHYSICS_KEYS]);
  return !own.includes(nearest) && distance(written, nearest) <= TYPO_DISTANCE;
}

export function assignedOptions(
  document: Entry,
  assignments: Readonly<Record<string, string>> = {},
): Pick<CaseOptions, 'parameters' | 'physics'> {
  const [parameters, physics] = [new Map<string, string>(), new Map<string, string>()];
  for (const [name, value] of Object.entries(assignments)) {
    const key = name.replace(PHYSICS_PREFIX, '');
    const table = key !== name || isPhysics(name, ownNamesOf(document)) ? physics : parameters;
    if (table.has(key)) throw new InputError(`${key} is given twice`, { key: '--set' });
    table.set(key, value);
  }
  return { parameters: Object.fromEntries(parameters), physics: Object.fromEntries(physics) };
}
