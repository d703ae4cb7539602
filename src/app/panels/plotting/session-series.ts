import { describeRun } from '../../../io/pictures/labels.js';
import type { Session } from '../../run/session.js';
import type { Line } from './growth-rate.js';

type NamedLine = Line & { label: string };

/** One line for each of the compared schemes, under its name. */
export function perScheme({ schemes }: Session, lineOf: (index: number) => Line): NamedLine[] {
  return schemes.map((label, index) => ({ label, ...lineOf(index) }));
}

export function historyLines(
  session: Session,
  value: (row: number[], first: number[]) => number,
): NamedLine[] {
  return perScheme(session, (index) => {
    const { rows } = session.histories[index];
    return { x: rows.map(([time]) => time), y: rows.map((row) => value(row, rows[0])) };
  });
}

/** What a saved plot or figure says of its run. */
export function subjectOf(session: Session, namesScheme = false): string {
  return describeRun(session.problem, namesScheme) + (session.isChangedByHand ? ', changed by hand' : '');
}
