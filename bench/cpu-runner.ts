// The CPU's side of the benchmark. It runs in a worker, which keeps a page responsive. It also keeps the
// figure true: once a thread has read a GPU buffer, V8 slows down all of its typed arrays.

import type { Remote } from 'comlink';
import type { SchemeName } from '../src/model/schemes.js';
import { Solver } from '../src/simulation/solver.js';
import { benchProblem } from './tasks.js';

export class CpuRunner {
  private solver?: Solver;

  /** Gives the number of threads that it took. */
  async prepare(scheme: SchemeName, size: number, threads?: number): Promise<number> {
    this.solver = await Solver.create(benchProblem(scheme, size), { backend: 'cpu', threads });
    return this.solver.threads!;
  }

  async run(steps: number): Promise<void> {
    await this.solver!.advanceSteps(steps);
  }
}

export type StartCpuWorker = () => { runner: Remote<CpuRunner>; stop: () => void };
