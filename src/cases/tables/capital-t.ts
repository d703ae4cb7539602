// Names ignore their letter case, so a T that the case does not define is the time. It is mostly meant as a temperature or a period.

import type { Equation } from '../../model/equations/equation.js';
import type { Entry } from '../entry.js';

const CAPITAL_T = /\bT\b/;
/** Keys whose text is no expression. */
const PLAIN_TEXT = /^\s*(file|column)\s*$/i;

function entriesWithT(entry: Entry, isOwnTable: boolean): Entry[] {
  if (!(entry.value instanceof Map))
    return typeof entry.value === 'string' && CAPITAL_T.test(entry.value) ? [entry] : [];
  return [...entry.entries()].flatMap(([key, child]) =>
    isOwnTable || !PLAIN_TEXT.test(key) ? entriesWithT(child, false) : [],
  );
}

/** For a case that has no T of its own. The keys of `own` are the user's names, and those of `others` are the format's. */
export function notesOnCapitalT(
  { gasPressure }: Equation,
  { own, others }: Record<'own' | 'others', readonly (Entry | undefined)[]>,
): string[] {
  const [first] = [...own, ...others].flatMap((table) =>
    table ? entriesWithT(table, own.includes(table)) : [],
  );
  const remedy = gasPressure ? ', and not the temperature, which a monitor reads as temperature' : '';
  return first
    ? [
        first.mistake(`T here is the time t${remedy}; write t for the time, or give T a value of its own`)
          .message,
      ]
    : [];
}
