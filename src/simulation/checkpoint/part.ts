// A checkpoint is a list of named parts. Each has its own arrays, and its own keys of the metadata.

import type * as z from 'zod/mini';
import type { CaseOptions } from '../../cases/definition.js';
import type { Problem } from '../../model/problem.js';
import type { Totals } from '../../model/state.js';
import type { Backend } from '../backend.js';
import type { Solver } from '../solver.js';
import type { ArchiveReader, ArchiveWriter } from './archive.js';
import type { RunRecords } from './format.js';

type Schemas = z.core.$ZodShape;
type Metadata<Keys extends Schemas> = z.output<z.ZodMiniObject<Keys>>;

interface Part<Keys extends Schemas> {
  readonly metadata: Keys;
  /** The most f64 that it stores for each cell, if any. */
  numbersPerCell?(problem: Problem, precision: Solver['precision']): number;
}

/** What, with the case's text, gives the problem again. */
export interface InputPart<Keys extends Schemas = Schemas> extends Part<Keys> {
  /** What `restore` would give, for a worker, which needs no archive. */
  options(problem: Problem): CaseOptions;
  save(problem: Problem, archive: ArchiveWriter): Metadata<Keys>;
  restore(saved: Metadata<Keys>, archive: ArchiveReader): CaseOptions;
}

/** What the parts read of a `Solver`. */
export interface SavedSolver extends Pick<Solver, 'problem' | 'ledger' | 'unperturbed' | 'changedByHandAt'> {
  readonly engine: Pick<Backend, 'clock' | 'retakes' | 'dyeRange' | 'bed' | 'kernel' | 'readExact'> & {
    totals(): Promise<Pick<Totals, 'crossed'>>;
  };
}

/** What a run has come to. All that `restore` gives becomes a member of the `Checkpoint`, and so of its `Restart`. */
export interface RunPart<Keys extends Schemas = Schemas, Restored = object> extends Part<Keys> {
  save(
    solver: SavedSolver,
    archive: ArchiveWriter,
    records: RunRecords,
  ): Metadata<Keys> | Promise<Metadata<Keys>>;
  restore(saved: Metadata<Keys>, archive: ArchiveReader, problem: Problem): Restored;
}

// These two only infer a part's types from its `metadata`.

export function inputPart<Keys extends Schemas>(part: InputPart<Keys>): InputPart<Keys> {
  return part;
}

export function runPart<Keys extends Schemas, Restored>(
  part: RunPart<Keys, Restored>,
): RunPart<Keys, Restored> {
  return part;
}
