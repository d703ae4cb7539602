import { loadCase } from '../src/cases/load.js';
import { KERNELS } from '../src/gpu/state/layout.js';
import type { Tuning } from '../src/gpu/tuning/tuning.js';
import type { CpuPrecision, Precision, PrecisionChoice } from '../src/model/precision/precision.js';
import type { Problem } from '../src/model/problem.js';
import { isGlobalFlux, type SchemeName } from '../src/model/schemes.js';

export const BENCH_KERNELS = ['copy', ...KERNELS, 'cpu', 'reference'] as const;
export type BenchKernel = (typeof BENCH_KERNELS)[number];

export interface BenchTask {
  readonly kernel: BenchKernel;
  readonly scheme: SchemeName;
  readonly precision: Precision | CpuPrecision;
  /** Cells a side. */
  readonly size: number;
  readonly tuning: Partial<Tuning>;
  /** For `cpu`. */
  readonly threads?: number;
}

export function needsGpu({ kernel }: Pick<BenchTask, 'kernel'>): boolean {
  return kernel !== 'cpu' && kernel !== 'reference';
}

export type TuningChoices = { readonly [Key in keyof Tuning]?: readonly number[] };

export const SWEEP: TuningChoices = { workgroupSize: [16, 64, 128, 256], stripLength: [4, 16, 64, 256] };

/** The second is beyond the cache of any GPU, where the first would fit that of a large one. */
export const DEFAULT_SIZES = { usual: 1024, onHardwareGpu: 4096 } as const;

export function benchProblem(scheme: SchemeName, cells: number | [number, number]): Problem {
  return loadCase('kelvin-helmholtz', { scheme, cells });
}

function tunings({
  workgroupSize: sizes,
  stripLength: lengths,
  stripWidth: widths,
}: TuningChoices): Partial<Tuning>[] {
  return (sizes ?? [undefined]).flatMap((workgroupSize) =>
    (lengths ?? [undefined]).flatMap((stripLength) =>
      (widths ?? [undefined]).map((stripWidth) => ({ workgroupSize, stripLength, stripWidth })),
    ),
  );
}

export interface TaskChoices extends TuningChoices {
  readonly scheme: readonly SchemeName[];
  readonly kernel: readonly BenchKernel[];
  readonly precision: readonly PrecisionChoice[];
  readonly threads?: readonly (number | undefined)[];
}

/** What each choice measures. The bench's problem is one that `auto` runs in single. */
const PRECISIONS_OF: Record<PrecisionChoice, { gpu: Precision[]; cpu: CpuPrecision[] }> = {
  auto: { gpu: ['single'], cpu: ['double', 'single'] },
  single: { gpu: ['single'], cpu: ['single'] },
  extended: { gpu: ['extended'], cpu: ['double'] },
  double: { gpu: [], cpu: ['double'] },
};

/** Every combination at one size. The face schemes have one GPU kernel in one precision, whichever is asked for. */
export function tasksFor(size: number, choices: TaskChoices): BenchTask[] {
  const { kernel: kernels } = choices;
  const onGpu = KERNELS.filter((kernel) => kernels.includes(kernel));
  const [gpuPrecisions, cpuPrecisions] = (['gpu', 'cpu'] as const).map((where) => [
    ...new Set(choices.precision.flatMap((choice): BenchTask['precision'][] => PRECISIONS_OF[choice][where])),
  ]);
  const plain = (kernel: BenchKernel, scheme: SchemeName, precision: BenchTask['precision']): BenchTask[] =>
    kernels.includes(kernel) ? [{ kernel, scheme, precision, size, tuning: {} }] : [];
  const tasks = choices.scheme.flatMap((scheme): BenchTask[] => {
    const isClassical = !isGlobalFlux(scheme);
    const gpuKernels = isClassical && onGpu.length > 0 ? (['fused'] as const) : onGpu;
    const gpu = (isClassical && gpuPrecisions.length > 0 ? (['single'] as const) : gpuPrecisions).flatMap(
      (precision) =>
        gpuKernels.flatMap((kernel) =>
          tunings(choices).map((tuning) => ({ kernel, scheme, precision, size, tuning })),
        ),
    );
    const cpu = cpuPrecisions
      .flatMap((precision) => plain('cpu', scheme, precision))
      .flatMap((task) => (choices.threads ?? [undefined]).map((threads) => ({ ...task, threads })));
    return [...gpu, ...cpu, ...plain('reference', scheme, 'double')];
  });
  return [...plain('copy', 'gf', 'single'), ...tasks];
}
