// What a time-dependent boundary follows: a table of times and values.

import type { Series } from '../model/drive.js';
import { InputError } from '../model/messages/errors.js';
import { formatNumber, quote } from '../model/messages/wording.js';
import { readDates } from './tables/dates.js';
import { numbersIn } from './tables/numerals.js';
import { findColumns, SERIES_COLUMNS, type Quantity, type SeriesColumns } from './tables/series-columns.js';
import { farRow, markTest } from './tables/series-marks.js';
import { noteOnUnits } from './tables/series-units.js';
import { readTable, tooManyColumns, widthOf, type Table } from './tables/table.js';
import { readText } from './text.js';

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

export interface SeriesOptions {
  readonly quantity?: Quantity;
  readonly column?: string | number;
  readonly timeColumn?: string | number;
  /** Factors for the values, and for times that are plain numbers. */
  readonly scale?: number;
  readonly timeScale?: number;
}

/** A row with a cell more than the others may have a comma in a number, and one with a cell less may have lost any. */
function checkWidths(table: Table, { value, time }: SeriesColumns): void {
  const first = table.cellsOf(0);
  const { length } = first;
  const last = typeof time === 'number' ? Math.max(time, value) : value;
  const isNarrow = length <= last + 1 && last <= 2;
  const most = Math.max(length, last + 1);
  table.lines.forEach((_, row) => {
    const cells = table.cellsOf(row);
    if (widthOf(cells) > most && cells.slice(most).some((cell) => /^\d/.test(cell)))
      throw most === 2
        ? tooManyColumns(table, row, SERIES_COLUMNS)
        : table.mistake(row, `this row has ${widthOf(cells)} columns, and the first has ${length}`);
    if (
      !isNarrow &&
      table.separator === ' ' &&
      cells.length < length &&
      first.slice(cells.length).some((cell) => /\d/.test(cell))
    )
      throw table.mistake(row, `this row has ${cells.length} columns, and the first has ${length}`);
  });
}

export interface ReadSeries {
  readonly series: Series;
  readonly notes: string[];
  /** Of a series with dates, whose times count in seconds from this one, its first. */
  readonly start?: { readonly text: string; readonly seconds: number; readonly hasZone: boolean };
}

export function readSeries(bytes: Uint8Array, file: string, options: SeriesOptions = {}): ReadSeries {
  const table = readTable(readText(bytes, file), file, SERIES_COLUMNS);
  const columns = findColumns(table, file, options);
  const { time, value, chosenName } = columns;
  checkWidths(table, columns);
  const texts = typeof time === 'number' ? undefined : table.lines.map((_, row) => time(table.cellsOf(row)));
  const dates = texts && readDates(texts, table.mistake);
  if (dates && options.timeScale !== undefined)
    throw new InputError('the series has dates, so time_scale does not apply', { file });
  const [stored, clock = dates!.seconds] = numbersIn(
    table,
    typeof time === 'number' ? [value, time] : [value],
    ['value', 'time'],
  );
  // Some agencies list the latest first.
  const isReversed = dates?.seconds.every((seconds, row) => row === 0 || seconds < dates.seconds[row - 1]);
  const rows = isReversed ? [...table.lines.keys()].reverse() : [...table.lines.keys()];
  const times = rows.map((row) =>
    dates ? clock[row] - clock[rows[0]] : clock[row] * (options.timeScale ?? 1),
  );
  const isMark = markTest(table, columns);
  const when = (n: number): string => texts?.[rows[n]] ?? `t = ${times[n]}`;
  rows.forEach((row, n) => {
    if (!Number.isFinite(times[n])) throw table.mistake(row, 'the series has a hole: this row has no time');
    if (!Number.isFinite(stored[row]) || isMark(stored[row])) {
      const what = Number.isFinite(stored[row])
        ? `${stored[row]} marks a missing value`
        : 'the value is missing';
      throw table.mistake(
        row,
        `the series has a hole: ${what} at ${when(n)}; fill it, or delete the row to join its neighbours`,
      );
    }
    if (times[n] <= times[n - 1])
      throw table.mistake(
        row,
        `the series is out of order: ${when(n)} follows ${when(n - 1)}, but times must rise${columns.isTimeAssumed ? '; if the time is not in the first column, give its time_column' : ''}`,
      );
  });

  const [gap, units] = [noteOnGap(times), noteOnUnits(table, columns, options)];
  const far = farRow(stored, options.scale ?? 1, options.quantity);
  const notes = [
    times[0] > 0 &&
      table.mistake(
        0,
        `the series starts at t = ${times[0]}, and until then it keeps its first value; times count from the start of the run`,
      ),
    gap && table.mistake(rows[gap.row], gap.reason),
    far !== undefined &&
      table.mistake(
        far,
        `${stored[far]} at ${when(rows.indexOf(far))} is far from the other values, and is used as it is; if it marks a missing value or is a slip, delete its row`,
      ),
    chosenName &&
      new InputError(`of its columns, ${quote(chosenName)} is taken as the value; column chooses another`, {
        file,
      }),
    units && new InputError(units, { file }),
  ];
  return {
    series: { times, values: rows.map((row) => stored[row] * (options.scale ?? 1)) },
    notes: notes.flatMap((note) => (note ? [note.message] : [])),
    ...(dates && { start: { text: texts[rows[0]], seconds: clock[rows[0]], hasZone: dates.hasZone } }),
  };
}
