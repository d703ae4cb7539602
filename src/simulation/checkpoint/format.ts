// docs/files.md describes a checkpoint's archive.
// Released checkpoints must open for ever: a change needs a new version and a migration.

import type { CaseSource } from '../../cases/built-in.js';
import type { Schedule } from '../schedule.js';

export const FORMAT_VERSION = 5;
export const OLDEST_FORMAT_VERSION = 1;

/** Before this version a checkpoint held the dye itself, and its history had no total of it. */
export const FIRST_WITH_CARRIED_DYE = 5;

/** Each layer's array. In f32 its name starts with `device_`. */
export const LAYER_ARRAYS = { dye: 'carried_dye', h_max: 'h_max' } as const;

/** What a front end keeps about a run, beside its state. */
export interface RunRecords {
  readonly source: CaseSource;
  readonly schedule: Schedule;
  readonly history: number[][];
  /** The time of each frame so far. */
  readonly frameTimes: number[];
}
