import type { Vectors } from '../cpu/vectors.js';
import type { FieldInput } from '../cases/definition.js';
import type { Problem } from '../model/problem.js';
import type { Snapshot } from '../model/state.js';
import type { Diagnostics, ErrorNorms } from './measuring/diagnostics.js';

export interface Progress {
  readonly time: number;
  readonly steps: number;
  /** The share of this call that is done. */
  readonly fraction: number;
}

export interface AdvanceOptions {
  /** Stops between two steps and rejects with the signal's reason. The run can then go on unharmed. */
  signal?: AbortSignal;
  /** Called after each batch of steps. The run waits for a returned promise. */
  onProgress?: (progress: Progress) => void | Promise<void>;
  /** How long a batch should take. It never changes the result. */
  batchSeconds?: number;
}

/** A running problem. Its readers may be called at any time, and wait for the current batch of steps. */
export interface Simulation {
  readonly problem: Problem;
  readonly backend: 'gpu' | 'cpu' | 'reference';
  readonly adapter: string;
  /** `fv1` and `fv2` always take one pass, and say `fused`. */
  readonly kernel: 'two-pass' | 'fused' | 'cpu';
  /** `extended` is the GPU's, and `double` the CPU's. */
  readonly precision: 'single' | 'extended' | 'double';
  /** On the CPU, how many threads share the work. */
  readonly threads?: number;
  /** On the CPU backend in Node, the code that takes the steps now. */
  readonly vectors?: Vectors;
  /** The remarks so far on what may make the result wrong, each with its remedy. */
  readonly notes: readonly string[];
  readonly time: number;
  readonly steps: number;
  /** How often a failed step has been taken again, with a shorter Δt. */
  readonly retakenSteps: number;
  /** Steps on, and lands exactly on `time`. Rejects with an `UnphysicalStateError` if the scheme fails. */
  advanceTo(time: number, options?: AdvanceOptions): Promise<void>;
  advanceSteps(count: number, options?: AdvanceOptions): Promise<void>;
  /**
   * Replaces the fields that it names, given as under [initial]. The others keep their primitive variables, such as
   * the velocity and the pressure, and the clock goes on. After an `InputError` the state is as it was.
   */
  setState(fields: Readonly<Record<string, FieldInput>>): Promise<void>;
  /** A copy of the state, in f64. */
  snapshot(): Promise<Snapshot>;
  /** Integrals and monitors, summed where the state is. */
  diagnostics(): Promise<Diagnostics>;
  /** The error of each conserved field, and of a dye that has an exact solution, or undefined if the problem has no exact solution. */
  errors(): Promise<Record<string, ErrorNorms> | undefined>;
  /** Frees the memory, and the device unless it is the caller's. */
  destroy(): void;
}
