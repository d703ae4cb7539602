import { loadCase } from '../src/cases/load.js';
import { KERNELS } from '../src/gpu/state/layout.js';
import type { Tuning } from '../src/gpu/tuning/tuning.js';
import type { Precision } from '../src/model/precision/precision.js';
import type { Problem } from '../src/model/problem.js';
import { SCHEMES, type SchemeName } from '../src/model/schemes.js';

export const BENCH_KERNELS = ['copy', ...KERNELS, 'cpu'] as const;
export type BenchKernel = (typeof BENCH_KERNELS)[number];

export interface BenchTask {
  readonly kernel: BenchKernel;
  readonly scheme: SchemeName;
  /** Of a GPU kernel. */
  readonly precision: Precision;
  /** Cells a side. */
  readonly size: number;
  readonly tuning: Partial<Tuning>;
  /** For `cpu`. */
  readonly threads?: number;
}

export type TuningChoices = { readonly [Key in keyof Tuning]?: readonly number[] };

export const SWEEP: TuningChoices = { workgroupSize: [16, 64, 128, 256], stripLength: [4, 16, 64, 256] };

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
  readonly precision: readonly Precision[];
  readonly threads?: readonly (number | undefined)[];
}

/** Every combination at one size. The face schemes have one GPU kernel in one precision, whichever is asked for. */
export function tasksFor(size: number, choices: TaskChoices): BenchTask[] {
  const { kernel: kernels } = choices;
  const onGpu = KERNELS.filter((kernel) => kernels.includes(kernel));
  const plain = (kernel: BenchKernel, scheme: SchemeName): BenchTask[] =>
    kernels.includes(kernel) ? [{ kernel, scheme, precision: 'single', size, tuning: {} }] : [];
  const tasks = choices.scheme.flatMap((scheme): BenchTask[] => {
    const isFace = SCHEMES[scheme].family === 'face';
    const gpuKernels = isFace && onGpu.length > 0 ? (['fused'] as const) : onGpu;
    const gpu = (isFace ? (['single'] as const) : choices.precision).flatMap((precision) =>
      gpuKernels.flatMap((kernel) =>
        tunings(choices).map((tuning) => ({ kernel, scheme, precision, size, tuning })),
      ),
    );
    const cpu = plain('cpu', scheme).flatMap((task) =>
      (choices.threads ?? [undefined]).map((threads) => ({ ...task, threads })),
    );
    return [...gpu, ...cpu];
  });
  return [...plain('copy', 'gf'), ...tasks];
}
