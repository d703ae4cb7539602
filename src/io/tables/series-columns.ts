// Which columns of a table hold the time, and which the value.

import { InputError } from '../../model/messages/errors.js';
import { quote, unknownName } from '../../model/messages/wording.js';
import { continuesDate, isDate } from './dates.js';
import { isNumeral, NO_VALUE } from './numerals.js';
import { tooManyColumns, widthOf, type Table } from './table.js';

export const SERIES_COLUMNS = ['time', 'value'];

export type Quantity = 'level' | 'discharge';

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
/** In order of preference. The digits are parameter codes of the USGS. */
const HEADINGS: Record<Quantity, readonly RegExp[]> = {
  level: [/level|stage|gau?ge.?height|_00065$|^(eta|tide|surface|elev)/i, /^verified/i, /^value$/i],
  discharge: [/discharge|flow|_00060$|^q(?![a-z])/i, /^value$/i],
};

export interface SeriesColumns {
  readonly value: number;
  /** That of a plain time. For a date, the text that its cells make. */
  readonly time: number | ((cells: readonly string[]) => string);
  /** All that the headings say of a column. */
  readonly describe: (column: number) => string;
  /** Where its heading chose the value from several. */
  readonly chosenName?: string;
}

function timeIn(
  first: readonly string[],
  names: readonly string[],
): { columns: number[]; time: SeriesColumns['time'] } {
  const parts = DATE_PARTS.findIndex((part, n) => !part.test(names[n] ?? ''));
  const count = parts < 0 ? DATE_PARTS.length : parts;
  if (count >= 3) {
    const two = (cells: readonly string[], n: number): string =>
      (n < count ? (cells[n] ?? '') : '0').padStart(2, '0');
    const time = (cells: readonly string[]): string =>
      `${two(cells, 2)}.${two(cells, 1)}.${cells[0]} ${two(cells, 3)}:${two(cells, 4)}:${two(cells, 5)}`;
    return { columns: [...DATE_PARTS.keys()].slice(0, count), time };
  }
  const columns = [first.findIndex(isDate)];
  if (columns[0] < 0) {
    const named = TIME_UNIT.test(names[0] ?? '') ? 0 : names.findIndex((name) => TIME_WORD.test(name));
    return { columns: [Math.max(0, named)], time: Math.max(0, named) };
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

function columnNamed(wanted: string, names: readonly string[], file: string): number {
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

/** `column` is the user's choice: a heading, or a number from 1. */
export function findColumns(
  table: Table,
  file: string,
  quantity?: Quantity,
  column?: string | number,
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
    aligned.findLast((cells) => cells.some((cell) => TIME_WORD.test(cell) || /date|time/i.test(cell))) ??
    aligned[0] ??
    [];
  const describe = (n: number): string => aligned.map((cells) => cells[n] ?? '').join(' ');
  const { columns: taken, time } = timeIn(first, names);

  if (column !== undefined) {
    const value = typeof column === 'number' ? column - 1 : columnNamed(column, names, file);
    if (value >= first.length || taken.includes(value))
      throw table.mistake(
        0,
        `column ${value + 1} ${taken.includes(value) ? 'holds the time' : `is past the row's ${first.length} columns`}`,
      );
    return { time, value, describe };
  }
  const width = Math.max(widthOf(first), widthOf(names), taken.length + 1);
  const others = Array.from({ length: width }, (_, n) => n).filter((n) => !taken.includes(n));
  if (others.length === 1) return { time, value: others[0], describe };
  const hasNumbers = (n: number): boolean =>
    [0, table.lines.length - 1].some((row) => isNumeral(table.cellsOf(row)[n]));
  // What stands before the time without a heading numbers the row or the station.
  const isNamedOrLater = (n: number): boolean => n > taken[0] || Boolean(names[n]);
  const candidates = others.filter(
    (n) =>
      isNamedOrLater(n) &&
      (hasNumbers(n) || NO_VALUE.test(first[n] ?? '')) &&
      !NO_QUANTITY.test(names[n] ?? ''),
  );
  if (candidates.length === 1) return { time, value: candidates[0], describe };
  const byName = (quantity ? HEADINGS[quantity] : [])
    .map((heading) => candidates.filter((n) => heading.test(names[n] ?? '')))
    .find((found) => found.length > 0);
  if (byName?.length === 1) return { time, value: byName[0], describe, chosenName: names[byName[0]] };
  const choices = candidates.map((n) => (names[n] ? quote(names[n]) : n + 1)).join(' or ');
  throw tooManyColumns(
    table,
    0,
    SERIES_COLUMNS,
    `; say which is the value, with column = ${choices || 'its number'}`,
  );
}
