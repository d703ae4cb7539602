// Which columns of a table hold the time, and which the value.

import { InputError } from '../../model/messages/errors.js';
import { quote, unknownName } from '../../model/messages/wording.js';
import { continuesDate, isDate } from './dates.js';
import { isNumeral, NO_VALUE } from './numerals.js';
import { ROW_COUNT, tooManyColumns, widthOf, type Table } from './table.js';

export const SERIES_COLUMNS = ['time', 'value'];

/** A `discharge` is per unit width, and an `inflow` is a volume per time. */
export type Quantity = 'level' | 'discharge' | 'inflow' | 'rain';

const TIME_WORD = /^(t|time|date|zeit|temps|tiempo)(?![a-z])/i;
const TIME_UNIT = /^(s|sec(ond)?s?|min(ute)?s?|hrs?|hours?|days?|elapsed)(?![a-z])/i;
/** As in NOAA's buoy files: a column for each. */
const DATE_PARTS = [
  /^(yy|yyyy|yr|year)$/i,
  /^(mm|mo|month)$/i,
  /^(dd|dy|day)$/i,
  /^(hh|hr|hour)$/i,
  /^(mm|mn|min|minute)$/i,
  /^(ss|sec|second)$/i,
];
const NO_QUANTITY = /site|station|agency|_cd$|\bid$|flag|quality|sigma/i;
const FLOW_HEADINGS = [/discharge|flow|_00060$|^q(?![a-z])/i, /^value$/i];
/** In order of preference. The digits are parameter codes of the USGS. */
const HEADINGS: Record<Quantity, readonly RegExp[]> = {
  level: [/level|stage|gau?ge.?height|_00065$|^(eta|tide|surface|elev)/i, /^verified/i, /^value$/i],
  discharge: FLOW_HEADINGS,
  inflow: FLOW_HEADINGS,
  rain: [/rain|precip|prcp|intensity|_00045$/i, /^value$/i],
};

export interface SeriesColumns {
  readonly value: number;
  /** That of a plain time. For a date, the text that its cells make. */
  readonly time: number | ((cells: readonly string[]) => string);
  /** All that the headings say of a column. */
  readonly describe: (column: number) => string;
  /** Whether a line of the table's remarks only names its columns. */
  readonly isHeading: (line: string) => boolean;
  /** Nothing says that the first column is the time. */
  readonly isTimeAssumed: boolean;
  /** Where its heading chose the value from several. */
  readonly chosenName?: string;
}

/** By the headings, or −1. */
function plainTimeIn(names: readonly string[]): number {
  if (TIME_UNIT.test(names[0] ?? '')) return 0;
  const named = names.findIndex((name) => TIME_WORD.test(name));
  const startsWithValue =
    ROW_COUNT.test(names.join(' ')) ||
    Object.values(HEADINGS).some((headings) => headings.some((heading) => heading.test(names[0] ?? '')));
  return named < 0 && startsWithValue
    ? names.findIndex((name) => /^(sec(ond)?s|minutes|hours|days|elapsed)\b/i.test(name))
    : named;
}

/** `chosen` is the user's column, or the first of several. */
function timeIn(
  first: readonly string[],
  names: readonly string[],
  chosen?: number,
): { columns: number[]; time: SeriesColumns['time'] } {
  const start =
    chosen ??
    Math.max(
      0,
      names.findIndex((name) => DATE_PARTS[0].test(name)),
    );
  const parts = DATE_PARTS.findIndex((part, n) => !part.test(names[start + n] ?? ''));
  const count = parts < 0 ? DATE_PARTS.length : parts;
  // After other columns, the parts of a date give way to a whole date or a plain time.
  if (
    count >= 3 &&
    (start === 0 || chosen !== undefined || (!first.some(isDate) && plainTimeIn(names) < 0))
  ) {
    const two = (cells: readonly string[], n: number): string =>
      (n < count ? (cells[start + n] ?? '') : '0').padStart(2, '0');
    const time = (cells: readonly string[]): string =>
      `${two(cells, 2)}.${two(cells, 1)}.${cells[start]} ${two(cells, 3)}:${two(cells, 4)}:${two(cells, 5)}`;
    return { columns: Array.from({ length: count }, (_, n) => start + n), time };
  }
  const columns = [chosen ?? first.findIndex(isDate)];
  if (!isDate(first[columns[0]] ?? '')) {
    const time = chosen ?? Math.max(0, plainTimeIn(names));
    return { columns: [time], time };
  }
  while (continuesDate(first[columns.at(-1)! + 1] ?? '')) columns.push(columns.at(-1)! + 1);
  return {
    columns,
    time: (cells) =>
      columns
        .map((column) => cells[column] ?? '')
        .join(' ')
        .trim(),
  };
}

function columnNamed(wanted: string | number, names: readonly string[], file: string): number {
  if (typeof wanted === 'number') return wanted - 1;
  const plain = (text: string): string => text.toLowerCase().replace(/\s+/g, ' ').trim();
  const bare = (text: string): string => plain(text.replace(/[([].*/, ''));
  for (const fits of [plain, bare].map((form) => (name: string) => form(name) === plain(wanted))) {
    const found = names.flatMap((name, column) => (fits(name) ? [column] : []));
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new InputError(
        `several columns are called ${quote(wanted)}; give the column's number, counted from 1`,
        { file },
      );
  }
  const known = names.filter(Boolean);
  throw new InputError(
    known.length > 0
      ? unknownName('column', wanted, known)
      : "the file has no headings; give the column's number, counted from 1",
    { file },
  );
}

/** `column` and `timeColumn` are the user's choices: a heading, or a number from 1. */
export function findColumns(
  table: Table,
  file: string,
  {
    quantity,
    column,
    timeColumn,
  }: { quantity?: Quantity; column?: string | number; timeColumn?: string | number },
): SeriesColumns {
  const first = table.cellsOf(0);
  const date = first.findIndex(isDate);
  const dateCells = timeIn(first, []).columns.length;
  // Where spaces separate the columns, one heading may stand over both a date and its time.
  const aligned = table.headings.flatMap((cells) => {
    const missing = first.length - cells.length;
    if (
      cells.length >= widthOf(first) &&
      (missing >= 0 || widthOf(cells) <= first.length) &&
      cells.length > 1
    )
      return [cells];
    return date >= 0 && missing > 0 && missing < dateCells
      ? [cells.toSpliced(date + 1, 0, ...new Array<string>(missing).fill(''))]
      : [];
  });
  const names =
    aligned.find((cells) => DATE_PARTS[0].test(cells[0])) ??
    aligned.find((cells) => ROW_COUNT.test(cells.join(' '))) ??
    aligned.findLast((cells) => cells.some((cell) => TIME_WORD.test(cell) || /date|time/i.test(cell))) ??
    aligned[0] ??
    [];
  const describe = (n: number): string => aligned.map((cells) => cells[n] ?? '').join(' ');
  const [value, givenTime] = [column, timeColumn].map((wanted) => {
    const found = wanted === undefined ? undefined : columnNamed(wanted, names, file);
    if (found === undefined || found < first.length) return found;
    throw table.mistake(0, `column ${found + 1} is past the row's ${first.length} columns`);
  });
  const isOpen = givenTime === undefined && timeIn(first, names).time === 0 && plainTimeIn(names) < 0;
  // Of two columns, the one that is not the value.
  const isSwapped = isOpen && value === 0 && widthOf(first) === 2;
  const { columns: taken, time } = timeIn(first, names, isSwapped ? 1 : givenTime);
  // A comment of as many words as there are columns only happens to line up.
  const titles = [names, ...aligned.slice(aligned.indexOf(names) + 1)].map((cells) =>
    cells.join('').replace(/\W/g, ''),
  );
  const isHeading = (line: string): boolean =>
    (table.separator !== ' ' || names.some((name) => /date|time|^(t|yy+)$/i.test(name))) &&
    titles.includes(line.replace(/\W/g, ''));
  const common = { time, describe, isHeading, isTimeAssumed: isOpen && !isSwapped };

  if (value !== undefined) {
    if (!taken.includes(value)) return { ...common, value };
    throw table.mistake(
      0,
      `column ${value + 1} holds the time${givenTime === undefined ? '; if the time is in another, name that with time_column' : ''}`,
    );
  }
  const width = Math.max(widthOf(first), widthOf(names), taken.length + 1);
  const others = Array.from({ length: width }, (_, n) => n).filter((n) => !taken.includes(n));
  if (others.length === 1) return { ...common, value: others[0] };
  const hasNumbers = (n: number): boolean =>
    [0, table.lines.length - 1].some((row) => isNumeral(table.cellsOf(row)[n]));
  // What stands before the time without a heading numbers the row or the station.
  const isNamedOrLater = (n: number): boolean =>
    n > taken[0] || Boolean(names[n]) || taken.at(-1) === width - 1 || givenTime !== undefined;
  const candidates = others.filter(
    (n) =>
      isNamedOrLater(n) &&
      (hasNumbers(n) || NO_VALUE.test(first[n] ?? '')) &&
      !NO_QUANTITY.test(names[n] ?? ''),
  );
  if (candidates.length === 1) return { ...common, value: candidates[0] };
  const byName = (quantity ? HEADINGS[quantity] : [])
    .map((heading) => candidates.filter((n) => heading.test(names[n] ?? '')))
    .find((found) => found.length > 0);
  if (byName?.length === 1) return { ...common, value: byName[0], chosenName: names[byName[0]] };
  const choices = candidates.map((n) => (names[n] ? quote(names[n]) : n + 1)).join(' or ');
  throw tooManyColumns(
    table,
    0,
    SERIES_COLUMNS,
    `; say which is the value, with column = ${choices || 'its number'}`,
  );
}
