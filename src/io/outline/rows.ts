// The rows of numbers in a file of coordinates, among its titles, comments and remarks.

import { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { lineAt, parseDecimal, savingHint } from '../text.js';

export interface NumberRow {
  readonly line: number;
  readonly values: readonly number[];
  /** A blank line or a heading is above it. */
  readonly followsBreak: boolean;
}

/** The old NACA tables have dots or dashes where a surface has no point. */
const NO_POINT = /^(\.{2,}|-{2,})$/;

const NO_NUMBER = /^([-+]?(nan|inf(inity)?)|n\/?a|null|#.*)$/i;
/** A spreadsheet's errors start with # too. */
const COMMENT = /(#(?!div\/0!|value!|ref!|num!|n\/a)|(?<!\w)!|\/\/|^\s*%).*/i;
const DECIMAL = /^[-+]?\d*[.,]\d/;

/** Beside any other separator, a comma is a decimal mark. */
function cellsOf(line: string): string[] {
  const plain = line
    .replace(/["()[\]]/g, ' ')
    .replace(/(?<!\S),+(?!\d)|,+(?!\S)|(?<=\s),(?=\d*\.)/g, ' ')
    // A fixed format leaves no space before a minus sign.
    .replace(/(?<=\d)(?=-\d*\.)/g, ' ')
    .trim();
  return plain.split(/[\s;|]/.test(plain) ? /[\s;|]+/ : ',').filter(Boolean);
}

const numberIn = (cell: string): number => parseDecimal(cell.replace(',', '.'));

/** Above the points a line may be any title, and further down only a remark that starts with a word. */
function isDamagedRow(cells: readonly string[], isAbovePoints: boolean): boolean {
  const hasDecimal = cells.some((cell) => DECIMAL.test(cell));
  if (hasDecimal && (cells.length === 1 || cells.some((cell) => NO_NUMBER.test(cell)))) return true;
  if (isAbovePoints) return cells.length === 2 && cells.every((cell) => /^[-+]?\d*\./.test(cell));
  return hasDecimal && !/^[a-z]{2}/i.test(cells[0]) && (cells.length <= 2 || /^[-+.\d]/.test(cells[1]));
}

/** `chord` is what a file from airfoiltools.com declares. Its camber line and its chord line are left out. */
export function readRows(text: string, file: string): { rows: NumberRow[]; chord?: number } {
  const rows: NumberRow[] = [];
  let [followsBreak, chord]: [boolean, number?] = [false];
  for (const [n, written] of text.normalize('NFKC').split('\n').entries()) {
    if (rows.length > 0 && /^\W*(camber|chord) line\b/i.test(written)) break;
    const cells = cellsOf(written.replace(COMMENT, ''));
    // A label or a remark may follow a point.
    const hasPoint = cells.length > 2 && DECIMAL.test(cells[0]) && DECIMAL.test(cells[1]);
    const values = cells.map(numberIn).filter((_, k) => !(hasPoint && k > 1 && /^\p{L}/u.test(cells[2])));
    if (rows.length === 0 && /^y(\/c)? x(\/c)?$/i.test(cells.join(' ')))
      throw new InputError('the first column must be x, and the second y', { file, line: n + 1 });
    const declared = /^\W*chord ?\(mm\)\W+(\d[\d.,]*)/i.exec(written);
    if (declared) chord = numberIn(declared[1].replace(/,+$/, '')) || undefined;
    else if (values.length > 1 && values.every(Number.isFinite)) {
      rows.push({ line: n + 1, values, followsBreak });
      followsBreak = false;
    } else if (cells.length !== 2 || !NO_POINT.test(cells[1])) {
      if (isDamagedRow(cells, rows.length === 0))
        throw new InputError(`expected x and y, found ${quote(written.trim())}${savingHint(text)}`, {
          file,
          line: n + 1,
        });
      followsBreak = true;
    }
  }
  // The NACA tables put brackets around numbers of either sign, and a spreadsheet around negative ones.
  const bracketed = /[,;\t ]"?\(\d*[.,]\d+\)/.exec(text);
  if (bracketed && rows.every(({ values }) => values.every((value) => value >= 0))) {
    const line = lineAt(text, bracketed.index);
    if (rows.some((row) => row.line === line))
      throw new InputError('a number in brackets may be negative; write it with its sign', { file, line });
  }
  return { rows, chord };
}
