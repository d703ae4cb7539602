// WGSL's values, taken apart into the graph's scalars.

import { CornerfluxError } from '../../model/messages/errors.js';
import type { Ref } from './graph.js';

export type Kind = 'float' | 'integer' | 'bool';

/** An integer is held as a float, which is exact for any index. */
export interface Scalar {
  readonly kind: Kind;
  readonly ref: Ref;
}

export type Vector = readonly Scalar[];
export type Struct = ReadonlyMap<string, Value>;
export type Value = Scalar | Vector | Struct;

/** For WGSL that is valid, but outside the subset. */
export class UnsupportedError extends CornerfluxError {
  constructor(
    readonly construct: string,
    readonly where?: string,
  ) {
    super(`the CPU backend cannot compile ${construct}${where ? `, in the WGSL of ${where}` : ''}`);
  }
}

function isVector(value: Value): value is Vector {
  return Array.isArray(value);
}

export function isStruct(value: Value): value is Struct {
  return value instanceof Map;
}

export function componentsOf(value: Value): Vector {
  return isStruct(value) ? [...value.values()].flatMap(componentsOf) : isVector(value) ? value : [value];
}

/** Applies `work` to the values' scalars side by side. A scalar goes with every part of a vector or struct. */
export function zip(values: readonly Value[], work: (...scalars: Scalar[]) => Scalar): Value {
  const struct = values.find(isStruct);
  if (struct) {
    const member = (name: string): Value =>
      zip(
        values.map((value) => (isStruct(value) ? value.get(name)! : value)),
        work,
      );
    return new Map([...struct.keys()].map((name) => [name, member(name)]));
  }
  const vector = values.find(isVector);
  if (!vector) return work(...(values as Scalar[]));
  return vector.map((_, k) =>
    work(...values.map((value) => (isVector(value) ? value[k] : (value as Scalar)))),
  );
}

/** A member's name, a swizzle, or an index. */
export type Selector = string | number;

const laneOf = (letter: string): number => Math.max('xyzw'.indexOf(letter), 'rgba'.indexOf(letter));

export function partOf(value: Value, selector: Selector): Value {
  if (isStruct(value)) return value.get(String(selector))!;
  const vector = value as Vector;
  if (typeof selector === 'number') return vector[selector];
  return selector.length === 1
    ? vector[laneOf(selector)]
    : [...selector].map((letter) => vector[laneOf(letter)]);
}

/** A copy of `value` in which the part at `path` is changed. */
export function withPart(value: Value, path: readonly Selector[], change: (old: Value) => Value): Value {
  if (path.length === 0) return change(value);
  const [selector, ...rest] = path;
  const part = withPart(partOf(value, selector), rest, change);
  if (isStruct(value)) return new Map(value).set(String(selector), part);
  return (value as Vector).with(typeof selector === 'number' ? selector : laneOf(selector), part as Scalar);
}
