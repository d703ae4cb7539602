// The measuring code that the bench page and `cornerflux bench` share.

import { describeAdapter } from '../src/gpu/device/device.js';
import type { Tuning } from '../src/gpu/tuning/tuning.js';
import { CornerfluxError, GpuError } from '../src/model/messages/errors.js';
import { updatesPerStep } from '../src/model/problem.js';
import { WrongKernelError } from './check.js';
import { bytesPerUpdate, memoryBytesOf, prepare, type BenchContext, type Subject } from './subjects.js';
import { benchProblem, needsGpu, type BenchKernel, type BenchTask } from './tasks.js';
import { timeInTurns, type Timing } from './timing.js';

/** Tasks of one size are set up together and take turns, as far as this much memory goes. */
const GROUP_BYTES = 512 * 2 ** 20;
const GROUP_TASKS = 8;

export interface Measured {
  readonly kernel: BenchKernel;
  /** Null for `copy`. */
  readonly scheme: string | null;
  readonly precision: BenchTask['precision'];
  readonly cells: [number, number];
}

export interface BenchResult extends Measured {
  readonly cellUpdatesPerSecond: number;
  readonly spread: number;
  readonly millisecondsPerStep: number;
  readonly gigabytesPerSecond: number;
  readonly shareOfCopy?: number;
  readonly memoryBytes: number;
  readonly tuning?: Tuning;
  readonly threads?: number;
  /** Milliseconds per step in each pass. */
  readonly passes?: Record<string, number>;
  /** From the cross-check before timing. */
  readonly maxScaledUlp?: number;
}

export interface BenchReport {
  readonly adapter: string;
  readonly adapterInfo: Record<'vendor' | 'architecture' | 'device' | 'description', string>;
  readonly software: boolean;
  readonly results: BenchResult[];
  /** `failed` marks a wrong kernel, as against one that does not fit. */
  readonly skipped: (Measured & { reason: string; failed: boolean })[];
}

export function labelOf({ kernel, scheme, precision }: Omit<Measured, 'cells'>): string {
  const isUsual = precision === (needsGpu({ kernel }) ? 'single' : 'double');
  return kernel === 'copy' ? kernel : `${scheme} ${kernel}${isUsual ? '' : ` ${precision}`}`;
}

function identify({ kernel, scheme, precision, size }: BenchTask): Measured {
  return {
    kernel,
    scheme: kernel === 'copy' ? null : scheme,
    precision,
    cells: [size, size],
  };
}

function groupTasks(tasks: readonly BenchTask[]): BenchTask[][] {
  const groups: BenchTask[][] = [];
  for (const task of tasks) {
    const last = groups.at(-1);
    const fits =
      last &&
      last[0].size === task.size &&
      last.length < GROUP_TASKS &&
      [...last, task].reduce((sum, member) => sum + memoryBytesOf(member), 0) <= GROUP_BYTES;
    if (fits) last.push(task);
    else groups.push([task]);
  }
  return groups;
}

async function resultOf(
  task: BenchTask,
  subject: Subject,
  timing: Timing,
  earlier: readonly BenchResult[],
): Promise<BenchResult> {
  const { secondsPerStep, spread } = timing;
  const updates =
    task.kernel === 'copy' ? task.size ** 2 : updatesPerStep(benchProblem(task.scheme, task.size));
  const cellUpdatesPerSecond = updates / secondsPerStep;
  const copy = earlier.find(({ kernel, cells }) => kernel === 'copy' && cells[0] === task.size);
  return {
    ...identify(task),
    cellUpdatesPerSecond,
    spread,
    millisecondsPerStep: 1000 * secondsPerStep,
    gigabytesPerSecond: (cellUpdatesPerSecond * bytesPerUpdate(task)) / 1e9,
    shareOfCopy: task.kernel === 'copy' ? 1 : copy && cellUpdatesPerSecond / copy.cellUpdatesPerSecond,
    memoryBytes: memoryBytesOf(task),
    tuning: subject.tuning,
    threads: subject.threads,
    passes: await subject.passes?.(),
    maxScaledUlp: subject.maxScaledUlp,
  };
}

/** `onUpdate` gets the report so far, and a word on what is being done. */
export async function runBench(
  tasks: readonly BenchTask[],
  context: BenchContext,
  onUpdate: (report: BenchReport, doing: string) => void,
): Promise<BenchReport> {
  const info = context.device?.adapterInfo;
  const { name, isSoftware } = info ? describeAdapter(info) : { name: 'CPU', isSoftware: false };
  const { vendor = '', architecture = '', device = '', description = '' } = info ?? {};
  const report: BenchReport = {
    adapter: name,
    adapterInfo: { vendor, architecture, device, description },
    software: isSoftware,
    results: [],
    skipped: [],
  };
  for (const group of groupTasks(tasks)) {
    const ready = new Map<BenchTask, Subject>();
    try {
      for (const task of group) {
        context.signal?.throwIfAborted();
        onUpdate(report, `Setting up ${labelOf(task)} at ${task.size}²`);
        try {
          ready.set(task, await prepare(task, context));
        } catch (error) {
          if (!(error instanceof CornerfluxError) || (error instanceof GpuError && error.kind === 'lost'))
            throw error;
          report.skipped.push({
            ...identify(task),
            reason: error.message,
            failed: error instanceof WrongKernelError,
          });
        }
      }
      onUpdate(report, `Timing ${group[0].size}²`);
      const subjects = [...ready.values()];
      const latency = Math.max(0, ...subjects.map((subject) => subject.latency ?? 0));
      const timings = await timeInTurns(
        subjects.flatMap(({ workloads }) => workloads),
        latency,
        context.signal,
      );
      for (const [task, subject] of ready) {
        const [fastest] = timings
          .splice(0, subject.workloads.length)
          .sort((a, b) => a.secondsPerStep - b.secondsPerStep);
        report.results.push(await resultOf(task, subject, fastest, report.results));
      }
    } finally {
      for (const subject of ready.values()) subject.destroy();
    }
  }
  return report;
}
