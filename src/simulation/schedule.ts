export const FORMATS = ['npz', 'vti', 'png'] as const;
export type Format = (typeof FORMATS)[number];

/** When a run saves a frame, and as what. */
export interface Schedule {
  /** Frames at 0 and every multiple of this. */
  readonly every?: number;
  readonly at: readonly number[];
  readonly formats: readonly Format[];
  /** The run ends after this many steps, in place of its end time. */
  readonly stepLimit?: number;
}

export const DEFAULT_SCHEDULE: Schedule = { at: [], formats: ['npz', 'png'] };

/** Without its last two digits, 3 × 0.1 is the 0.3 that the user meant. */
function multiple(count: number, interval: number): number {
  return Number((count * interval).toPrecision(15));
}

/** The first output time after `time`, or Infinity. One within round-off of `endTime` is `endTime`. */
export function nextOutputTime({ every, at }: Schedule, time: number, endTime: number): number {
  const counts =
    every === undefined ? [] : [0, 1, 2].map((ahead) => multiple(Math.floor(time / every) + ahead, every));
  const isSame = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-13 * Math.abs(a);
  const later = [...at, ...counts].map((t) => (isSame(t, endTime) ? endTime : t)).filter((t) => t > time);
  return later.reduce((first, t) => Math.min(first, t), Infinity);
}

export function hasInitialFrame({ every, at }: Schedule): boolean {
  return every !== undefined || at.includes(0);
}
