// How a thread is given native code.

import type { RowFunction } from '../rows.js';
import type { WorkPlan } from './plan.js';

/** A built library, with the programs in the plan's order. It is plain data, for a worker. */
export interface Library {
  readonly key: string;
  /** The first that loads is taken. */
  readonly paths: readonly string[];
}

export interface NativeStatus {
  readonly hasChanged: boolean;
  /** Why it has gone back to WebAssembly: a clause. */
  readonly failure?: string;
}

/** A thread's part, which replaces the functions of its slabs. */
export interface Binding {
  readonly status: NativeStatus;
  beforeStep(): void;
  undo(): void;
}

/** `functions` has a record for each of the plan's own slabs. */
export type Bind = (
  library: Library,
  plan: WorkPlan,
  functions: readonly Record<string, RowFunction>[],
) => Binding;
