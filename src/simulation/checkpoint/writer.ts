import type { Chunks } from '../../io/numpy/npz.js';
import type { Piece } from '../../io/pieces.js';
import { bandsOf } from '../../model/observing/saved-fields.js';
import type { Problem } from '../../model/problem.js';
import type { Solver } from '../solver.js';
import { ArchiveWriter } from './archive.js';
import type { RunRecords } from './format.js';
import type { SavedSolver } from './part.js';
import { INPUT_PARTS } from './parts/inputs.js';
import { RUN_PARTS } from './parts/run.js';

/** The most that an archive of this problem can hold: a checkpoint with every extra. */
export function largestArchiveBytes(problem: Problem, precision: Solver['precision'] = 'double'): number {
  const numbers = Object.values({ ...INPUT_PARTS, ...RUN_PARTS }).reduce(
    (sum, part) => sum + (part.numbersPerCell?.(problem, precision) ?? 0),
    0,
  );
  return numbers * problem.grid.nx * problem.grid.ny * Float64Array.BYTES_PER_ELEMENT;
}

/** All that the run needs to go on: its case, its inputs, its exact state and its records. It gives the metadata. */
async function saveParts(solver: SavedSolver, records: RunRecords, archive: ArchiveWriter): Promise<object> {
  const metadata = {};
  for (const part of Object.values(INPUT_PARTS)) Object.assign(metadata, part.save(solver.problem, archive));
  for (const part of Object.values(RUN_PARTS))
    Object.assign(metadata, await part.save(solver, archive, records));
  return metadata;
}

/** For a state that nothing else touches meanwhile. */
export async function writeCheckpoint(solver: SavedSolver, records: RunRecords): Promise<Chunks> {
  const archive = new ArchiveWriter(solver.problem.grid);
  return archive.finish(await saveParts(solver, records, archive));
}

/** From a copy of the state, so that the run need not wait for the file. */
export function saveCheckpoint(solver: Solver, records: RunRecords): Promise<Chunks> {
  return solver.exclusively(() => writeCheckpoint(solver, records));
}

/** The same file without that copy. */
export function streamCheckpoint(
  solver: Solver,
  records: RunRecords,
  write: (pieces: AsyncIterable<Piece>) => Promise<void>,
): Promise<void> {
  const archive = new ArchiveWriter(solver.problem.grid, bandsOf(solver.problem.grid));
  return solver.exclusively(async () => write(archive.pieces(await saveParts(solver, records, archive))));
}
