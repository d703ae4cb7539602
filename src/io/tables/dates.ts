// Dates and times of day, as agencies and spreadsheets write them. `Date.parse` guesses, and does so by platform.

import type { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** In hours east of Greenwich. Of a name that several zones share, it is the North American or the British one. */
const ZONES: Partial<Record<string, number>> = {
  ...{
    Z: 0,
    UT: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    BST: 1,
    WEST: 1,
    CET: 1,
    MEZ: 1,
    CEST: 2,
    MESZ: 2,
    EET: 2,
    EEST: 3,
  },
  ...{
    AST: -4,
    ADT: -3,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    AKST: -9,
    AKDT: -8,
    HST: -10,
  },
  ...{ JST: 9, AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
};

const DAY = /^(\d{1,4})([-/. ])(\d{1,2}|[a-z]{3})\2(\d{1,4})\.?(?=$|[T ,_])/i;
const DIGITS_ONLY = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)T?([0-2]\d)([0-5]\d)([0-5]\d)?(Z?)$/;
const CLOCK =
  /^(?:(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])m\b)?)?\s*([a-z]*)\s*(?:([+-])(\d{1,2}):?(\d\d)?)?$/i;

function spelledOut(text: string): string {
  const [, year, month, day, hour, minute, second = '00', zone] = DIGITS_ONLY.exec(text) ?? [];
  return year ? `${year}-${month}-${day} ${hour}:${minute}:${second}${zone}` : text;
}

export function isDate(cell: string): boolean {
  const [, first, separator, middle] = DAY.exec(spelledOut(cell)) ?? [];
  // 1.234.567 and 1 234 567 are numbers.
  return first !== undefined && (separator !== ' ' || /[a-z]/i.test(middle));
}

/** Whether a cell goes on from a date in the cell before it. */
export function continuesDate(cell: string): boolean {
  return /^(\d{1,2}:\d\d|[ap]m$|[+-]\d\d:\d\d$)/i.test(cell) || ZONES[cell] !== undefined;
}

export interface Dates {
  /** Since 1970, in UTC. A time without a zone counts as one in UTC. */
  readonly seconds: number[];
  readonly hasZone: boolean;
}

export function readDates(
  texts: readonly string[],
  mistake: (row: number, reason: string) => InputError,
): Dates {
  const unreadable = (row: number): InputError =>
    mistake(
      row,
      `${quote(texts[row])} is no date and time that can be read; write it as 2024-01-31 14:30, with a zone such as +01:00 if it has one`,
    );
  const parts = texts.map((written, row) => {
    const text = spelledOut(written);
    const day = DAY.exec(text);
    const clock = day && CLOCK.exec(text.slice(day[0].length).replace(/^[T ,_]+/i, ''));
    if (!day || !clock) throw unreadable(row);
    return { day, clock };
  });

  const isYearFirst = (day: RegExpExecArray): boolean => day[1].length === 4;
  const open = parts.findIndex(({ day }) => !isYearFirst(day) && day[2] !== '.' && /\d/.test(day[3]));
  const exceeds12 = (n: number): boolean => parts.some(({ day }) => !isYearFirst(day) && Number(day[n]) > 12);
  if (open >= 0 && exceeds12(1) === exceeds12(3))
    throw mistake(
      open,
      `${quote(texts[open])} could have the day or the month first; write the dates as 2024-01-31`,
    );
  const isMonthFirst = open >= 0 && exceeds12(3);
  // A year of two digits is taken to be last, which would put 24-01-16 a year after 24-01-15.
  const yearly = parts.findIndex(({ day }, row) => {
    const before = parts[row - 1]?.day ?? day;
    const isShort = !isYearFirst(day) && day[4].length <= 2;
    return isShort && day[1] === before[1] && day[3] === before[3] && day[4] !== before[4];
  });
  if (yearly >= 0)
    throw mistake(
      yearly,
      `${quote(texts[yearly])} could have the year first or last; write the dates as 2024-01-31`,
    );

  const zones = parts.map(({ clock: [, , , , , name, sign, hours, minutes = 0] }, row) => {
    const named = name ? ZONES[name.toUpperCase()] : 0;
    if (named === undefined)
      throw mistake(row, `the time zone ${quote(name)} is not known; give it as an offset, such as +01:00`);
    if (!name && !sign) return undefined;
    return 3600 * named + (sign ? Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes)) : 0);
  });
  const odd = zones.findIndex((zone) => (zone === undefined) !== (zones[0] === undefined));
  if (odd >= 0) throw mistake(odd, 'some of the times have a zone and some have none');

  const seconds = parts.map(
    ({ day: [, a, , b, c], clock: [, hour = 0, minute = 0, second = '0', half] }, row) => {
      const middle = /\d/.test(b) ? Number(b) : MONTHS.indexOf(b.toLowerCase()) + 1;
      const [year, month, day] =
        a.length === 4
          ? [Number(a), middle, Number(c)]
          : isMonthFirst
            ? [Number(c), Number(a), middle]
            : [Number(c), middle, Number(a)];
      const midnight = new Date(
        Date.UTC(year < 100 ? year + (year < 69 ? 2000 : 1900) : year, month - 1, day),
      );
      const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
      if (
        midnight.getUTCMonth() !== month - 1 ||
        midnight.getUTCDate() !== day ||
        hours > 24 ||
        Number(minute) > 59
      )
        throw unreadable(row);
      return (
        midnight.getTime() / 1000 +
        3600 * hours +
        60 * Number(minute) +
        Number(second.replace(',', '.')) -
        (zones[row] ?? 0)
      );
    },
  );
  return { seconds, hasZone: zones[0] !== undefined };
}
