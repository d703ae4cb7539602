// Sets up what a task measures.

import { copyKernel } from '../shaders/copy.js';
import { VECTORS_PER_CORNER } from '../shaders/schemes/two-pass.js';
import { cpuMemoryBytes } from '../src/cpu/backend.js';
import type { GpuBackend } from '../src/gpu/backend.js';
import { BufferPool } from '../src/gpu/device/buffers.js';
import { compile, submit } from '../src/gpu/device/pipeline.js';
import {
  cellBytes,
  largestBinding,
  planLayout,
  VECTOR_BYTES,
  type KernelName,
} from '../src/gpu/state/layout.js';
import { chooseTuning, type Tuning } from '../src/gpu/tuning/tuning.js';
import { CornerfluxError } from '../src/model/messages/errors.js';
import { formatNumber } from '../src/model/messages/wording.js';
import { checkHostMemory } from '../src/simulation/backend.js';
import { crossCheckAt } from '../src/simulation/cross-check/cross-check.js';
import { Solver } from '../src/simulation/solver.js';
import type { StartCpuWorker } from './cpu-runner.js';
import { timePasses } from './passes.js';
import { benchProblem, type BenchTask } from './tasks.js';
import type { Workload } from './timing.js';

/** The ceiling gets the better of these, so that no kernel looks good against a slow one. */
const COPY_WORKGROUP_SIZES = [64, 256];
const COPIES_PER_SUBMIT = 16;
const CHECK = { cells: [67, 45] as [number, number], steps: 10 };

export interface BenchContext {
  readonly device: GPUDevice;
  readonly startCpuWorker: StartCpuWorker;
  readonly signal?: AbortSignal;
}

export interface Subject {
  /** Ways to do the same work. The fastest counts. */
  readonly workloads: readonly Workload[];
  readonly latency?: number;
  readonly tuning?: Tuning;
  readonly threads?: number;
  readonly maxScaledUlp?: number;
  passes?(secondsPerStep: number): Promise<Record<string, number> | undefined>;
  destroy(): void;
}

/** A kernel that disagrees with the reference: its speed would mean nothing. */
export class WrongKernelError extends CornerfluxError {}

export function memoryBytesOf({ kernel, scheme, precision, size }: BenchTask): number {
  if (kernel === 'copy') return 2 * size * size * VECTOR_BYTES;
  const problem = benchProblem(scheme, size);
  return kernel === 'cpu'
    ? cpuMemoryBytes(problem)
    : planLayout(problem, kernel, undefined, precision).totalBytes;
}

/** The least memory traffic of one cell update. */
export function bytesPerUpdate({ kernel, scheme, precision, size }: BenchTask): number {
  // Every other stage of Heun's method also reads the state that the step began with.
  const states = kernel !== 'copy' && benchProblem(scheme, size).integrator === 'rk2' ? 2.5 : 2;
  if (kernel === 'cpu') return 2 * states * VECTOR_BYTES;
  if (kernel !== 'two-pass') return states * cellBytes(precision);
  return (states + 1) * cellBytes(precision) + 2 * VECTORS_PER_CORNER * VECTOR_BYTES;
}

export function prepare(task: BenchTask, context: BenchContext): Promise<Subject> {
  checkHostMemory(benchProblem(task.scheme, task.size), memoryBytesOf(task));
  if (task.kernel === 'copy') return prepareCopy(task, context);
  return task.kernel === 'cpu' ? prepareCpu(task, context) : prepareGpu(task, task.kernel, context);
}

async function prepareCopy(task: BenchTask, { device }: BenchContext): Promise<Subject> {
  const pool = new BufferPool(device);
  const bands = Math.ceil((task.size ** 2 * VECTOR_BYTES) / largestBinding(device));
  const cells = Math.ceil(task.size ** 2 / bands);
  const workload = async (pairs: GPUBuffer[][], workgroupSize: number): Promise<Workload> => {
    const launch = await compile(pool, copyKernel(cells, workgroupSize));
    const directions = [0, 1].map((from) =>
      pairs.map((pair) => launch({ state: pair[from], next: pair[1 - from] }, cells)),
    );
    return async (steps) => {
      for (let done = 0; done < steps; done += COPIES_PER_SUBMIT) {
        const length = Math.min(COPIES_PER_SUBMIT, steps - done);
        submit(pool, Array.from({ length }, (_, n) => directions[n % 2]).flat());
      }
      await pool.read(pairs[0][0], 0, VECTOR_BYTES);
    };
  };
  try {
    const pairs = await pool.allocating('The copy', memoryBytesOf(task), () =>
      Array.from({ length: bands }, () => [0, 1].map(() => pool.create('copy', cells * VECTOR_BYTES))),
    );
    const sizes = COPY_WORKGROUP_SIZES.filter(
      (size) => size <= device.limits.maxComputeInvocationsPerWorkgroup,
    );
    return {
      workloads: await Promise.all(sizes.map((size) => workload(pairs, size))),
      destroy: () => pool.destroy(),
    };
  } catch (error) {
    pool.destroy();
    throw error;
  }
}

async function prepareCpu(
  { scheme, size, threads: wanted }: BenchTask,
  { startCpuWorker }: BenchContext,
): Promise<Subject> {
  const { runner, stop } = startCpuWorker();
  try {
    const threads = await runner.prepare(scheme, size, wanted);
    return { workloads: [(steps) => runner.run(steps)], threads, destroy: stop };
  } catch (error) {
    stop();
    throw error;
  }
}

async function prepareGpu(
  task: BenchTask,
  kernel: KernelName,
  { device, signal }: BenchContext,
): Promise<Subject> {
  const problem = benchProblem(task.scheme, task.size);
  const tuning = chooseTuning(device, problem, task.precision, task.tuning);
  const options = { backend: 'gpu', device, kernel, precision: task.precision, signal, ...tuning } as const;
  const [{ passed, maxScaledUlp, budget }] = await crossCheckAt(
    benchProblem(task.scheme, CHECK.cells),
    [CHECK.steps],
    options,
  );
  if (!passed) {
    throw new WrongKernelError(
      `it fails the cross-check: ${formatNumber(maxScaledUlp, 3)} scaled ULP against a budget of ${formatNumber(budget, 3)}`,
    );
  }
  const solver = await Solver.create(problem, options);
  return {
    workloads: [(steps) => solver.advanceSteps(steps, { signal })],
    latency: solver.engine.latency,
    tuning,
    maxScaledUlp,
    passes: (secondsPerStep) => timePasses(solver.engine as GpuBackend, secondsPerStep),
    destroy: () => solver.destroy(),
  };
}
