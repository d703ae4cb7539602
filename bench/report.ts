// A benchmark's results as a table, as a report and as CSV.

import { version } from '../package.json' with { type: 'json' };
import { flagsOf } from '../src/gpu/tuning/tuning.js';
import { toCsv } from '../src/io/csv.js';
import { markdownTable } from '../src/io/markdown.js';
import { formatBytes, formatCount, formatNumber } from '../src/model/messages/wording.js';
import { labelOf, type BenchReport, type BenchResult } from './measure.js';
import { DEFAULT_SIZES, needsGpu } from './tasks.js';

export const SOFTWARE_NOTE = 'This adapter runs on the CPU. Its figures say nothing about a real GPU.';

const CACHE_NOTE = `A grid under ${DEFAULT_SIZES.onHardwareGpu}² may fit the GPU's cache, and so run faster than a large one.`;

const COLUMNS: Record<string, (result: BenchResult) => string> = {
  kernel: labelOf,
  cells: ({ cells }) => `${cells[0]}²`,
  'updates/s': ({ cellUpdatesPerSecond }) => formatCount(cellUpdatesPerSecond),
  spread: ({ spread }) => `${Math.round(100 * spread)}%`,
  'ms/step': ({ millisecondsPerStep }) => formatNumber(millisecondsPerStep, 3),
  'GB/s': ({ gigabytesPerSecond }) => formatNumber(gigabytesPerSecond, 3),
  'of copy': ({ shareOfCopy }) => shareOfCopy?.toFixed(2) ?? '',
  memory: ({ memoryBytes }) => formatBytes(memoryBytes),
  'workgroup, strip': ({ tuning }) =>
    tuning ? `${tuning.workgroupSize}, ${tuning.stripWidth}×${tuning.stripLength}` : '',
  threads: ({ threads }) => String(threads ?? ''),
  'ms per pass': ({ passes = {} }) => describePasses(passes),
};

function describePasses(passes: Record<string, number>): string {
  return Object.entries(passes)
    .map(([name, milliseconds]) => `${name} ${formatNumber(milliseconds, 2)}`)
    .join(', ');
}

/** The headings, then a row per result. */
export function benchTable({ results }: BenchReport): string[][] {
  return [
    Object.keys(COLUMNS),
    ...results.map((result) => Object.values(COLUMNS).map((cell) => cell(result))),
  ];
}

/** What was skipped and why, and after a sweep the flags of each kernel's best setting. */
export function benchNotes({ results, skipped, software }: BenchReport): string[] {
  const settings = new Map<string, BenchResult[]>();
  for (const result of results.filter(({ tuning }) => tuning)) {
    const key = `${labelOf(result)} at ${result.cells[0]}²`;
    settings.set(key, [...(settings.get(key) ?? []), result]);
  }
  const best = [...settings]
    .filter(([, tried]) => tried.length > 1)
    .map(([key, tried]) => {
      const { kernel, tuning } = tried.toSorted((a, b) => b.cellUpdatesPerSecond - a.cellUpdatesPerSecond)[0];
      return `Best for ${key}: ${flagsOf({ kernel, tuning: tuning! })}`;
    });
  const sizes = results.filter(needsGpu).map(({ cells }) => cells[0]);
  const mayBeCached = !software && sizes.length > 0 && Math.max(...sizes) < DEFAULT_SIZES.onHardwareGpu;
  return [
    ...(mayBeCached ? [CACHE_NOTE] : []),
    ...skipped.map((task) => `Skipped ${labelOf(task)} at ${task.cells[0]}²: ${task.reason}`),
    ...best,
  ];
}

/** `platform` names the browser or the runtime. */
export function platformFacts(report: BenchReport, platform: string): string[] {
  const { vendor, architecture, device, description } = report.adapterInfo;
  const details = [vendor, architecture, device, description].filter(Boolean).join('; ');
  return [
    `Cornerflux ${version} on ${platform}`,
    `Adapter: ${report.adapter}${details && ` (${details})`}`,
    ...(report.software ? [SOFTWARE_NOTE] : []),
  ];
}

export const markdownList = (items: readonly string[]): string => items.map((item) => `- ${item}`).join('\n');

/** Markdown to paste into a bug tracker. */
export function benchMarkdown(report: BenchReport, platform: string): string {
  const facts = [...platformFacts(report, platform), ...benchNotes(report)];
  return `${markdownList(facts)}\n\n${markdownTable(benchTable(report))}`;
}

export function benchCsv({ adapter, results }: BenchReport): string {
  const figures = [
    'cellUpdatesPerSecond',
    'spread',
    'millisecondsPerStep',
    'gigabytesPerSecond',
    'shareOfCopy',
    'memoryBytes',
  ] as const;
  const settings = ['workgroupSize', 'stripLength', 'stripWidth'] as const;
  const rows = results.map((result) => [
    adapter,
    result.kernel,
    result.scheme ?? '',
    ...result.cells,
    ...figures.map((key) => result[key]),
    ...settings.map((key) => result.tuning?.[key]),
    describePasses(result.passes ?? {}),
    result.precision,
    result.threads,
  ]);
  return toCsv(
    [
      'adapter',
      'kernel',
      'scheme',
      'nx',
      'ny',
      ...figures,
      ...settings,
      'millisecondsPerPass',
      'precision',
      'threads',
    ],
    rows,
  );
}
