// Columns of numbers in a text file, as people and spreadsheets save them.

import { dsvFormat } from 'd3-dsv';
import { InputError } from '../model/messages/errors.js';
import { quote } from '../model/messages/wording.js';
import { parseDecimal, savingHint } from './text.js';

/** A spreadsheet's errors start with # too. */
const COMMENT = /^\s*(#(?!div\/0!|value!|ref!|num!|null!|name\?|n\/a)|%|\/\/)/i;
const NO_VALUE = /^(|[+-]?nan|n\/?a|#n\/a|null|none|-+)$/i;
const DATE_OR_CLOCK = /^\d+([-/.]\d+){2}|\d:\d\d/;

export interface Table {
  /** The cells of the lines above the numbers: titles, names and units. */
  readonly headings: readonly (readonly string[])[];
  /** Row after row. A cell without a value is NaN. */
  readonly numbers: readonly number[];
  /** The line of each row. */
  readonly lines: readonly number[];
}

/** Judged on a line of numbers. Beside any other separator, a comma is a decimal one. */
function splitterFor(sample: string): (line: string) => string[] {
  const bare = sample.replace(/"[^"]*"/g, '0').trim();
  const hasWords = /[^\s,]\s+[^\s,]/.test(bare) && !/[a-z]\s|\d\s+\d+:/i.test(bare);
  const separator =
    [';', '|', '\t'].find((mark) => bare.includes(mark)) ?? (bare.includes(',') && !hasWords ? ',' : ' ');
  const format = dsvFormat(separator);
  return (line) => {
    const plain = separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line;
    const cells = (plain.includes('"') ? format.parseRows(plain)[0] : plain.split(separator)).map((cell) =>
      cell.trim(),
    );
    // Tabs may be doubled to line the columns up.
    return separator === '\t' && cells[0] !== '' ? cells.filter((cell) => cell !== '') : cells;
  };
}

/** `columns` names what each column must hold, for messages. */
export function readTable(text: string, file: string, columns: readonly string[]): Table {
  const all = text.split('\n');
  const sample = all.findLast((line) => /^\s*"?[-+.,]?\d/.test(line));
  if (sample === undefined)
    throw new InputError(`the file holds no rows of numbers (${columns.join(', ')})`, { file });
  const split = splitterFor(sample);
  const table = { headings: [] as string[][], numbers: [] as number[], lines: [] as number[] };
  const marks = new Set<string>();
  /** Between the names and the numbers, such a line is no heading. */
  let damagedRow: InputError | undefined;

  for (const [n, line] of all.entries()) {
    if (/^[\s,;|"]*$/.test(line)) continue;
    const mistake = (reason: string): InputError =>
      new InputError(reason + savingHint(text, ''), { file, line: n + 1 });
    const cells = split(COMMENT.test(line) ? line.replace(COMMENT, '') : line.replace(/\s#(?!n\/a).*/i, ''));
    while (cells.length > columns.length && cells.at(-1) === '') cells.pop();
    const isNumber = (cell: string): boolean => !Number.isNaN(parseDecimal(cell.replace(',', '.')));
    const isData =
      (cells.some(isNumber) && cells.every((cell) => isNumber(cell) || NO_VALUE.test(cell))) ||
      (isNumber(cells[0]) &&
        (cells.length <= columns.length || cells.slice(0, columns.length).every(isNumber)));
    if (table.lines.length === 0 && (COMMENT.test(line) || !isData)) {
      if (!COMMENT.test(line) && DATE_OR_CLOCK.test(cells[0]) && isNumber(cells.at(-1)!))
        throw mistake(
          `${quote(cells[0])} is a date or a time of day; give the ${columns[0]} as a plain number`,
        );
      const looksLikeRow =
        !COMMENT.test(line) && cells.length === columns.length && cells.slice(1).every(isNumber);
      damagedRow =
        looksLikeRow && table.headings.at(-1)?.length === columns.length
          ? mistake(`expected a number for the ${columns[0]}, found ${quote(cells[0])}`)
          : undefined;
      table.headings.push(cells);
      continue;
    }
    if (damagedRow) throw damagedRow;
    if (COMMENT.test(line)) continue;
    if (cells.length > columns.length) {
      const commas =
        sample.includes(';') || !line.includes(',') || !cells.every(isNumber)
          ? ''
          : '; if those are decimal commas, separate the columns with semicolons';
      throw mistake(
        `expected ${columns.length} columns (${columns.join(', ')}), found ${cells.length}${commas}`,
      );
    }
    for (let column = 0; column < columns.length; column++) {
      const cell = cells[column] ?? '';
      const mark = /[.,]/.exec(cell)?.[0];
      const value = parseDecimal(mark === ',' ? cell.replace(',', '.') : cell);
      if (Number.isNaN(value) && !NO_VALUE.test(cell))
        throw mistake(`expected a number for the ${columns[column]}, found ${quote(cell)}`);
      if (mark && marks.add(mark).size > 1)
        throw mistake(
          'the numbers have both points and commas; write them with decimal points, and no marks between thousands',
        );
      table.numbers.push(value);
    }
    table.lines.push(n + 1);
  }
  if (table.lines.length === 0)
    throw new InputError(`the file holds no rows of numbers (${columns.join(', ')})`, { file });
  return table;
}
