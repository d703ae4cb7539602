// Where the CPU backend meets a host that can run its programs as native code. src/node/native is Node's.

import type { Recipe } from './compiler/compile.js';
import type { Executable } from './rows.js';
import type { CpuBatch, CpuResult } from './slabs/stepper.js';
import type { Crew } from './slabs/threads.js';
import type { Vectors } from './vectors.js';

/** The calling thread's part. */
export interface ChangeOver {
  readonly vectors: Vectors;
  /** The WebAssembly that an earlier run has left with its build. */
  readonly kept?: Executable;
  /** In place of the crew's own. */
  take(batch: CpuBatch): Promise<CpuResult[]>;
  /** Starts a build, if a run with so many steps to go is worth one. */
  consider(stepsLeft: number): void;
  /** Builds in any case, and waits until the next batch can change over, or none will. */
  hurry(): Promise<void>;
}

export interface NativeHost {
  readonly changeOver: (recipe: Recipe, crew: Crew, isWanted: boolean) => Promise<ChangeOver>;
}
