// Reads a case's subject, look_for, [range] and [published].

import type { Guide, Published } from '../../model/guide.js';
import { unknownName } from '../../model/messages/wording.js';
import type { Problem } from '../../model/problem.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { matchName } from '../names.js';
import { readNumber, readPair, readRange } from './values.js';

export const GUIDE_KEYS = ['subject', 'look_for', 'range', 'published'] as const;

/** A parameter that was typed with fewer digits still counts as the source's. */
const SAME_PARAMETER = 1e-6;

type Explained = Pick<Problem, 'parameters' | 'monitors'>;

/** The entries of a table whose keys must name one of `known`. */
function named(table: Entry | undefined, what: string, known: readonly string[]): [string, Entry][] {
  return [...(table?.entries() ?? [])].map(([written, entry]) => {
    const name = matchName(written, known);
    if (name === undefined) throw entry.mistake(unknownName(what, written, known));
    return [name, entry];
  });
}

function readPublished(monitor: string, entry: Entry, scope: Scope, { parameters }: Explained): Published {
  const table = entry.table(['source', 'holds_for', 'growth_rate', 'value', 'points']);
  const { source, growth_rate: rate, value, points } = table;
  if (!source) throw entry.mistake('source is missing');
  if (!rate && !value && !points) throw entry.mistake('give a value, points or a growth_rate');
  const differences = named(table.holds_for, 'parameter', Object.keys(parameters))
    .map(([name, wanted]): [string, number] => [name, readNumber(wanted, scope)])
    .filter(([name, wanted]) => Math.abs(parameters[name] - wanted) > SAME_PARAMETER * Math.abs(wanted));
  const curve = value?.blame(() => scope.field(value.formula(), ['t']));
  return {
    monitor,
    source: source.text(),
    differences: Object.fromEntries(differences),
    growthRate: rate && readNumber(rate, scope),
    value: curve && ((time) => curve(NaN, NaN, NaN, time)),
    points: points?.list().map((point) => readPair(point, scope)),
  };
}

/** Call it last. A parameter that only the guide reads has no effect, and must still get its note. */
export function readGuide(
  given: Partial<Record<(typeof GUIDE_KEYS)[number], Entry>>,
  scope: Scope,
  problem: Explained,
): Guide {
  const ranges = named(given.range, 'parameter', Object.keys(problem.parameters));
  const monitors = problem.monitors.map(({ name }) => name);
  return {
    subject: given.subject?.text(),
    lookFor: given.look_for?.text(),
    ranges: new Map(ranges.map(([name, entry]) => [name, readRange(entry, scope)])),
    published: named(given.published, 'monitor', monitors).map(([name, entry]) =>
      readPublished(name, entry, scope, problem),
    ),
  };
}
