import type { Problem } from '../../../model/problem.js';
import type { Snapshot } from '../../../model/state.js';
import type { RunRecords } from '../../../simulation/checkpoint/format.js';
import type { Diagnostics, ErrorNorms } from '../../../simulation/measuring/diagnostics.js';
import type { Goal, Solver } from '../../../simulation/solver.js';
import type { FieldSource } from '../../field/field-source.js';

export interface RunnerStatus {
  readonly time: number;
  readonly steps: number;
  readonly timeStep: number;
  /** Seconds that any answer from the backend takes. */
  readonly latency: number;
  readonly isPerturbed: boolean;
  readonly changedByHandAt?: number;
  readonly backend: Solver['backend'];
  readonly adapter: string;
  readonly precision: Solver['precision'];
  /** Why `auto` chose it. */
  readonly reason?: string;
  readonly notes: readonly string[];
  /** Once a trial has found the fused kernel much faster. */
  readonly fusedGain?: number;
}

export function statusOf({
  time,
  steps,
  engine,
  unperturbed,
  changedByHandAt,
  precision,
  reason,
  notes,
}: Solver): RunnerStatus {
  return {
    time,
    steps,
    timeStep: engine.timeStep,
    latency: engine.latency,
    isPerturbed: unperturbed !== undefined,
    changedByHandAt,
    backend: engine.kind,
    adapter: engine.adapter,
    precision,
    reason,
    notes,
    fusedGain: engine.tuner?.fusedGain,
  };
}

export function describePrecision({ precision, reason }: RunnerStatus): string {
  return `This run is in ${precision} precision${reason ? `, since ${reason}` : ''}.`;
}

/** One scheme's run, on the GPU or in a worker. Calls must not overlap. */
export interface Runner {
  readonly problem: Problem;
  readonly status: RunnerStatus;
  readonly field: FieldSource;
  batch(goal: Goal, seconds: number): Promise<void>;
  diagnostics(): Promise<Diagnostics>;
  errors(): Promise<Record<string, ErrorNorms> | undefined>;
  snapshot(): Promise<Snapshot>;
  checkpoint(records: RunRecords): Promise<Blob>;
  destroy(): void;
}
