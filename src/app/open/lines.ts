// What a case's text says, without checking it: enough to tell which of its settings an edit has changed.

import type { CaseSource } from '../../cases/built-in.js';
import type { CaseOptions } from '../../cases/definition.js';
import { readDocument } from '../../cases/document.js';
import type { Entry } from '../../cases/entry.js';
import { matchName } from '../../cases/names.js';
import { InputError } from '../../model/messages/errors.js';

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function plain(entry: Entry): unknown {
  if (!(entry.value instanceof Map)) return entry.value;
  return Object.fromEntries([...entry.entries()].map(([key, inner]) => [key.trim(), plain(inner)]));
}

export function valueAt(table: unknown, ...path: string[]): unknown {
  return path.reduce((outer, name) => {
    const key = isTable(outer) ? matchName(name, Object.keys(outer)) : undefined;
    return key && (outer as Record<string, unknown>)[key];
  }, table);
}

export const keysOf = (table: unknown): string[] => (isTable(table) ? Object.keys(table) : []);

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Each word that could be a parameter or a helper. */
export function namesIn(value: unknown): string[] {
  if (typeof value === 'string') return value.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  return typeof value === 'object' ? Object.values(value ?? {}).flatMap(namesIn) : [];
}

export class Lines {
  private readonly document: unknown;

  /** A text that is neither TOML nor JSON says nothing. */
  constructor(
    { text, fileName }: CaseSource,
    private readonly chosen?: CaseOptions['parameters'],
  ) {
    try {
      this.document = plain(readDocument(text, fileName));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  at(...path: string[]): unknown {
    return valueAt(this.document, ...path);
  }

  definitionOf(name: string): string | undefined {
    const value = valueAt(this.chosen, name) ?? this.at('parameters', name) ?? this.at('define', name);
    return typeof value === 'number' || typeof value === 'string' ? String(value) : undefined;
  }

  /** A value, with the definitions of all that it depends on. */
  meaningOf(value: unknown): unknown[] {
    const names = new Set(namesIn(value));
    for (const name of names) for (const used of namesIn(this.definitionOf(name))) names.add(used);
    return [value, ...[...names].map((name) => this.definitionOf(name))];
  }
}
