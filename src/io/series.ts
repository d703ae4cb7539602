// What a time-dependent boundary follows: a table of times and values.

import { InputError } from '../model/messages/errors.js';
import { formatNumber, quote } from '../model/messages/wording.js';
import type { Series } from '../model/problem.js';
import { readDates } from './tables/dates.js';
import { numbersIn } from './tables/numerals.js';
import { findColumns, SERIES_COLUMNS, type Quantity, type SeriesColumns } from './tables/series-columns.js';
import { readTable, tooManyColumns, widthOf, type Table } from './tables/table.js';
import { readText } from './text.js';

const MARKED_EXTREMES = [-32767, -32768, 32767, 65535];
const LARGEST_VALUE = 1e15;
/** Each with its factor to SI. 00065 and 00060 are parameter codes of the USGS. */
const TIME_UNITS = { ms: 0.001, 'min(ute)?s?': 60, 'h|hrs?|hours?': 3600, 'days?': 86_400 };
const VALUE_UNITS = {
  'cfs|ft\\^?[3³]/s|cubic feet|00060': 0.028316846592,
  'm\\^?[3³]/s|m3s|cumecs?': 1,
  cm: 0.01,
  mm: 0.001,
  'ft|feet|00065': 0.3048,
};
const CODE_NAMES: Partial<Record<string, string>> = { '00060': 'cubic feet a second', '00065': 'feet' };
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

/** What loggers write for a missing value: a run of nines, or the end of a type's range. */
function isMark(value: number): boolean {
  return (
    /^(-99\.9+|-9{3,}(\.9+)?|9{4,}(\.9+)?|999\.9+)$/.test(String(value)) ||
    MARKED_EXTREMES.includes(value) ||
    Math.abs(value) > LARGEST_VALUE
  );
}

function unitIn(
  heading: string,
  units: Record<string, number>,
): { name: string; factor: number } | undefined {
  for (const [spelling, factor] of Object.entries(units)) {
    const [name] = new RegExp(`(?<![a-z\\d])(${spelling})(?![a-z\\d])`, 'i').exec(heading) ?? [];
    if (name) return { name: CODE_NAMES[name] ?? name, factor };
  }
  return undefined;
}

export interface SeriesOptions {
  readonly quantity?: Quantity;
  readonly column?: string | number;
  /** Factors for the values, and for times that are plain numbers. */
  readonly scale?: number;
  readonly timeScale?: number;
}

function noteOnUnits(
  { time, value, describe }: SeriesColumns,
  { scale, timeScale, quantity }: SeriesOptions,
): string | undefined {
  const ofTime =
    typeof time === 'number' && timeScale === undefined ? unitIn(describe(time), TIME_UNITS) : undefined;
  const ofValue = scale === undefined ? unitIn(describe(value), VALUE_UNITS) : undefined;
  if (!ofTime && !ofValue) return undefined;
  const keys = [
    ofTime && `time_scale = ${ofTime.factor}`,
    ofValue &&
      `scale = ${quantity === 'discharge' ? `"${ofValue.factor} / the inlet's width"` : ofValue.factor}`,
  ];
  return (
    `its heading says ${[ofTime?.name, ofValue?.name].filter(Boolean).join(' and ')}, but nothing is converted: the numbers must be in the case's own units, ` +
    `and a discharge per unit width; for metres and seconds, give the boundary ${keys.filter(Boolean).join(' and ')}`
  );
}

/** A row with a cell more than the others may have a comma in a number, and one with a cell less may have lost any. */
function checkWidths(table: Table, { value }: SeriesColumns): void {
  const { length } = table.cellsOf(0);
  const isNarrow = length <= value + 1 && value <= 2;
  table.lines.forEach((_, row) => {
    const cells = table.cellsOf(row);
    const most = Math.max(length, value + 1);
    if (widthOf(cells) > most && cells.slice(most).some((cell) => /^\d/.test(cell)))
      throw most === 2
        ? tooManyColumns(table, row, SERIES_COLUMNS)
        : table.mistake(row, `this row has ${widthOf(cells)} columns, and the first has ${length}`);
    if (
      !isNarrow &&
      table.separator === ' ' &&
      cells.length < length &&
      table
        .cellsOf(0)
        .slice(cells.length)
        .some((cell) => /\d/.test(cell))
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
  const columns = findColumns(table, file, options.quantity, options.column);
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
        `the series is out of order: ${when(n)} follows ${when(n - 1)}, but times must rise`,
      );
  });

  const [gap, units] = [noteOnGap(times), noteOnUnits(columns, options)];
  const notes = [
    times[0] > 0 &&
      table.mistake(
        0,
        `the series starts at t = ${times[0]}, and until then the boundary keeps its first value; times count from the start of the run`,
      ),
    gap && table.mistake(rows[gap.row], gap.reason),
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
