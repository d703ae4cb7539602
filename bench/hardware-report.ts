// All that a maintainer needs to know of a GPU, as Markdown. `cornerflux report` and the bench page share it.

import { describeAdapter } from '../src/gpu/device/device.js';
import { KERNELS } from '../src/gpu/state/layout.js';
import { flagsOf } from '../src/gpu/tuning/tuning.js';
import type { GpuBackend } from '../src/gpu/backend.js';
import { markdownTable } from '../src/io/markdown.js';
import { CornerfluxError } from '../src/model/messages/errors.js';
import { formatNumber } from '../src/model/messages/wording.js';
import { crossCheckAt } from '../src/simulation/cross-check/cross-check.js';
import { verificationMatrix, type MatrixEntry } from '../src/simulation/cross-check/matrix.js';
import { Solver } from '../src/simulation/solver.js';
import { runBench, type BenchReport } from './measure.js';
import { benchNotes, benchTable, markdownList, platformFacts } from './report.js';
import type { BenchContext } from './subjects.js';
import { benchProblem, DEFAULT_SIZES, tasksFor } from './tasks.js';

const CHECKED_STEPS = 20;
/** A software adapter would take a quarter of an hour at a GPU's size. */
const SIZE_ON_SOFTWARE = 2048;
const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupsPerDimension',
  'maxComputeWorkgroupStorageSize',
] as const;

export interface ReportContext extends BenchContext {
  readonly adapter: GPUAdapter;
  readonly device: GPUDevice;
  /** Names the browser or the runtime. */
  readonly platform: string;
  /** Cells a side, in place of a size beyond the cache. */
  readonly size?: number;
  readonly onProgress: (doing: string) => void;
}

interface Section {
  readonly text: string;
  readonly hasPassed: boolean;
}

/** A report is most wanted where something fails, so a failure of ours becomes its text. */
function described(error: unknown): string {
  if (!(error instanceof CornerfluxError)) throw error;
  return `FAILED: ${error.message}`;
}

function limitsTable({ adapter, device }: ReportContext): string {
  const rows = LIMITS.map((name) => [name, String(adapter.limits[name]), String(device.limits[name])]);
  return `${markdownTable([['limit', 'offered', 'in use'], ...rows])}\n\nFeatures: ${[...adapter.features].sort().join(', ') || 'none'}`;
}

/** Every scheme and kernel on Euler, and each other part of the shaders once. */
export function isInReport({ problem: { name, scheme }, kernel, precision, isLarge }: MatrixEntry): boolean {
  if (!isLarge) return false;
  if (name.startsWith('euler/mixed'))
    return precision === 'single' || scheme === 'gf' || (scheme === 'gf4' && kernel === 'two-pass');
  return (
    precision === 'single' && scheme === 'gf2' && kernel === 'two-pass' && /mixed|viscous|drying/.test(name)
  );
}

async function checks({ device, signal, onProgress }: ReportContext): Promise<Section> {
  const rows = [['case', 'scheme', 'kernel', 'precision', 'scaled ULP', 'tolerance', 'verdict']];
  for (const { problem, ...choices } of verificationMatrix().filter(isInReport)) {
    onProgress(`Checking ${problem.name}, ${problem.scheme}`);
    const outcome = await crossCheckAt(problem, [CHECKED_STEPS], { device, signal, ...choices }).then(
      ([{ maxScaledUlp, budget, passed }]) => [
        formatNumber(maxScaledUlp, 3),
        formatNumber(budget, 3),
        passed ? 'ok' : 'FAILED',
      ],
      (error: unknown) => ['', '', described(error)],
    );
    rows.push([problem.name, problem.scheme, choices.kernel!, choices.precision, ...outcome]);
  }
  return {
    text: `${CHECKED_STEPS} steps against the f64 reference, with the strips, bands and ghost pass of a large run.\n\n${markdownTable(rows)}`,
    hasPassed: rows.slice(1).every((row) => row.at(-1) === 'ok'),
  };
}

function rates(context: ReportContext, size: number): Promise<BenchReport> {
  const tasks = [
    ...tasksFor(size, { scheme: ['gf', 'gf2', 'gf4'], kernel: ['copy', ...KERNELS], precision: ['single'] }),
    ...tasksFor(size, { scheme: ['gf'], kernel: ['fused'], precision: ['extended'] }),
  ];
  return runBench(tasks, context, (_, doing) => context.onProgress(doing));
}

async function tuning(
  { device, signal, onProgress }: ReportContext,
  size: number,
  { results }: BenchReport,
): Promise<string> {
  const usual = results.find(({ scheme, kernel }) => scheme === 'gf' && kernel === 'two-pass');
  if (!usual) return 'Not tried, since the default kernel did not run.';
  onProgress('Tuning');
  const solver = await Solver.create(benchProblem('gf', size), {
    backend: 'gpu',
    device,
    kernel: 'auto',
    signal,
  });
  try {
    const gpu = solver.engine as GpuBackend;
    const first = gpu.plan.launch;
    await gpu.tuner!.tryAll(usual.millisecondsPerStep / 1000);
    const rows = gpu.tuner!.trials.map(({ launch, gain, isSound }) => [
      flagsOf(launch),
      gain.toFixed(2),
      isSound ? 'yes' : 'NO',
    ]);
    const table = markdownTable([['trial', 'speed over the best before it', 'same result'], ...rows]);
    return `For gf at ${size}² it starts from \`${flagsOf(first)}\` and chooses \`${flagsOf(gpu.plan.launch)}\`.\n\n${table}`;
  } finally {
    solver.destroy();
  }
}

export async function hardwareReport(context: ReportContext): Promise<Section> {
  const { isSoftware } = describeAdapter(context.device.adapterInfo);
  const size = context.size ?? (isSoftware ? SIZE_ON_SOFTWARE : DEFAULT_SIZES.onHardwareGpu);
  const checked = await checks(context);
  const bench = await rates(context, size);
  const parts = [
    '# Cornerflux hardware report',
    markdownList(platformFacts(bench, context.platform)),
    '## Limits',
    limitsTable(context),
    '## Cross-check',
    checked.text,
    '## Rates',
    markdownTable(benchTable(bench)),
    markdownList(benchNotes(bench)),
    '## Tuner',
    await tuning(context, size, bench).catch(described),
  ];
  return {
    text: parts
      .filter(Boolean)
      .map((part) => part.trim())
      .join('\n\n'),
    hasPassed: checked.hasPassed && !bench.skipped.some(({ failed }) => failed),
  };
}
