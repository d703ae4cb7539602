import { wrap } from 'comlink';
import '../src/app/base.css';
import { button, checkbox, div, download, element, fill, hint, licensesLink, table } from '../src/app/dom.js';
import { describeAdapter, requestAdapter, requestDevice } from '../src/gpu/device/device.js';
import { chartToSvg } from '../src/io/pictures/chart.js';
import { messageOf } from '../src/model/messages/errors.js';
import { formatCount } from '../src/model/messages/wording.js';
import type { CpuRunner, StartCpuWorker } from './cpu-runner.js';
import { labelOf, runBench, type BenchReport } from './measure.js';
import './page.css';
import { benchCsv, benchMarkdown, benchNotes, benchTable, SOFTWARE_NOTE } from './report.js';
import { isHighOrder } from '../src/model/schemes.js';
import { needsGpu, SWEEP, tasksFor, type BenchTask } from './tasks.js';

const SIZES = [256, 512, 1024, 2048, 4096];

const SUBJECTS: Pick<BenchTask, 'scheme' | 'kernel' | 'precision'>[] = [
  { scheme: 'gf', kernel: 'copy', precision: 'single' },
  { scheme: 'gf', kernel: 'two-pass', precision: 'single' },
  { scheme: 'gf', kernel: 'fused', precision: 'single' },
  { scheme: 'gf', kernel: 'two-pass', precision: 'extended' },
  { scheme: 'gf', kernel: 'fused', precision: 'extended' },
  { scheme: 'gf2', kernel: 'two-pass', precision: 'single' },
  { scheme: 'gf2', kernel: 'fused', precision: 'single' },
  { scheme: 'gf4', kernel: 'two-pass', precision: 'single' },
  { scheme: 'gf4', kernel: 'fused', precision: 'single' },
  { scheme: 'fv1', kernel: 'fused', precision: 'single' },
  { scheme: 'fv2', kernel: 'fused', precision: 'single' },
  { scheme: 'gf', kernel: 'cpu', precision: 'double' },
  { scheme: 'gf', kernel: 'cpu', precision: 'single' },
  { scheme: 'gf2', kernel: 'cpu', precision: 'double' },
  { scheme: 'gf2', kernel: 'cpu', precision: 'single' },
  { scheme: 'gf4', kernel: 'cpu', precision: 'double' },
  { scheme: 'gf4', kernel: 'cpu', precision: 'single' },
];

const startCpuWorker: StartCpuWorker = () => {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  return { runner: wrap<CpuRunner>(worker), stop: () => worker.terminate() };
};

/** A line per kernel, through its best setting at each size. */
function chartOf({ adapter, results }: BenchReport): string {
  const sizes = [...new Set(results.map(({ cells }) => cells[0]))];
  const series = [...new Set(results.map(labelOf))].map((label) => {
    const ratesAt = (size: number): number[] =>
      results
        .filter((result) => labelOf(result) === label && result.cells[0] === size)
        .map((result) => result.cellUpdatesPerSecond);
    const measured = sizes.filter((size) => ratesAt(size).length > 0);
    return { label, x: measured, y: measured.map((size) => Math.max(...ratesAt(size))) };
  });
  const x = { label: 'grid', isLog: true, ticks: sizes, format: (size: number): string => `${size}²` };
  return chartToSvg({
    title: `Euler equations on ${adapter}`,
    x,
    y: { label: 'cell updates per second', isLog: true, format: formatCount },
    series,
  });
}

const sizeBoxes = SIZES.map((size) => element('input', { id: `size-${size}`, checked: true }));
const subjectBoxes = SUBJECTS.map((subject) =>
  element('input', {
    id: labelOf(subject).replaceAll(' ', '-'),
    checked: subject.precision !== 'extended' && !isHighOrder(subject.scheme),
  }),
);
const oneThread = element('input', { id: 'one-thread' });
const sweep = element('input', { id: 'sweep' });
const adapterLine = element('p', { id: 'adapter' });
const status = element('p', { id: 'bench-status', role: 'status' });
const [chart, results] = ['chart', 'results'].map((id) => element('div', { id }));
const notes = element('ul', { id: 'notes' });
let report: BenchReport | undefined;
let hasGpu = false;
let running: AbortController | undefined;

const start = button('Start', () => void measure(), { id: 'start', className: 'primary', disabled: true });
const stop = button('Stop', () => running?.abort(), { id: 'stop', disabled: true });
const hardware = button('Make a hardware report', () => void reportOnHardware(), {
  id: 'hardware-report',
  disabled: true,
});
const reportText = element('textarea', {
  id: 'report',
  readOnly: true,
  hidden: true,
  rows: 12,
  ariaLabel: 'Report',
});

const platform = `${navigator.userAgent}, ${navigator.hardwareConcurrency} cores`;

async function copy(text: string): Promise<void> {
  Object.assign(reportText, { value: text, hidden: false }).select();
  try {
    await navigator.clipboard.writeText(reportText.value);
    fill(status, 'The report is copied.');
  } catch {
    fill(status, 'Copy the report from the box below.');
  }
}

function saver(ending: string, write: (report: BenchReport) => string): HTMLButtonElement {
  const save = (): void => download(`cornerflux-bench.${ending}`, new Blob([write(report!)]));
  return button(`Save ${ending.toUpperCase()}`, save, { id: `export-${ending}`, disabled: true });
}

const exports = [
  button('Copy a report', () => void copy(benchMarkdown(report!, platform)), {
    id: 'export-report',
    disabled: true,
  }),
  saver('json', (report) => JSON.stringify(report, null, 2)),
  saver('csv', benchCsv),
  saver('svg', chartOf),
];

function show(latest: BenchReport, doing: string): void {
  const hasResults = latest.results.length > 0;
  report = latest;
  status.textContent = doing;
  fill(
    chart,
    hasResults && new DOMParser().parseFromString(chartOf(latest), 'image/svg+xml').documentElement,
  );
  fill(results, hasResults && table(benchTable(latest)));
  fill(notes, ...benchNotes(latest).map((note) => element('li', {}, note)));
  for (const control of exports) control.disabled = !hasResults;
}

async function measure(): Promise<void> {
  const subjects = SUBJECTS.filter((_, n) => subjectBoxes[n].checked);
  const tasks = SIZES.filter((_, n) => sizeBoxes[n].checked).flatMap((size) =>
    subjects.flatMap(({ scheme, kernel, precision }) =>
      tasksFor(size, {
        scheme: [scheme],
        kernel: [kernel],
        precision: [precision],
        threads: oneThread.checked ? [1] : undefined,
        ...(sweep.checked && SWEEP),
      }),
    ),
  );
  if (tasks.length === 0) return fill(status, 'Choose at least one size and one kernel.');
  await whileRunning(async (signal) => {
    const device = tasks.some(needsGpu) ? await requestDevice() : undefined;
    try {
      const update = (latest: BenchReport, doing: string): void => show(latest, `${doing}…`);
      show(await runBench(tasks, { device, startCpuWorker, signal }, update), 'Done.');
    } finally {
      device?.destroy();
      if (report) show(report, status.textContent);
    }
  });
}

function reportOnHardware(): Promise<void> {
  return whileRunning(async (signal) => {
    const { hardwareReport } = await import('./hardware-report.js');
    const adapter = await requestAdapter();
    const device = await requestDevice(adapter);
    try {
      const size = Number(new URLSearchParams(location.search).get('cells')) || undefined;
      const onProgress = (doing: string): void => fill(status, `${doing}…`);
      await copy((await hardwareReport({ adapter, device, platform, size, signal, onProgress })).text);
    } finally {
      device.destroy();
    }
  });
}

async function whileRunning(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const { signal } = (running = new AbortController());
  [start.disabled, hardware.disabled, stop.disabled] = [true, true, false];
  Object.assign(reportText, { value: '', hidden: true });
  try {
    await work(signal);
  } catch (error) {
    fill(status, signal.aborted ? 'Stopped.' : messageOf(error));
  } finally {
    [start.disabled, hardware.disabled, stop.disabled] = [false, !hasGpu, true];
  }
}

const group = (legend: string, boxes: HTMLElement[]): HTMLElement =>
  element('fieldset', {}, element('legend', {}, legend), div('row', ...boxes));
document.body.replaceChildren(
  element(
    'main',
    {},
    div(
      'row',
      element('h1', {}, 'Cornerflux benchmark'),
      element('a', { href: '../' }, 'Open the app'),
      licensesLink('../'),
    ),
    adapterLine,
    div(
      'row',
      hardware,
      hint(
        'It checks, measures and tunes this GPU for about two minutes, and gives Markdown to paste into a bug tracker. Nothing is uploaded.',
      ),
    ),
    group(
      'Sizes',
      sizeBoxes.map((box, n) => checkbox(`${SIZES[n]}²`, box)),
    ),
    group(
      'Kernels',
      subjectBoxes.map((box, n) => checkbox(labelOf(SUBJECTS[n]), box)),
    ),
    checkbox('Sweep workgroup size and strip length, to find the best setting for this GPU', sweep),
    checkbox('Keep the CPU to one thread', oneThread),
    div('row', start, stop, ...exports, status),
    reportText,
    chart,
    results,
    notes,
    hint(
      'A cell update is one cell through one stage of a real Kelvin–Helmholtz run, with the time-step reduction and the state check. ' +
        'Each kernel is cross-checked against the f64 reference before it is timed. Figures are medians of seven repeats. ' +
        '"copy" reads and writes one vec4 per cell, and is the ceiling.',
    ),
  ),
);

try {
  const device = await requestDevice();
  const { name, isSoftware } = describeAdapter(device.adapterInfo);
  device.destroy();
  hasGpu = true;
  Object.assign(adapterLine, {
    textContent: `Adapter: ${name}. ${isSoftware ? SOFTWARE_NOTE : ''}`,
    className: isSoftware ? 'software' : '',
  });
} catch (error) {
  Object.assign(adapterLine, {
    textContent: `${messageOf(error)} Only the CPU can be measured.`,
    className: 'problem',
  });
  for (const box of [sweep, ...subjectBoxes.filter((_, n) => needsGpu(SUBJECTS[n]))])
    Object.assign(box, { checked: false, disabled: true });
}
[start.disabled, hardware.disabled] = [false, !hasGpu];
