import { lateralLines } from '../../src/model/laterals/lateral.js';
import type { Problem } from '../../src/model/problem.js';
import { MOMENTS } from '../../src/model/sources/user.js';
import { signalCount } from '../statistics/rules.js';

/** The places in the block of numbers that the host sets before a sweep, and that a program reads with `parameter`. */
export const PARAMETER = {
  dt: 0,
  stepFactor: 1,
  /** The share of a field's scale under which it is flushed to zero. */
  faintest: 2,
  /** What a time-dependent boundary follows. */
  sideValue: 3,
  /** For each of the four sides: its mean over the step. */
  discharges: 4,
  /** How many cells of a row a stage works out, where it skips dry land. */
  columns: 8,
  /** 1 while the first two copies of the state have changed places. */
  isSwapped: 9,
  /** Those of a case's own physics, as in ../sources/signals.ts. */
  signals: 10,
} as const;

/** The means of the lateral flows' lines follow the signals. */
export function firstLateralParameter({ userProgram }: Problem): number {
  return PARAMETER.signals + Object.keys(MOMENTS).length * (userProgram?.signals.length ?? 0);
}

/** The place of the statistics' own signals, which come last. */
export function firstOfStatistics(problem: Problem): number {
  return firstLateralParameter(problem) + lateralLines(problem).length;
}

export function parameterCount(problem: Problem): number {
  return firstOfStatistics(problem) + signalCount(problem);
}
