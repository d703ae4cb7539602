import type { GpuBackend } from '../../../gpu/backend.js';
import { Pacer } from '../../../model/pacer.js';
import type { Problem } from '../../../model/problem.js';
import type { Checkpoint } from '../../../simulation/checkpoint/reader.js';
import type { Recording } from '../../../simulation/cross-check/recording.js';
import type { SimulationOptions } from '../../../simulation/options.js';
import { createGpuBackend } from '../../../simulation/set-up/gpu.js';
import { Solver } from '../../../simulation/solver.js';
import { GpuField } from '../../field/gpu-field.js';
import { statusOf, type Runner, type RunnerStatus } from './runner.js';
import { SolverCalls } from './solver-calls.js';

export class GpuRunner extends SolverCalls implements Runner {
  static async create(
    problem: Problem,
    options: SimulationOptions,
    checkpoint?: Checkpoint,
  ): Promise<GpuRunner> {
    const solver = await (checkpoint
      ? (await import('../../../simulation/checkpoint/reader.js')).resumeFrom(checkpoint, options, problem)
      : Solver.create(problem, options));
    try {
      return new GpuRunner(problem, solver, await GpuField.create(solver));
    } catch (error) {
      solver.destroy();
      throw error;
    }
  }

  private constructor(
    readonly problem: Problem,
    protected readonly solver: Solver,
    readonly field: GpuField,
  ) {
    super();
  }

  get status(): RunnerStatus {
    return statusOf(this.solver);
  }

  /** The GPU's half of a cross-check. It steps a copy, so the run stays as it is. */
  async recordFromHere(steps: number, signal: AbortSignal): Promise<Recording> {
    const { record } = await import('../../../simulation/cross-check/recording.js');
    const { problem, solver } = this;
    const gpu = solver.engine as GpuBackend;
    const pacer = new Pacer(signal);
    const exact = await solver.exclusively(() => gpu.readExact(pacer));
    const options = { device: gpu.device, kernel: gpu.kernel, precision: gpu.precision, signal };
    const { engine: copy } = await createGpuBackend(problem, options, {
      state: exact,
      clock: gpu.clock,
      retakes: gpu.retakes,
    });
    try {
      return await record(problem, copy, steps, pacer);
    } finally {
      copy.destroy();
    }
  }

  destroy(): void {
    this.field.destroy();
    this.solver.destroy();
  }
}
