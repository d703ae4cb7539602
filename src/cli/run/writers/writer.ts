// What every output format offers to a run.

import type { BandedFields } from '../../../model/observing/saved-fields.js';
import type { Problem } from '../../../model/problem.js';
import type { Snapshot } from '../../../model/state.js';
import type { RunRecords } from '../../../simulation/checkpoint/format.js';

export interface Output {
  readonly folder: string;
  readonly problem: Problem;
  /** They grow as the run goes on. */
  readonly records: RunRecords;
}

/** A state to be saved. */
export interface Frame extends BandedFields {
  /** Its numbered name, `final`, or both. */
  readonly names: readonly string[];
  readonly isPerturbed: boolean;
  /** A copy of the whole state, for pictures. */
  snapshot(): Promise<Snapshot>;
}

export interface Writer {
  /** Drops what was written after the records ended. If the run `goesOn`, that includes the final state. */
  cutBack(goesOn: boolean): void | Promise<void>;
  /** Adds the frame, if there is one, and the rows of the history that it lacks. */
  append(frame?: Frame): void | Promise<void>;
}

export interface FileKind {
  /** The names of its files. */
  readonly names: RegExp;
  /** It changes nothing on the disk, and may refuse the files that are there. */
  open(output: Output): Writer | Promise<Writer>;
}

export const FINAL = 'final';

export function frameName(index: number): string {
  return `frame_${String(index).padStart(5, '0')}`;
}
