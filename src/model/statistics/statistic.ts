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
 * The numbers of a cell. Only a sum over time has the last two: what the rounding of its value has left out, and the latest
 * sample. `first` counts from its start, and is `NOT_YET` until then. A value is NaN for good once a sample was not finite.
 */
export const HELD = { value: 0, remainder: 1, last: 2 } as const;
export const NOT_YET = -1;

export const isSum = ({ kind }: Statistic): boolean => kind === 'mean' || kind === 'duration';

/** Its samples are 1 or 0. A condition that is not defined does not hold. */
export const takesCondition = ({ kind }: Statistic): boolean => kind === 'first' || kind === 'duration';

export const heldNumbers = (statistic: Statistic): number => (isSum(statistic) ? 3 : 1);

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
