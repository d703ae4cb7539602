import { describeRun } from '../../../io/pictures/labels.js';
import type { Session } from '../../run/session.js';
import type { Line } from './growth-rate.js';

/** One line for each of the compared schemes, under its name. */
export function perScheme(
  { runners }: Session,
  lineOf: (index: number) => Line,
): (Line & { label: string })[] {
  return runners.map(({ problem }, index) => ({ label: problem.scheme, ...lineOf(index) }));
}

export function historyLines(
  session: Session,
  value: (row: number[], first: number[]) => number,
): (Line & { label: string })[] {
  return perScheme(session, (index) => {
    const { rows } = session.histories[index];
    return { x: rows.map(([time]) => time), y: rows.map((row) => value(row, rows[0])) };
  });
}

export function isChangedByHand({ runners }: Session): boolean {
  return runners[0].status.changedByHandAt !== undefined;
}

/** What a saved plot or figure says of its run. */
export function subjectOf(session: Session, namesScheme = false): string {
  return describeRun(session.problem, namesScheme) + (isChangedByHand(session) ? ', changed by hand' : '');
}
