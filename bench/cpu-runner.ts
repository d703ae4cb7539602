// The CPU's side of the benchmark. It runs in a worker, which keeps a page responsive. It also keeps the
// figure true: once a thread has read a GPU buffer, V8 slows down all of its typed arrays.

import type { Remote } from 'comlink';
import { CornerfluxError } from '../src/model/messages/errors.js';
import { Solver } from '../src/simulation/solver.js';
import { checkBriefly, type Verdict } from './check.js';
import { benchProblem, type BenchTask } from './tasks.js';

export class CpuRunner {
  private solver?: Solver;

  /** Gives the number of threads that it took, or the message of a refusal, since an error would lose its class on the way. */
  async prepare({
    kernel,
    scheme,
    precision,
    size,
    threads,
  }: BenchTask): Promise<{ threads: number; verdict?: Verdict } | string> {
    try {
      const backend = kernel === 'reference' ? kernel : 'cpu';
      const verdict = backend === 'cpu' ? await checkBriefly(scheme, { backend, precision }) : undefined;
      this.solver = await Solver.create(benchProblem(scheme, size), { backend, precision, threads });
      // Or the code would change between two samples.
      await this.solver.engine.changeOver?.hurry();
      return { threads: this.solver.threads!, verdict };
    } catch (error) {
      if (error instanceof CornerfluxError) return error.message;
      throw error;
    }
  }

  async run(steps: number): Promise<void> {
    await this.solver!.advanceSteps(steps);
  }
}

export type StartCpuWorker = () => { runner: Remote<CpuRunner>; stop: () => void };
