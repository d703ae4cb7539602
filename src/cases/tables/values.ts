// The numbers and expressions that any table may hold.

import type { UserFormula } from '../../model/sources/user.js';
import type { Entry } from '../entry.js';
import type { Variable } from '../expression/compile.js';
import type { Scope } from '../expression/scope.js';

export function readNumber(entry: Entry, scope: Scope, above = -Infinity, reader?: string): number {
  const value = entry.blame(() => scope.number(entry.formula(), reader));
  if (!Number.isFinite(value)) throw entry.mistake(`must be a finite number, not ${value}`);
  if (value <= above) throw entry.mistake(`must be greater than ${above}, not ${value}`);
  return value;
}

export function readNonNegative(entry: Entry, scope: Scope): number {
  const value = readNumber(entry, scope);
  if (value < 0) throw entry.mistake(`must not be negative, but is ${value}`);
  return value;
}

export function readPair(entry: Entry, scope: Scope): [number, number] {
  const [first, second] = entry.pair().map((part) => readNumber(part, scope));
  return [first, second];
}

export function readRange(entry: Entry, scope: Scope): [number, number] {
  const [low, high] = readPair(entry, scope);
  if (low >= high) throw entry.mistake(`the lower bound ${low} must be below the upper bound ${high}`);
  return [low, high];
}

export function readFormula(entry: Entry, scope: Scope, allowed?: readonly Variable[]): UserFormula {
  const text = String(entry.formula());
  const term = entry.blame(() => scope.term(entry.formula(), allowed));
  return {
    term,
    text,
    location: entry.location,
    fields: [],
    values: new Float64Array(),
    moveTo: scope.moveTo,
  };
}
