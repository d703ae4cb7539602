import type { CaseOptions } from '../../cases/definition.js';
import { resolveSource } from '../../cases/load.js';
import { findViolation } from '../../model/messages/faults.js';
import type { Problem } from '../../model/problem.js';
import type { RowVisitor } from '../../model/state.js';
import type { BackendOptions } from '../set-up/start.js';
import { Solver } from '../solver.js';
import { ArchiveReader, damaged } from './archive.js';
import type { InputPart, RunPart } from './part.js';
import { CASE_SOURCE, INPUT_PARTS } from './parts/inputs.js';
import { RUN_PARTS } from './parts/run.js';

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type Restored = AllOf<ReturnType<(typeof RUN_PARTS)[keyof typeof RUN_PARTS]['restore']>>;

/** All that its parts restore. */
export interface Checkpoint extends Restored {
  readonly file: string;
  /** With `records.source`, gives the problem again. */
  readonly options: CaseOptions;
  readonly problem: Problem;
}

export function readCheckpoint(bytes: Uint8Array, file: string): Checkpoint {
  const archive = new ArchiveReader(bytes, file);
  const options: CaseOptions = {};
  for (const part of Object.values<InputPart>(INPUT_PARTS))
    Object.assign(options, part.restore(archive.metadata(part.metadata), archive));
  const problem = resolveSource(archive.metadata({ case: CASE_SOURCE }).case, options);
  const checkpoint = { file, options, problem };
  for (const part of Object.values<RunPart>(RUN_PARTS))
    Object.assign(checkpoint, part.restore(archive.metadata(part.metadata), archive, problem));
  return checkpoint as Checkpoint;
}

/** Goes on from a checkpoint, on any backend. `problem` may differ from its own in the end time. */
export function resumeFrom(
  checkpoint: Checkpoint,
  options: BackendOptions,
  problem = checkpoint.problem,
): Promise<Solver> {
  const checkRow: RowVisitor = (j, row) => {
    const violation = findViolation(problem, row);
    if (violation) throw damaged(checkpoint.file, `${violation.field} is ${violation.value} in row ${j}`);
  };
  const kernel = options.kernel ?? checkpoint.kernel;
  return Solver.create(problem, { ...options, kernel }, { ...checkpoint, checkRow });
}
