// The units that the file of a series names: in its headings, in a column of their own, or in the lines around the rows.

import { quote } from '../../model/messages/wording.js';
import type { Quantity, SeriesColumns } from './series-columns.js';
import type { Table } from './table.js';

/** Each spelling with its factor to SI. The first that fits counts. */
type Units = Readonly<Record<string, number>>;

const [FOOT, INCH, HOUR, DAY] = [0.3048, 0.0254, 3600, 86_400];
const per = (time: string): string => `(\\s?/\\s?|\\s(per|a|an)\\s)(${time})|[\\s.](${time})\\^?-1`;
const [A_SECOND, AN_HOUR, A_DAY] = ['s|sec|second', 'h|hr|hour', 'd|day'].map((time) => `(${per(time)})`);
const CUBIC_METRES = '(m(\\^|\\*\\*)?[3³]|cubic met(er|re)s?)';
const MILLIMETRES = '(mm|millimet(er|re)s?)';

const TIMES: Units = {
  'ms|milliseconds?': 0.001,
  'min(ute)?s?': 60,
  'h|hrs?|hours?': HOUR,
  'days?': DAY,
  'sec(ond)?s?': 1,
};
/** 00060, 00065 and 00045 are parameter codes of the USGS. */
const FLOWS: Units = {
  kcfs: 1000 * FOOT ** 3,
  'cfs|cusecs?|ft(\\^|\\*\\*)?[3³]|cubic f(ee|oo)t|00060': FOOT ** 3,
  [`(ft(\\^|\\*\\*)?[2²]|square feet)${A_SECOND}`]: FOOT ** 2,
  [CUBIC_METRES + AN_HOUR]: 1 / HOUR,
  [CUBIC_METRES + A_DAY]: 1 / DAY,
  [`${CUBIC_METRES}${A_SECOND}|m3s|cumecs?`]: 1,
  [`(l|lit(er|re)s?)${A_SECOND}`]: 0.001,
  [`(ml|megalit(er|re)s?)${A_DAY}`]: 1000 / DAY,
};
const RAINS: Units = {
  [MILLIMETRES + A_SECOND]: 0.001,
  [MILLIMETRES + AN_HOUR]: 0.001 / HOUR,
  [MILLIMETRES + A_DAY]: 0.001 / DAY,
  [`cm${AN_HOUR}`]: 0.01 / HOUR,
  [`in(ch|ches)?${AN_HOUR}`]: INCH / HOUR,
  [`in(ch|ches)?${A_DAY}`]: INCH / DAY,
};
const LENGTHS: Units = {
  'dm|decimet(er|re)s?': 0.1,
  'cm|centimet(er|re)s?': 0.01,
  // Not the month or the minute of a date's pattern.
  [`(?<!(y|d|h)[-/:. ])${MILLIMETRES}(?![-/:. ](dd|yy|ss))`]: 0.001,
  'ft|feet|foot|00065': FOOT,
  'inch(es)?|(?<=[([]|^)in(?=[)\\]]|$)|00045': INCH,
};
const METRIC = /(?<![a-z\d'’])(m[2²]?|met(er|re)s?)(?![a-z\d])/i;
const CODE_NAMES: Partial<Record<string, string>> = {
  '00060': 'cubic feet a second',
  '00065': 'feet',
  '00045': 'inches',
};
const UNITS_OF: Record<Quantity, Units> = {
  level: LENGTHS,
  discharge: FLOWS,
  inflow: FLOWS,
  rain: { ...RAINS, ...LENGTHS },
};
const ALL_UNITS: Units = { ...FLOWS, ...RAINS, ...LENGTHS };
/** "12 ft above the datum" is a measure, and "Ft. Myers" a place. */
const NO_DECLARATION =
  /(?<![\w.([])(?!000)\d+(\.\d+)? ?(ft|feet|foot|[cdm]m|inch(es)?|cfs|m)\b|\bFt\.? (?=[A-Z][a-z])/g;

interface Named {
  readonly name: string;
  readonly factor: number;
  /** It is a depth, where a rate may be meant. */
  readonly isLength: boolean;
}

function unitIn(text: string, units: Units): Named | undefined {
  for (const [spelling, factor] of Object.entries(units)) {
    const [name] =
      new RegExp(`(?<![a-z\\d])(${spelling})(?![a-z\\d])`, 'i').exec(text.normalize('NFKC')) ?? [];
    if (name) return { name: CODE_NAMES[name] ?? name, factor, isLength: spelling in LENGTHS };
  }
  return undefined;
}

/** The cell beside the values that names their unit, which must be the same in every row. */
function unitCell(table: Table, { value, describe }: SeriesColumns): string {
  const first = table.cellsOf(0);
  const isUnit = (cell: string, column: number): boolean =>
    /unit|uom|einheit/i.test(describe(column)) ||
    (/[a-z]/i.test(cell) && unitIn(cell, ALL_UNITS)?.name === cell);
  // Of several, it is the one that follows the values.
  const column = [value + 1, ...first.keys()].find((n) => n !== value && first[n] && isUnit(first[n], n));
  if (column === undefined) return '';
  const meaning = (cell: string): number | undefined => unitIn(cell, ALL_UNITS)?.factor;
  const other = table.lines.findIndex((_, row) => {
    const cell = table.cellsOf(row)[column];
    return cell && cell !== first[column] && meaning(cell) !== meaning(first[column]);
  });
  if (other < 0) return first[column];
  throw table.mistake(
    other,
    `the unit changes from ${quote(first[column])} to ${quote(table.cellsOf(other)[column])}; a series has one unit`,
  );
}

/** The nearest word on the unit counts, also if it says metres. */
function unitOfValues(table: Table, columns: SeriesColumns, quantity?: Quantity): Named | undefined {
  for (const text of [
    columns.describe(columns.value).replace(NO_DECLARATION, ' ').trim(),
    unitCell(table, columns),
  ]) {
    const named = unitIn(text, ALL_UNITS);
    if (named || METRIC.test(text)) return named;
  }
  const lines = table.remarks.filter((line) => !columns.isHeading(line));
  const declarations = lines.map((line) => line.replace(NO_DECLARATION, ' '));
  const units = quantity ? UNITS_OF[quantity] : ALL_UNITS;
  // "Cubic feet" are not the feet of a level, and a line with metres too may only say where the numbers came from.
  return declarations
    .filter((line) => (quantity !== 'level' || !unitIn(line, FLOWS)) && !/\b(to|in) met(er|re)s/i.test(line))
    .map((line) => unitIn(line, units))
    .find(Boolean);
}

function unitOfTimes(table: Table, { time, describe }: SeriesColumns): Named | undefined {
  if (typeof time !== 'number') return undefined;
  const heading = describe(time);
  const phrases = /[([]s[)\]]|\bs\s*$/i.test(heading)
    ? []
    : table.remarks.map((line) =>
        /\b(?:times?|t)(?: is| are| units?)?(?: in| ?[:=(])\s*([a-z]+)|\b([a-z]+) since\b/i.exec(line),
      );
  return [heading, ...phrases.map((found) => found?.[1] ?? found?.[2] ?? '')]
    .map((text) => unitIn(text, TIMES))
    .find(Boolean);
}

function scaleFor({ factor, isLength }: Named, quantity?: Quantity): string {
  const number = Number(factor.toPrecision(11));
  if (quantity === 'discharge' && factor !== FOOT ** 2) return `"${number} / the inlet's width"`;
  return quantity === 'rain' && isLength
    ? `"${number} / the seconds in which that depth falls"`
    : `${number}`;
}

/** Unless the case gives the factors itself. */
export function noteOnUnits(
  table: Table,
  columns: SeriesColumns,
  { scale, timeScale, quantity }: { scale?: number; timeScale?: number; quantity?: Quantity },
): string | undefined {
  const [times, values] = [unitOfTimes(table, columns), unitOfValues(table, columns, quantity)];
  const ofTime = timeScale === undefined && times?.factor !== 1 ? times : undefined;
  const ofValue =
    scale === undefined && (values?.factor !== 1 || quantity === 'discharge') ? values : undefined;
  if (!ofTime && !ofValue) return undefined;
  const keys = [
    ofTime && `time_scale = ${ofTime.factor}`,
    ofValue && `scale = ${scaleFor(ofValue, quantity)}`,
  ];
  return (
    `it says ${[ofTime?.name, ofValue?.name].filter(Boolean).join(' and ')}, but nothing is converted: the numbers must be in the case's own units` +
    `${quantity === 'discharge' ? ', and a discharge per unit width' : ''}; for metres and seconds, write ${keys.filter(Boolean).join(' and ')} beside its file`
  );
}
