import { loadCase } from '../src/cases/load.js';
import { KERNELS } from '../src/gpu/layout.js';
import type { Tuning } from '../src/gpu/tuning.js';
import type { Problem } from '../src/model/problem.js';
import { SCHEMES, type SchemeName } from '../src/model/schemes.js';

export const BENCH_KERNELS = ['copy', ...KERNELS, 'cpu'] as const;
export type BenchKernel = (typeof BENCH_KERNELS)[number];

export interface BenchTask {
  readonly kernel: BenchKernel;
  readonly scheme: SchemeName;
  /** Cells a side. */
  readonly size: number;
  readonly tuning: Partial<Tuning>;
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

/** Every combination at one size. The face schemes have one GPU kernel, whichever is asked for. */
export function tasksFor(
  size: number,
  schemes: readonly SchemeName[],
  kernels: readonly BenchKernel[],
  choices: TuningChoices = {},
): BenchTask[] {
  const onGpu = KERNELS.filter((kernel) => kernels.includes(kernel));
  const tasks = schemes.flatMap((scheme): BenchTask[] => {
    const gpuKernels = SCHEMES[scheme].family === 'face' && onGpu.length > 0 ? (['fused'] as const) : onGpu;
    const gpu = gpuKernels.flatMap((kernel) =>
      tunings(choices).map((tuning) => ({ kernel, scheme, size, tuning })),
    );
    return kernels.includes('cpu') ? [...gpu, { kernel: 'cpu', scheme, size, tuning: {} }] : gpu;
  });
  return kernels.includes('copy') ? [{ kernel: 'copy', scheme: 'gf', size, tuning: {} }, ...tasks] : tasks;
}
