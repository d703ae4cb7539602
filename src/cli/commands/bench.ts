import { Worker } from 'node:worker_threads';
import { wrap } from 'comlink';
import { Command } from 'commander';
import type { CpuRunner, StartCpuWorker } from '../../../bench/cpu-runner.js';
import { runBench } from '../../../bench/measure.js';
import { benchMarkdown, benchNotes, benchTable, SOFTWARE_NOTE } from '../../../bench/report.js';
import {
  BENCH_KERNELS,
  benchProblem,
  DEFAULT_SIZES,
  needsGpu,
  SWEEP,
  tasksFor,
  type BenchKernel,
  type TuningChoices,
} from '../../../bench/tasks.js';
import { describeAdapter, requestAdapter, requestDevice } from '../../gpu/device/device.js';
import { PRECISION_CHOICES, type PrecisionChoice } from '../../model/precision/precision.js';
import { SCHEME_NAMES, type SchemeName } from '../../model/schemes.js';
import { listOf, oneOf, withFlags, type JsonFlag } from '../flags.js';
import { interruptionSignal } from '../interruption.js';
import { BENCH_WORKER } from '../locations.js';
import { positiveCount } from '../numbers.js';
import { describePlatform } from '../platform.js';
import { print, printJson, printTable, showStatus } from '../terminal.js';

interface BenchFlags extends JsonFlag, TuningChoices {
  cells?: number[];
  scheme: SchemeName[];
  kernel?: BenchKernel[];
  precision?: PrecisionChoice[];
  adapter?: string;
  threads?: number[];
  report?: boolean;
  sweep?: boolean;
}

const startCpuWorker: StartCpuWorker = () => {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(BENCH_WORKER, { workerData: port2, transferList: [port2 as never] });
  const stop = (): void => {
    port1.close();
    void worker.terminate();
  };
  return { runner: wrap<CpuRunner>(port1), stop };
};

async function bench(flags: BenchFlags): Promise<void> {
  // A size that no case may have is a mistake, not something to skip.
  for (const size of flags.cells ?? []) benchProblem('gf', size);
  const kernels =
    flags.kernel ??
    BENCH_KERNELS.filter((kernel) => kernel !== 'reference' && !(flags.sweep && kernel === 'cpu'));
  const choices = {
    ...(flags.sweep ? SWEEP : {}),
    ...flags,
    kernel: kernels,
    precision: flags.precision ?? (['auto'] as const),
  };
  const usual = (flags.cells ?? [DEFAULT_SIZES.usual]).flatMap((size) => tasksFor(size, choices));
  const signal = interruptionSignal();
  const device = usual.some(needsGpu) ? await requestDevice(await requestAdapter(flags.adapter)) : undefined;
  const goesLarge = device && !flags.cells && !describeAdapter(device.adapterInfo).isSoftware;
  const tasks = usual.map((task) =>
    goesLarge && needsGpu(task) ? { ...task, size: DEFAULT_SIZES.onHardwareGpu } : task,
  );
  try {
    const report = await runBench(tasks, { device, startCpuWorker, signal }, (_, doing) => showStatus(doing));
    if (report.results.length === 0 || report.skipped.some(({ failed }) => failed)) process.exitCode = 1;
    if (flags.json) return printJson(report);
    if (flags.report) return print(benchMarkdown(report, describePlatform()));
    print(`Adapter: ${report.adapter}${report.software ? `. ${SOFTWARE_NOTE}` : ''}`);
    printTable(benchTable(report));
    for (const note of benchNotes(report)) print(note);
  } finally {
    device?.destroy();
  }
}

export function benchCommand(): Command {
  const counts = listOf(positiveCount);
  return withFlags(new Command('bench'), ['adapter', 'json'])
    .description('measure throughput on the Euler equations')
    .option(
      '--cells <sizes>',
      'cells per side, such as 1024,4096 (default: 4096 on a hardware GPU, else 1024)',
      counts,
    )
    .option('--scheme <names>', `any of ${SCHEME_NAMES.join(', ')}`, listOf(oneOf('scheme', SCHEME_NAMES)), [
      'gf',
    ])
    .option(
      '--kernel <names>',
      `any of ${BENCH_KERNELS.join(', ')} (default: all but reference)`,
      listOf(oneOf('kernel', BENCH_KERNELS)),
    )
    .option(
      '--precision <names>',
      'any of single, extended, double (default: single, and on the CPU double too)',
      listOf(oneOf('precision', PRECISION_CHOICES)),
    )
    .option('--threads <counts>', 'CPU threads to try', counts)
    .option('--report', 'print Markdown with the adapter and settings, to paste into a bug tracker')
    .option('--sweep', 'try a range of workgroup sizes and strip lengths')
    .option('--workgroup-size <counts>', 'workgroup sizes to try', counts)
    .option('--strip-length <rows>', 'strip lengths to try', counts)
    .option('--strip-width <columns>', 'strip widths to try', counts)
    .action(bench);
}
