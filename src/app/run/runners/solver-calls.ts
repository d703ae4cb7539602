import type { Snapshot } from '../../../model/state.js';
import type { RunRecords } from '../../../simulation/checkpoint/format.js';
import type * as Writer from '../../../simulation/checkpoint/writer.js';
import type { Diagnostics, ErrorNorms } from '../../../simulation/measuring/diagnostics.js';
import type { Goal, Solver } from '../../../simulation/solver.js';
import { chunksToBlob } from '../storage/blobs.js';

/** What a runner asks of its solver, be that on the page's thread or in the worker. */
export abstract class SolverCalls {
  protected abstract readonly solver: Solver;
  private writer?: Promise<typeof Writer>;

  /** The first frame need not wait for it. It comes with the first steps, so that a run can be saved offline. */
  private loadWriter(): Promise<typeof Writer> {
    return (this.writer ??= import('../../../simulation/checkpoint/writer.js'));
  }

  batch(goal: Goal, seconds: number): Promise<void> {
    this.loadWriter().catch(() => undefined);
    return this.solver.batch(goal, seconds);
  }

  diagnostics(): Promise<Diagnostics> {
    return this.solver.diagnostics();
  }

  errors(): Promise<Record<string, ErrorNorms> | undefined> {
    return this.solver.errors();
  }

  snapshot(): Promise<Snapshot> {
    return this.solver.snapshot();
  }

  async checkpoint(records: RunRecords): Promise<Blob> {
    const { saveCheckpoint } = await this.loadWriter();
    return chunksToBlob(await saveCheckpoint(this.solver, records));
  }
}
