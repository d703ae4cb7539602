import type { CaseSource } from '../../../cases/built-in.js';
import type { ShownValues } from '../../../io/pictures/picture.js';
import type { PrecisionChoice } from '../../../model/precision/precision.js';
import type { Problem } from '../../../model/problem.js';
import type { Snapshot } from '../../../model/state.js';
import type { RunRecords } from '../../../simulation/checkpoint/format.js';
import type { Diagnostics, ErrorNorms } from '../../../simulation/measuring/diagnostics.js';
import type { Goal } from '../../../simulation/solver.js';
import { HostField } from '../../field/host-field.js';
import type { ViewField } from '../../field/view-fields.js';
import { AssistantWorker, lastingAssistant, type Assistance } from './assistant.js';
import type { Runner, RunnerStatus } from './runner.js';

/** The CPU backend, for a page without WebGPU, and for drawing without a hardware GPU. */
export class WorkerRunner implements Runner {
  readonly field: HostField;

  /** With a `place`, it runs in the lasting worker of that number. */
  static async create(
    source: CaseSource,
    problem: Problem,
    precision?: PrecisionChoice,
    checkpoint?: Blob,
    place?: number,
  ): Promise<WorkerRunner> {
    const worker = place === undefined ? new AssistantWorker() : await lastingAssistant(place);
    try {
      // It loads while the worker does.
      const { portable } = await import('../portable.js');
      await worker.ask((assistant) => assistant.start(portable(source, problem), precision, checkpoint));
      return new WorkerRunner(problem, worker, await worker.ask((assistant) => assistant.status()));
    } catch (error) {
      worker.stop();
      throw error;
    }
  }

  private constructor(
    readonly problem: Problem,
    private readonly worker: Assistance,
    public status: RunnerStatus,
  ) {
    this.field = new HostField(problem.grid, this);
  }

  get steps(): number {
    return this.status.steps;
  }

  async batch(goal: Goal, seconds: number): Promise<void> {
    try {
      await this.worker.ask((assistant) => assistant.batch(goal, seconds));
    } finally {
      this.status = await this.worker.ask((assistant) => assistant.status());
    }
  }

  fieldValues(field: ViewField): Promise<ShownValues> {
    return this.worker.ask((assistant) => assistant.fieldValues(field));
  }

  diagnostics(): Promise<Diagnostics> {
    return this.worker.ask((assistant) => assistant.diagnostics());
  }

  errors(): Promise<Record<string, ErrorNorms> | undefined> {
    return this.worker.ask((assistant) => assistant.errors());
  }

  snapshot(): Promise<Snapshot> {
    return this.worker.ask((assistant) => assistant.snapshot());
  }

  checkpoint(records: RunRecords): Promise<Blob> {
    return this.worker.ask((assistant) => assistant.checkpoint(records));
  }

  destroy(): void {
    this.worker.stop();
  }
}
