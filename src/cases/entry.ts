import { DECIMAL_COMMA_ADVICE } from '../io/text.js';
import { InputError, type InputLocation } from '../model/messages/errors.js';
import { quote, unknownName } from '../model/messages/wording.js';
import { matchName } from './names.js';

/** A value of a case, which knows where it was written. A table's value is a map of entries. */
export class Entry {
  constructor(
    readonly value: unknown,
    readonly location: InputLocation,
  ) {}

  /** An entry for a JavaScript value, with plain objects as tables. */
  static from(value: unknown, location: InputLocation): Entry {
    const isTable =
      typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
    if (!isTable) return new Entry(value, location);
    const children = Object.entries(value)
      .filter(([, child]) => child !== undefined)
      .map(([key, child]): [string, Entry] => [key, Entry.from(child, childLocation(location, key))]);
    return new Entry(new Map(children), location);
  }

  mistake(reason: string): InputError {
    return new InputError(reason, this.location);
  }

  /** Runs `read`, and puts this entry's place on any mistake that has none. The mistake keeps its class. */
  blame<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      const isUnplaced =
        error instanceof InputError && error.location.file === undefined && !error.location.key;
      throw isUnplaced ? new (error.constructor as typeof InputError)(error.reason, this.location) : error;
    }
  }

  /** A table whose keys are the user's own. */
  entries(): Map<string, Entry> {
    if (!(this.value instanceof Map)) throw this.expected('a table');
    return this.value as Map<string, Entry>;
  }

  /** A table whose keys must be among `keys`, in any letter case. */
  table<const Key extends string>(keys: readonly Key[]): Partial<Record<Key, Entry>> {
    const table: Partial<Record<Key, Entry>> = {};
    for (const [written, entry] of this.entries()) {
      const key = matchName(written.trim(), keys);
      if (!key) throw entry.mistake(unknownName('key', written, keys));
      if (table[key]) throw entry.mistake(`${key} is given twice`);
      table[key] = entry;
    }
    return table;
  }

  text(): string {
    if (typeof this.value !== 'string') throw this.expected('text in quotes');
    return this.value;
  }

  choice<const Choice extends string>(what: string, choices: readonly Choice[]): Choice {
    const choice = matchName(this.text().trim(), choices);
    if (!choice) throw this.mistake(unknownName(what, this.text(), choices));
    return choice;
  }

  flag(): boolean {
    if (typeof this.value !== 'boolean') throw this.expected('true or false');
    return this.value;
  }

  formula(): string | number {
    if (typeof this.value === 'number' || typeof this.value === 'string') return this.value;
    throw this.expected('a number, or an expression in quotes');
  }

  list(): Entry[] {
    if (!Array.isArray(this.value)) throw this.expected('a list in brackets');
    return this.value.map((item) => new Entry(item, this.location));
  }

  pair(): [Entry, Entry] {
    const { value } = this;
    if (!Array.isArray(value)) throw this.expected('two numbers in brackets');
    if (value.length !== 2) {
      throw this.mistake(
        `expected two numbers, found ${value.length}${value.length > 2 ? `; ${DECIMAL_COMMA_ADVICE}` : ''}`,
      );
    }
    return [new Entry(value[0], this.location), new Entry(value[1], this.location)];
  }

  private expected(wanted: string): InputError {
    return this.mistake(`expected ${wanted}, found ${describe(this.value)}`);
  }
}

export function childLocation(parent: InputLocation, key: string, line?: number): InputLocation {
  return { file: parent.file, line, key: parent.key ? `${parent.key}.${key}` : key };
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (value instanceof Map) return 'a table';
  if (value instanceof Date) return 'a date';
  if (typeof value === 'function') return 'a function';
  return value === null || value === undefined ? 'nothing' : 'a list';
}
