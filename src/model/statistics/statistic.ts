// What a case's [statistic] asks for. Each statistic is a layer of its own name.

import type { GraphNode, Id } from '../expressions/graph.js';

export const STATISTIC_KINDS = ['greatest', 'least', 'mean', 'first', 'duration'] as const;

export interface Statistic {
  readonly name: string;
  readonly kind: (typeof STATISTIC_KINDS)[number];
  /** The time from which it counts. */
  readonly start: number;
}

/** The one that coasts and rivers have without asking. It is held as the state holds a depth, and so loses no digit of it. */
export const GREATEST_DEPTH: Statistic = { name: 'h_max', kind: 'greatest', start: 0 };

/** The user's expressions, lowered for the fast backends. It is plain data, and apart from the flow's own program. */
export interface StatisticProgram {
  readonly nodes: readonly GraphNode[];
  /** By the statistics' names. */
  readonly roots: ReadonlyMap<string, Id>;
  readonly maps: readonly Id[];
  readonly signals: readonly Id[];
}

/**
 * The numbers of a cell: the value, the latest sample, and what the rounding of a sum has left out. `first` counts from
 * its start, and is `NOT_YET` until it has a value. A value is NaN for good once a sample was not finite.
 */
export const HELD = { value: 0, last: 1, remainder: 2 } as const;
export const NOT_YET = -1;

/** How many of those each kind needs. */
const NUMBERS = { greatest: 1, least: 1, first: 2, mean: 3, duration: 3 };
export const heldNumbers = ({ kind }: Statistic): number => NUMBERS[kind];
export const holds = (statistic: Statistic, number: keyof typeof HELD): boolean =>
  HELD[number] < heldNumbers(statistic);

/** Its samples are margins, which are positive where the condition holds. One that is not defined counts as `UNMET`. */
export const takesCondition = ({ kind }: Statistic): boolean => kind === 'first' || kind === 'duration';
export const UNMET = -1;

/** How a step lies to a statistic's start. */
export interface Timing {
  /** The share of the step that is before the start. */
  readonly early: number;
  /** The length of the rest. */
  readonly span: number;
  /** From the start to the step's end. */
  readonly elapsed: number;
  /** span/elapsed, and 1 if nothing has been gathered before. */
  readonly weight: number;
}

/** In the order in which a backend stores them. */
export const TIMING_PARTS = ['early', 'span', 'elapsed', 'weight'] as const;

export function timingOf({ start }: Statistic, from: number, to: number): Timing {
  const [span, elapsed] = [Math.max(to - Math.max(from, start), 0), Math.max(to - start, 0)];
  return {
    early: from >= start ? 0 : to <= start ? 1 : (start - from) / (to - from),
    span,
    elapsed,
    weight: from <= start ? 1 : span / elapsed,
  };
}
