// docs/files.md describes a checkpoint's archive.
// Released checkpoints must open for ever: a change needs a new version, and its part must still restore the older ones.

import type { CaseSource } from '../../cases/built-in.js';
import type { Schedule } from '../schedule.js';

export const FORMAT_VERSION = 6;
export const OLDEST_FORMAT_VERSION = 1;

/** Before this version a checkpoint held the dye itself, and its history had no total of it. */
export const FIRST_WITH_CARRIED_DYE = 5;

/** What a front end keeps about a run, beside its state. */
export interface RunRecords {
  readonly source: CaseSource;
  readonly schedule: Schedule;
  readonly history: number[][];
  /** The time of each frame so far. */
  readonly frameTimes: number[];
}
