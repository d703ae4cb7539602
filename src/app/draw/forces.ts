import { formatTick } from '../../io/pictures/ticks.js';
import { historyColumns } from '../../model/observing/history.js';
import type { Session } from '../run/session.js';

const FORCES = ['drag', 'lift'];

/** The last values of the case's monitors `drag` and `lift`, both to the same decimal. */
export function describeForces({ problem, histories, runners }: Session): string {
  const [columns, row] = [historyColumns(problem), histories[0].rows.at(-1)];
  const names = FORCES.filter((name) => columns.includes(name));
  // The row at the time of a stroke is from before it.
  const isFresh = row && row[0] !== runners[0].status.changedByHandAt;
  const values = names.map((name) => (isFresh ? row[columns.indexOf(name)] : NaN));
  const resolution = Math.max(...values.map(Math.abs)) / 100;
  return names
    .map((name, n) => `${name} ${Number.isNaN(values[n]) ? '…' : formatTick(values[n], resolution || 1)}`)
    .join(' · ');
}
