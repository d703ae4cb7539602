// What a driven side follows: a table of times and values.

import { InputError } from '../model/messages/errors.js';
import { formatNumber } from '../model/messages/wording.js';
import type { Series } from '../model/problem.js';
import { readTable } from './table.js';
import { readText } from './text.js';

/** What loggers write for a missing value. */
const NO_DATA_MARKS = [-99.99, -99.999, -999, -999.9, -999.99, -9999, -99999, -32767, -32768, 9999, 99999];
const TIME_WORD = /^(t|time|date|zeit|temps|tiempo)(?![a-z])/i;
const OTHER_UNITS = [
  /(?<![a-z])(ms|min(ute)?s?|h|hrs?|hours?|days?)(?![a-z])/i,
  /(?<![a-z])(cm|mm|ft|feet|cfs|m\^?[3³]\/s|m3s)(?![a-z])/i,
];
/** A series is evenly spaced if this share of its intervals are the usual one. */
const EVEN_SHARE = 0.75;

function noteOnGap(times: readonly number[]): { row: number; reason: string } | undefined {
  const intervals = times.slice(1).map((time, n) => time - times[n]);
  const usual = intervals.toSorted((a, b) => a - b)[intervals.length >> 1];
  const isEven =
    intervals.filter((interval) => Math.abs(interval / usual - 1) < 0.1).length >=
    EVEN_SHARE * intervals.length;
  const row = isEven ? intervals.findIndex((interval) => interval > 1.5 * usual) + 1 : 0;
  const [from, to, step] = [times[row - 1], times[row], usual].map((time) => formatNumber(time));
  const reason = `the series has a gap from t = ${from} to ${to}, where its rows are otherwise ${step} apart; a straight line fills it`;
  return row > 0 ? { row, reason } : undefined;
}

export function readSeries(bytes: Uint8Array, file: string): { series: Series; notes: string[] } {
  const { headings, numbers, lines } = readTable(readText(bytes, file), file, ['time', 'value']);
  const [times, values] = [0, 1].map((column) => lines.map((_, row) => numbers[2 * row + column]));
  const at = (row: number, reason: string): InputError => new InputError(reason, { file, line: lines[row] });
  const names = headings.filter((cells) => cells.length === 2);
  if (names.some(([first, second]) => TIME_WORD.test(second) && !TIME_WORD.test(first)))
    throw new InputError('the time must be the first column, and the value the second', { file });
  times.forEach((time, row) => {
    if (!Number.isFinite(time)) throw at(row, 'the series has a hole: this row has no time');
    if (!Number.isFinite(values[row]) || NO_DATA_MARKS.includes(values[row])) {
      const what = Number.isFinite(values[row])
        ? `${values[row]} marks a missing value`
        : 'the value is missing';
      throw at(
        row,
        `the series has a hole: ${what} at t = ${time}; fill it, or delete the row to join its neighbours`,
      );
    }
    if (time <= times[row - 1])
      throw at(
        row,
        `the series is out of order: t = ${time} follows t = ${times[row - 1]}, but times must rise`,
      );
  });

  const gap = noteOnGap(times);
  const units = OTHER_UNITS.flatMap((unit, column) =>
    names.flatMap((cells) => unit.exec(cells[column])?.[0] ?? []).slice(0, 1),
  );
  const notes = [
    times[0] > 0 &&
      at(
        0,
        `the series starts at t = ${times[0]}, and until then the side keeps its first value; times count from the start of the run`,
      ),
    gap && at(gap.row, gap.reason),
    units.length > 0 &&
      new InputError(
        `its heading says ${units.join(' and ')}, but nothing is converted: the numbers must be in the case's own units, and a discharge per unit width`,
        { file },
      ),
  ];
  return { series: { times, values }, notes: notes.flatMap((note) => (note ? [note.message] : [])) };
}
