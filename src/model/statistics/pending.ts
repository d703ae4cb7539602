// A statistic is NaN before its start, and `first` also until its condition holds. Neither is a fault.

import { fieldNames } from '../observing/derived.js';
import type { Problem } from '../problem.js';
import type { Snapshot } from '../state.js';
import type { Statistic } from './statistic.js';

/** The user's statistics among these fields. */
export function statisticsAmong({ statistics = [] }: Problem, fields: readonly string[]): Statistic[] {
  return statistics.filter(({ name }) => fields.includes(name));
}

/** Those that a field or an expression is computed from. A field that only the app has reads none. */
export function statisticsBehind(problem: Problem, field: string): Statistic[] {
  if (!problem.statistics || (/^\w+$/.test(field) && !fieldNames(problem).includes(field))) return [];
  return statisticsAmong(problem, problem.formulaFields!.read(field).formula.fields);
}

export const mayBePending = ({ kind, start }: Statistic, time: number): boolean =>
  time < start || kind === 'first';

/** Whether any of the statistics has no value yet in a cell. */
export function pendingIn(
  statistics: readonly Statistic[],
  { time, fields }: Pick<Snapshot, 'time' | 'fields'>,
): (cell: number) => boolean {
  const maps = statistics.filter((each) => mayBePending(each, time)).map(({ name }) => fields[name]);
  return (cell) => maps.some((values) => Number.isNaN(values[cell]));
}
