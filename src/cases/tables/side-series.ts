// Reads the series that a case's sides name, and puts those with dates on one clock.

import { readSeries, type ReadSeries } from '../../io/series.js';
import { formatNumber } from '../../model/messages/wording.js';
import type { Series } from '../../model/problem.js';
import type { BoundaryKind } from '../../model/boundaries/kinds.js';
import { openFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { readNumber } from './parameters.js';

type Keys = { file: Entry } & Partial<Record<'column' | 'time_column' | 'scale' | 'time_scale', Entry>>;

function readColumn(entry: Entry): string | number {
  if (typeof entry.value !== 'number') return entry.text();
  if (Number.isInteger(entry.value) && entry.value >= 1) return entry.value;
  throw entry.mistake("must be a column's heading, or its number counted from 1");
}

/** Checks a series that comes as an option, as `readSeries` checks one from a file. */
export function givenSeries(entry: Entry): Series {
  const table = entry.table(['times', 'values']);
  const [times, values] = [table.times?.value, table.values?.value].map((list) =>
    Array.isArray(list) || ArrayBuffer.isView(list) ? Array.from(list as ArrayLike<number>) : [],
  );
  if (times.length === 0 || times.length !== values.length)
    throw entry.mistake('a series needs times and values: two lists of numbers, of the same length');
  const wrong = times.findIndex(
    (time, n) => !Number.isFinite(time) || !Number.isFinite(values[n]) || time <= times[n - 1],
  );
  if (wrong >= 0)
    throw entry.mistake(
      `the numbers must be finite and the times must rise, but item ${wrong} is ${values[wrong]} at t = ${times[wrong]}`,
    );
  return { times, values };
}

export class SideSeries {
  private readonly notes = new Set<string>();
  private readonly dated: { file: Entry; times: number[]; start: NonNullable<ReadSeries['start']> }[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly readFile: CaseOptions['readFile'],
  ) {}

  /** A `stored` series stands in for the file. The times are final only after `finish`. */
  read(kind: BoundaryKind, { file, column, time_column, scale, time_scale }: Keys, stored?: Series): Series {
    const [factor, timeScale] = [scale, time_scale].map((entry) => entry && readNumber(entry, this.scope));
    if (timeScale !== undefined && !(timeScale > 0)) throw time_scale!.mistake('must be positive');
    if (stored) return stored;
    const { series, notes, start } = readSeries(openFile(file, this.readFile), file.text(), {
      quantity: kind === 'discharge' ? kind : 'level',
      column: column && readColumn(column),
      timeColumn: time_column && readColumn(time_column),
      scale: factor,
      timeScale,
    });
    for (const note of notes) this.notes.add(note);
    if (!start) return series;
    const times = Array.from(series.times);
    this.dated.push({ file, times, start });
    return { times, values: series.values };
  }

  /** The run starts at the earliest date. It gives the notes. */
  finish(): string[] {
    const [first] = this.dated.toSorted((a, b) => a.start.seconds - b.start.seconds);
    for (const { file, times, start } of this.dated) {
      if (start.hasZone !== first.start.hasZone)
        throw file.mistake(
          `of this series and ${first.file.text()}, only one gives a time zone, so they cannot be put on one clock`,
        );
      const delay = start.seconds - first.start.seconds;
      times.forEach((time, n) => (times[n] = time + delay));
      const late =
        delay > 0
          ? `; this series starts at t = ${formatNumber(delay, 10)}, and until then the boundary keeps its first value`
          : '';
      this.notes.add(`${file.text()}: its dates count in seconds, with t = 0 at ${first.start.text}${late}`);
    }
    return [...this.notes];
  }
}
