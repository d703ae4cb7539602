// Columns in a text file, as people, spreadsheets and agencies save them.

import { dsvFormat } from 'd3-dsv';
import { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { savingHint } from '../text.js';
import { isDate } from './dates.js';
import { isNumeral, NO_VALUE } from './numerals.js';

/** A spreadsheet's errors start with # too. */
const COMMENT = /^\s*(#(?!div\/0!|value!|ref!|num!|null!|name\?|n\/a)|%|\/\/)/i;
const TRAILING_COMMENT = /\s#(?!n\/a).*/i;
/** LISFLOOD-FP puts this above a series: the number of its rows, and the unit of its second column, the time. */
export const ROW_COUNT = /^\s*(\d+)\s+(seconds|minutes|hours|days)\s*$/i;
const SEPARATORS = [';', '|', '\t'];

export interface Table {
  readonly separator: string;
  /** The cells of the lines above the rows: titles, names and units. */
  readonly headings: readonly (readonly string[])[];
  /** The text of those lines, and of the comments further down. */
  readonly remarks: readonly string[];
  /** The line of each row. */
  readonly lines: readonly number[];
  cellsOf(row: number): string[];
  readonly mistake: (row: number, reason: string) => InputError;
}

/** Judged on a row. Beside any other separator, a comma is part of a number. */
function separatorIn(sample: string): string {
  const bare = sample.replace(/"[^"]*"/g, '0').trim();
  const [mark, hasClock] = [SEPARATORS.find((one) => bare.includes(one)), /\d\s+\d+:/.test(bare)];
  const hasWords =
    /[^\s,]\s+[^\s,]/.test(bare) &&
    !/[a-z]\s/i.test(bare) &&
    !(hasClock && /:\d\d[^\s,]*(\s+[a-z]+)?\s*(,|$)/i.test(bare));
  return mark ?? (bare.includes(',') && !hasWords ? ',' : ' ');
}

function splitterFor(separator: string): (line: string) => string[] {
  const format = dsvFormat(separator);
  return (line) => {
    const plain = separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line;
    return (plain.includes('"') ? format.parseRows(plain)[0] : plain.split(separator)).map((cell) =>
      cell.trim(),
    );
  };
}

/** A heading may be spaced otherwise than the rows, and a unit in brackets belongs to the name before it. */
function headingCells(line: string, separator: string, width: number): string[] {
  if (separator !== ' ' && line.includes(separator))
    return splitterFor(separator)(line).filter((cell) => separator !== '\t' || cell !== '');
  const text = line.trim();
  if (text.split(/\s+/).length === width) return text.split(/\s+/);
  return /\s\s|\t/.test(text) ? text.split(/\s\s+|\t/) : text.split(/\s+(?![([])/);
}

/** `columns` names what the table must hold, for messages. */
export function readTable(text: string, file: string, columns: readonly string[]): Table {
  const all = text.split('\n');
  const mistakeAt = (line: number, reason: string): InputError =>
    new InputError(reason + savingHint(text), { file, line });
  const noRows = (): InputError =>
    new InputError(`the file holds no rows of numbers (${columns.join(', ')})`, { file });
  const sample = all.findLast((line) => !COMMENT.test(line) && /(^|[\s,;|])"?[-+.,]?\d/.test(line));
  if (sample === undefined) throw noRows();
  const separator = separatorIn(sample.replace(TRAILING_COMMENT, ''));
  const split = splitterFor(separator);
  const rawCells = (line: string): string[] => split(line.replace(TRAILING_COMMENT, ''));
  const last = rawCells(sample);
  const dateColumn = last.findIndex(isDate);
  // Tabs may be doubled to line the columns up, but in a wide table each empty cell counts.
  const dropsEmpty = separator === '\t' && dateColumn < 0 && last.filter(Boolean).length <= columns.length;
  const cellsIn = (line: string): string[] => {
    const cells = rawCells(line);
    return dropsEmpty && cells[0] !== '' ? cells.filter(Boolean) : cells;
  };
  const isAlike = (a: string, b: string): boolean =>
    isNumeral(a) === isNumeral(b) || NO_VALUE.test(a) || NO_VALUE.test(b);
  const isRow = (cells: readonly string[]): boolean => {
    if (dateColumn >= 0)
      return (
        isDate(cells[dateColumn] ?? '') &&
        cells.slice(0, dateColumn).every((cell, n) => isAlike(cell, last[n])) &&
        cells.length >= last.length - 1 &&
        (dateColumn === 0 ||
          cells.length > dateColumn + 1 ||
          (cells.length === last.length && cells.some((cell) => isNumeral(cell) || NO_VALUE.test(cell))))
      );
    if (cells.length === last.length && cells.length > columns.length)
      return (
        cells.some(isNumeral) &&
        cells.every((cell, n) => isNumeral(cell) || NO_VALUE.test(cell) || !isNumeral(last[n]))
      );
    return (
      (cells.some(isNumeral) && cells.every((cell) => isNumeral(cell) || NO_VALUE.test(cell))) ||
      (isNumeral(cells[0]) &&
        (cells.length <= columns.length || cells.slice(0, columns.length).every(isNumeral)))
    );
  };

  const [headings, remarks, lines]: [string[][], string[], number[]] = [[], [], []];
  /** Between the names and the rows, such a line is no heading. */
  let damagedRow: InputError | undefined;
  for (const [n, line] of all.entries()) {
    if (/^[\s,;|"]*$/.test(line)) continue;
    const isComment = COMMENT.test(line);
    if (lines.length > 0 || (!isComment && isRow(cellsIn(line)))) {
      if (damagedRow) throw damagedRow;
      if (isComment) remarks.push(line.replace(COMMENT, ''));
      else lines.push(n + 1);
      continue;
    }
    const cells = isComment ? [] : cellsIn(line);
    const looksLikeRow = cells.length > 1 && cells.length === last.length && cells.slice(1).every(isNumeral);
    damagedRow =
      looksLikeRow && headings.at(-1)?.length === cells.length
        ? mistakeAt(
            n + 1,
            `expected a ${dateColumn === 0 ? 'date' : 'number'} for the ${columns[0]}, found ${quote(cells[0])}`,
          )
        : undefined;
    headings.push(headingCells(line.replace(COMMENT, ''), separator, last.length));
    remarks.push(line.replace(COMMENT, ''));
  }
  // A slip in a cell before its date must not make a title of the first row.
  const above = cellsIn(all[lines[0] - 2] ?? '');
  if (
    dateColumn > 0 &&
    above.length === last.length &&
    isDate(above[dateColumn]) &&
    above.some(isNumeral) &&
    !COMMENT.test(all[lines[0] - 2])
  ) {
    lines.unshift(lines[0] - 1);
    headings.pop();
    remarks.pop();
  }
  const [countLine, count, unit] = ROW_COUNT.exec(all[lines[0] - 1] ?? '') ?? [];
  if (Number(count) === lines.length - 1) {
    headings.push([count, unit]);
    remarks.push(countLine!);
    lines.shift();
  }
  if (lines.length === 0 && /^\d+:\d\d/.test(last[0]))
    throw mistakeAt(
      all.indexOf(sample) + 1,
      `${quote(last[0])} is a time of day; give it its date, or write a plain number`,
    );
  if (lines.length === 0) throw noRows();
  return {
    separator,
    headings,
    remarks,
    lines,
    cellsOf: (row) => cellsIn(all[lines[row] - 1]),
    mistake: (row, reason) => mistakeAt(lines[row], reason),
  };
}

/** Without the empty cells at its end. */
export function widthOf(cells: readonly string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** The error for a row with more columns than `columns`, where nothing says which to take. */
export function tooManyColumns(
  table: Table,
  row: number,
  columns: readonly string[],
  advice = '',
): InputError {
  const cells = table.cellsOf(row);
  const mayBeDecimals = table.separator === ',' && cells.every((cell) => /^[-+]?\d*$/.test(cell));
  const commas = mayBeDecimals ? '; if those are decimal commas, separate the columns with semicolons' : '';
  return table.mistake(
    row,
    `expected ${columns.length} columns (${columns.join(', ')}), found ${widthOf(cells)}${commas}${advice}`,
  );
}
