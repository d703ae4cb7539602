// The names of a case's [field] and [statistic].

import type { Equation } from '../../model/equations/equation.js';
import { EQUATIONS } from '../../model/equations/index.js';
import { quote } from '../../model/messages/wording.js';
import { possibleRecipeNames } from '../../model/observing/derived.js';
import { FORCE_FIELDS } from '../../model/observing/forces.js';
import type { Entry } from '../entry.js';
import { TOTAL_ENERGY } from '../expression/formulas.js';
import type { FieldNames, Scope } from '../expression/scope.js';
import { matchName } from '../names.js';
import { spellingsOf } from './fields.js';

const MOST_FIELDS = 100;
/** Whoever reads a file takes an array of one of these names for something else. */
const NAMES_IN_FILES = ['b', 'dye', 'h_max', 'format_version', 'TimeValue'];
const NAMES_IN_APP = ['schlieren', 'residual'];

export function fieldNamesOf(equation: Equation, ...tables: (Entry | undefined)[]): FieldNames {
  return {
    builtIn: [...possibleRecipeNames(equation), ...(equation.gasPressure ? [TOTAL_ENERGY] : [])],
    user: tables.flatMap((table) => [...(table?.entries().keys() ?? [])]),
  };
}

/** An .npz does not name its equation, which is told by its arrays. */
function mistakenFor(equation: Equation, added: readonly string[]): string | undefined {
  const arrays = [...equation.fields, ...added];
  return Object.entries<Equation>(EQUATIONS).find(
    ([, other]) =>
      other !== equation &&
      other.fields.length >= equation.fields.length &&
      spellingsOf(other).every((names) => names.some((name) => matchName(name, arrays))),
  )?.[0];
}

export function checkFieldNames(
  equation: Equation,
  scope: Scope,
  { field, monitor }: { field?: Entry; monitor?: Entry },
  statistics: ReadonlyMap<string, Entry>,
): void {
  const builtIn = possibleRecipeNames(equation);
  const inApp = [...NAMES_IN_APP, ...equation.fields.map((name) => `error_${name}`)];
  const names: string[] = [];
  const ownerOf = (name: string): string | undefined => {
    if (['x', 'y', 't', 'pi'].includes(name)) return 'has a meaning in every expression';
    if (builtIn.includes(name)) return 'is a built-in field';
    if (inApp.includes(name)) return 'is a field that the app shows';
    if (NAMES_IN_FILES.includes(name)) return 'has a meaning in the output files';
    if (name === 'B' && equation.surface) return 'would be read from an .npz as the bed b';
    if (scope.has(name)) return 'is a parameter or a definition';
    if (monitor?.entries().has(name)) return 'is a monitor';
    const other = mistakenFor(equation, names);
    return other && `would make an .npz of this case read as one of ${other}`;
  };
  for (const [name, entry] of statistics) {
    const isTaken =
      field?.entries().has(name) ||
      (equation.gasPressure && name === TOTAL_ENERGY) ||
      FORCE_FIELDS.includes(name) ||
      // Layers are looked up by name in plain objects.
      name in Object.prototype;
    if (isTaken)
      throw entry.mistake(`the name ${quote(name)} is already taken; choose another name for the statistic`);
  }
  for (const [name, entry] of [...(field?.entries() ?? []), ...statistics]) {
    if (!/^[A-Za-z]\w*$/.test(name))
      throw entry.mistake("a field's name must be letters, digits and underscores, and start with a letter");
    if (names.push(name) > MOST_FIELDS) throw entry.mistake(`a case may have ${MOST_FIELDS} fields at most`);
    const owner = ownerOf(name);
    if (owner) throw entry.mistake(`${quote(name)} ${owner}; choose another name for the field`);
  }
}
