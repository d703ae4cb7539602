import type { PictureStyle } from '../io/pictures/picture.js';

export const FORMATS = ['npz', 'nc', 'tif', 'vti', 'png', 'figure'] as const;
export type Format = (typeof FORMATS)[number];

export const isPicture = (format: Format): boolean => format === 'png' || format === 'figure';

/** When a run saves a frame, and as what. */
export interface Schedule {
  /** Frames at 0 and every multiple of this. */
  readonly every?: number;
  readonly at: readonly number[];
  readonly formats: readonly Format[];
  /** What nc, tif and vti hold, in place of their usual fields. */
  readonly fields?: readonly string[];
  readonly style?: PictureStyle;
  /** More rows of the history, at every multiple of this. */
  readonly historyEvery?: number;
  /** The run ends after this many steps, in place of its end time. */
  readonly stepLimit?: number;
}

export const DEFAULT_SCHEDULE: Schedule = { at: [], formats: ['npz', 'png'] };

/** Without its last two digits, 3 × 0.1 is the 0.3 that the user meant. */
function multiple(count: number, interval: number): number {
  return Number((count * interval).toPrecision(15));
}

const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-13 * Math.abs(a);

/** The first output time after `time`, or Infinity. One within round-off of `endTime` is `endTime`. */
export function nextOutputTime(
  { every, at }: Pick<Schedule, 'every' | 'at'>,
  time: number,
  endTime: number,
): number {
  const counts =
    every === undefined ? [] : [0, 1, 2].map((ahead) => multiple(Math.floor(time / every) + ahead, every));
  const later = [...at, ...counts].map((t) => (isSame(t, endTime) ? endTime : t)).filter((t) => t > time);
  return later.reduce((first, t) => Math.min(first, t), Infinity);
}

/** The same for a row of the history. One within round-off of a frame, the last or the next, is that frame's. */
export function nextRowTime(schedule: Schedule, time: number, endTime: number): number {
  const frame = nextOutputTime(schedule, time, endTime);
  const row = nextOutputTime({ every: schedule.historyEvery, at: [] }, time * (1 + 1e-13), endTime);
  return isSame(frame, row) && frame < Infinity ? frame : Math.min(frame, row);
}

export function hasInitialFrame({ every, at }: Schedule): boolean {
  return every !== undefined || at.includes(0);
}
