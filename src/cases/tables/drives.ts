// Reads the values that a case follows in time: formulas, functions and series. Series with dates go on one clock.

import { readSeries, type ReadSeries } from '../../io/series.js';
import type { Quantity } from '../../io/tables/series-columns.js';
import type { Drive, Series } from '../../model/drive.js';
import { rowEvaluator } from '../../model/expressions/evaluate.js';
import { Graph, type Id } from '../../model/expressions/graph.js';
import { intervalEvaluator } from '../../model/expressions/intervals.js';
import { Lowering } from '../../model/expressions/lowering.js';
import type { InputLocation } from '../../model/messages/errors.js';
import { formatNumber } from '../../model/messages/wording.js';
import { openFile } from '../data-files.js';
import type { CaseOptions } from '../definition.js';
import { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { readNumber } from './values.js';

export const SERIES_KEYS = ['file', 'column', 'time_column', 'scale', 'time_scale'] as const;

type Keys = Partial<Record<(typeof SERIES_KEYS)[number] | 'value', Entry>>;

/** A node that varies with the time alone. `value` is the same, where it can be had more quickly. */
export function driveOf(
  { nodes }: Graph,
  root: Id,
  location: InputLocation,
  value?: (time: number) => number,
): Drive {
  const [boundsIn, evaluate] = [intervalEvaluator(nodes, root), rowEvaluator(nodes, [root], 1)];
  return {
    value: value ?? ((t) => evaluate({ t })[0][0]),
    bounds: (from, to) => boundsIn({ t: [from, to] }),
    location,
  };
}

/** A formula of t, or a function. */
export function readOfTime(entry: Entry, scope: Scope): Drive {
  if (typeof entry.value === 'function')
    return { value: entry.value as (time: number) => number, location: entry.location };
  const [term, graph] = [entry.blame(() => scope.term(entry.formula(), ['t'])), new Graph()];
  return driveOf(graph, new Lowering(graph, []).lower(term), entry.location, (time) => {
    scope.moveTo(0, 0, 0, time);
    return term.evaluate();
  });
}

/** `name` is what the table calls its value. */
export function checkDriveKeys(table: Entry, { value, file, ...keys }: Keys, name = 'value'): void {
  const idle = file ? undefined : (keys.column ?? keys.time_column ?? keys.scale ?? keys.time_scale);
  if (idle) throw idle.mistake('this key is for a series from a file');
  if (value && file) throw table.mistake(`give either ${name} or file`);
}

function readColumn(entry: Entry): string | number {
  if (typeof entry.value !== 'number') return entry.text();
  if (Number.isInteger(entry.value) && entry.value >= 1) return entry.value;
  throw entry.mistake("must be a column's heading, or its number counted from 1");
}

/** Checks a series that comes as an option, as `readSeries` checks one from a file. */
function givenSeries(entry: Entry): Series {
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

export class DriveReader {
  /** The series among the options that nothing has asked for yet. */
  private readonly unused: Map<string, Entry>;
  private readonly notes = new Set<string>();
  private readonly dated: { file: Entry; times: number[]; start: NonNullable<ReadSeries['start']> }[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly options: Pick<CaseOptions, 'readFile' | 'series'>,
  ) {
    this.unused = new Map(Entry.from(options.series ?? {}, { key: 'series' }).entries());
  }

  /** The series that the options give under `key`, if nothing has read it. */
  optionFor(key: string): Entry | undefined {
    return this.unused.get(key);
  }

  /** That series stands in for the value or the file. Without any of them it is 0. The times are final only after `finish`. */
  read(key: string, quantity: Quantity, table: Entry, keys: Keys): Drive {
    const { value, file } = keys;
    const [{ location }, option] = [value ?? file ?? table, this.optionFor(key)];
    const stored = option && givenSeries(option);
    this.unused.delete(key);
    if (file) return { value: this.readFile(quantity, { ...keys, file }, stored), location };
    const written = value ? readOfTime(value, this.scope) : { value: () => 0, location };
    return stored ? { value: stored, location } : written;
  }

  private readFile(
    quantity: Quantity,
    { file, column, time_column, scale, time_scale }: Keys & { file: Entry },
    stored?: Series,
  ): Series {
    const [factor, timeScale] = [scale, time_scale].map((entry) => entry && readNumber(entry, this.scope));
    if (timeScale !== undefined && !(timeScale > 0)) throw time_scale!.mistake('must be positive');
    if (stored) return stored;
    const { series, notes, start } = readSeries(openFile(file, this.options.readFile), file.text(), {
      quantity,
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
    for (const [key, option] of this.unused)
      throw option.mistake(`the case has no ${key} that could follow a series`);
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
          ? `; this series starts at t = ${formatNumber(delay, 10)}, and until then it keeps its first value`
          : '';
      this.notes.add(`${file.text()}: its dates count in seconds, with t = 0 at ${first.start.text}${late}`);
    }
    return [...this.notes];
  }
}
