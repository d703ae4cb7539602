// Numbers with decimal points or commas, and perhaps marks between their thousands.

import type { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { parseDecimal } from '../text.js';

export const NO_VALUE = /^(|[+-]?nan|n\/?a|#n\/a|null|none|-+)$/i;

type Mark = '.' | ',';
const otherThan = (mark: Mark): Mark => (mark === '.' ? ',' : '.');

/** By the decimal mark: a number whose thousands are set off by the other one, a space or an apostrophe. */
const GROUPED: Record<Mark, RegExp> = {
  '.': /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/,
};

function valueWith(mark: Mark, cell: string): number {
  if (GROUPED[mark].test(cell))
    return Number(cell.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.'));
  return cell.includes(otherThan(mark)) ? NaN : parseDecimal(cell.replace(',', '.'));
}

export function isNumeral(cell = ''): boolean {
  return !Number.isNaN(valueWith('.', cell)) || !Number.isNaN(valueWith(',', cell));
}

interface Rows {
  readonly separator: string;
  readonly lines: readonly number[];
  cellsOf(row: number): string[];
  mistake(row: number, reason: string): InputError;
}

/** Where a number could be read either way, such as 1,200, the rest of the table must say which. */
function decimalMarkOf(table: Rows, columns: readonly number[]): Mark {
  const { separator, lines } = table;
  let certain: Mark | undefined;
  let doubtful: { row: number; cell: string; mark: Mark; column: number } | undefined;
  let hasPlainGroups = false;
  const withHundreds = new Set<number>();
  const mixed = (row: number): InputError =>
    table.mistake(
      row,
      'the numbers have both points and commas; write them with decimal points, and no marks between thousands',
    );
  for (let row = 0; row < lines.length; row++) {
    const cells = table.cellsOf(row);
    for (const column of columns) {
      const cell = cells[column] ?? '';
      if (/^[+-]?\d{3}$/.test(cell)) withHundreds.add(column);
      const mark = /[.,]/.exec(cell)?.[0] as Mark | undefined;
      const fitting = mark
        ? (['.', ','] as const).filter((each) => !Number.isNaN(valueWith(each, cell)))
        : [];
      if (fitting.length === 2 && doubtful?.mark !== ',') doubtful = { row, cell, mark: mark!, column };
      if (fitting.length !== 1) continue;
      if (certain && certain !== fitting[0]) throw mixed(row);
      certain = fitting[0];
      hasPlainGroups ||= GROUPED[certain].test(cell);
    }
  }
  if (!doubtful) return certain ?? '.';
  // A comma in quotes, among decimal points, sets off thousands. Elsewhere the mix may as well be a slip.
  if (certain && certain !== doubtful.mark && !hasPlainGroups && (separator === ';' || certain === ','))
    throw mixed(doubtful.row);
  if (certain) return certain;
  const isUsual = doubtful.mark === (separator === ';' ? ',' : '.');
  const mayBeGrouped = withHundreds.has(doubtful.column) && (doubtful.mark === ',' || separator === ';');
  if (!mayBeGrouped && (isUsual || doubtful.mark === '.')) return doubtful.mark;
  const [small, large] = [doubtful.mark, otherThan(doubtful.mark)].map((mark) =>
    valueWith(mark, doubtful.cell),
  );
  throw table.mistake(
    doubtful.row,
    `${quote(doubtful.cell)} could be ${small} or ${large}; write the numbers with decimal points, and no marks between thousands`,
  );
}

/** An array for each of `columns`, with NaN for a cell without a value. `names` are for messages. */
export function numbersIn(table: Rows, columns: readonly number[], names: readonly string[]): Float64Array[] {
  const mark = decimalMarkOf(table, columns);
  const numbers = columns.map(() => new Float64Array(table.lines.length));
  for (let row = 0; row < table.lines.length; row++) {
    const cells = table.cellsOf(row);
    columns.forEach((column, k) => {
      const cell = cells[column] ?? '';
      numbers[k][row] = valueWith(mark, cell);
      if (Number.isNaN(numbers[k][row]) && !NO_VALUE.test(cell))
        throw table.mistake(row, `expected a number for the ${names[k]}, found ${quote(cell)}`);
    });
  }
  return numbers;
}
