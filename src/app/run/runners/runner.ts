import type { Problem } from '../../../model/problem.js';
import type { Solver } from '../../../simulation/solver.js';
import type { FieldSource } from '../../field/field-source.js';
import type { SolverCalls } from './solver-calls.js';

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

export function statusOf(solver: Solver): RunnerStatus {
  const { time, steps, engine, unperturbed, changedByHandAt, precision, reason, notes } = solver;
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
export interface Runner extends Pick<SolverCalls, keyof SolverCalls> {
  readonly problem: Problem;
  readonly status: RunnerStatus;
  readonly field: FieldSource;
  destroy(): void;
}
