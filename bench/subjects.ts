// Sets up what a task measures.

import { VECTORS_PER_CORNER } from '../shaders/bindings.js';
import { copyKernel } from '../shaders/copy.js';
import { scratchOf } from '../shaders/schemes/fourth-order/scratch.js';
import { cpuMemoryBytes } from '../src/cpu/backend.js';
import { DISPATCHES_PER_SUBMIT, type GpuBackend } from '../src/gpu/backend.js';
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
import type { Precision } from '../src/model/precision/precision.js';
import { stagesOf } from '../src/model/problem.js';
import { referenceMemoryBytes } from '../src/reference/backend.js';
import { checkHostMemory } from '../src/simulation/memory.js';
import { Solver } from '../src/simulation/solver.js';
import { checkBriefly, insistOn } from './check.js';
import type { StartCpuWorker } from './cpu-runner.js';
import { timePasses } from './passes.js';
import { benchProblem, type BenchTask } from './tasks.js';
import type { Workload } from './timing.js';

/** The ceiling gets the better of these, so that no kernel looks good against a slow one. */
const COPY_WORKGROUP_SIZES = [64, 256];

export interface BenchContext {
  /** For the GPU's tasks, and for the CPU's. */
  readonly device?: GPUDevice;
  readonly startCpuWorker?: StartCpuWorker;
  readonly signal?: AbortSignal;
}

export interface Subject {
  /** Ways to do the same work. The fastest counts. */
  readonly workloads: readonly Workload[];
  readonly latency?: number;
  readonly tuning?: Tuning;
  readonly threads?: number;
  readonly maxScaledUlp?: number;
  passes?(): Promise<Record<string, number> | undefined>;
  destroy(): void;
}

const onGpu = (precision: BenchTask['precision']): Precision =>
  precision === 'single' ? precision : 'extended';

export function memoryBytesOf({ kernel, scheme, precision, size }: BenchTask): number {
  if (kernel === 'copy') return 2 * size * size * VECTOR_BYTES;
  const problem = benchProblem(scheme, size);
  if (kernel === 'reference') return referenceMemoryBytes(problem);
  if (kernel === 'cpu') return cpuMemoryBytes(problem, precision === 'single' ? precision : 'double');
  return planLayout(problem, kernel, undefined, onGpu(precision)).totalBytes;
}

/** The least memory traffic of one cell update. */
export function bytesPerUpdate({ kernel, scheme, precision, size }: BenchTask): number {
  // Every stage but the first also reads the state that the step began with.
  const states = kernel === 'copy' ? 2 : 3 - 1 / stagesOf(benchProblem(scheme, size)).length;
  // Four f64 take as much as four pairs.
  const bytes = cellBytes(onGpu(precision));
  const isOnGpu = kernel === 'two-pass' || kernel === 'fused';
  // The earlier passes read the state once more, and each of their buffers is written and read.
  const scratch = isOnGpu ? scratchOf(benchProblem(scheme, size)).length : 0;
  const corners = kernel === 'two-pass' ? bytes + 2 * VECTORS_PER_CORNER * VECTOR_BYTES : 0;
  return states * bytes + corners + (scratch > 0 ? bytes + 2 * scratch * VECTOR_BYTES : 0);
}

export function prepare(task: BenchTask, context: BenchContext): Promise<Subject> {
  const { kernel } = task;
  checkHostMemory(benchProblem(task.scheme, task.size), memoryBytesOf(task));
  if (kernel === 'cpu' || kernel === 'reference') return prepareCpu(task, context);
  return kernel === 'copy'
    ? prepareCopy(task, context.device!)
    : prepareGpu(task, kernel, context.device!, context.signal);
}

async function prepareCopy(task: BenchTask, device: GPUDevice): Promise<Subject> {
  const pool = new BufferPool(device);
  const bands = Math.ceil((task.size ** 2 * VECTOR_BYTES) / largestBinding(device));
  const cells = Math.ceil(task.size ** 2 / bands);
  const workload = async (pairs: GPUBuffer[][], workgroupSize: number): Promise<Workload> => {
    const launch = await compile(pool, copyKernel(cells, workgroupSize));
    const directions = [0, 1].map((from) =>
      pairs.map((pair) => launch({ state: pair[from], next: pair[1 - from] }, cells)),
    );
    // As often as the solver, so that neither pays more for it.
    const copiesPerSubmit = 2 * Math.ceil(DISPATCHES_PER_SUBMIT / (2 * bands));
    return async (steps) => {
      for (let done = 0; done < steps; done += copiesPerSubmit) {
        const length = Math.min(copiesPerSubmit, steps - done);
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

async function prepareCpu(task: BenchTask, { startCpuWorker }: BenchContext): Promise<Subject> {
  const { runner, stop } = startCpuWorker!();
  try {
    const prepared = await runner.prepare(task);
    if (typeof prepared === 'string') throw new CornerfluxError(prepared);
    const { threads, verdict } = prepared;
    return {
      workloads: [(steps) => runner.run(steps)],
      threads,
      maxScaledUlp: verdict && insistOn(verdict),
      destroy: stop,
    };
  } catch (error) {
    stop();
    throw error;
  }
}

async function prepareGpu(
  task: BenchTask,
  kernel: KernelName,
  device: GPUDevice,
  signal?: AbortSignal,
): Promise<Subject> {
  const problem = benchProblem(task.scheme, task.size);
  const precision = onGpu(task.precision);
  const tuning = chooseTuning(device, problem, precision, task.tuning);
  const options = { backend: 'gpu', device, kernel, precision, signal, tune: false, ...tuning } as const;
  const maxScaledUlp = insistOn(await checkBriefly(task.scheme, options));
  const solver = await Solver.create(problem, options);
  return {
    workloads: [(steps) => solver.advanceSteps(steps, { signal })],
    latency: solver.engine.latency,
    tuning,
    maxScaledUlp,
    passes: () => timePasses(solver.engine as GpuBackend),
    destroy: () => solver.destroy(),
  };
}
