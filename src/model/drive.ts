import type { InputLocation } from './messages/errors.js';

/** Values at rising times, joined by straight lines. */
export interface Series {
  readonly times: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** What a time-dependent boundary or a lateral flow follows. */
export interface Drive {
  readonly value: ((time: number) => number) | Series;
  /** For a formula: bounds on it between two times, which may be too wide. */
  readonly bounds?: (from: number, to: number) => readonly [low: number, high: number];
  readonly location: InputLocation;
}
