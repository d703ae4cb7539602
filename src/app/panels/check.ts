import { proxy } from 'comlink';
import type { Chart } from '../../io/pictures/chart.js';
import { colourRange } from '../../io/pictures/colour-maps.js';
import { labelOf } from '../../io/pictures/labels.js';
import { aspectOf, clamp } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { updatesPerStep } from '../../model/problem.js';
import { binLabels, type FieldComparison } from '../../simulation/cross-check/comparison.js';
import { button, div, dropdown, element, fill, hint, labelled, setChoices, table } from '../dom.js';
import { block } from '../field/field-source.js';
import { paintOnto } from '../field/host-field.js';
import { describeVerdict, type CheckOutcome } from '../run/check-outcome.js';
import { portable } from '../run/portable.js';
import { askOnce } from '../run/runners/assistant.js';
import { GpuRunner } from '../run/runners/gpu-runner.js';
import { drawColourBar } from '../stage/colour-bar.js';
import { coalesced } from '../throttle.js';
import type { App, Panel } from './panel.js';
import { PlotFrame } from './plotting/plot-frame.js';
import { PointPlot } from './plotting/point-plot.js';
import { subjectOf } from './plotting/session-series.js';

/** The steps on offer keep the reference to a few seconds. */
const SUGGESTED_UPDATES = 1e7;
const MOST_SUGGESTED_STEPS = 100;
const TALLEST_MAP = 260;

type Bins = FieldComparison['histogram'];

/** What the histogram can count in. */
const UNITS = {
  scaled: {
    name: 'scaled ULP',
    labels: (bins: Bins): string[] =>
      bins.map(({ upTo }, n) =>
        upTo < Infinity ? `≤ ${formatNumber(upTo, 3)}` : `> ${formatNumber(bins[n - 1].upTo, 3)}`,
      ),
    caption:
      "A scaled ULP is the rounding error of f32 at the size of the whole flow's variation. The check fails if a cell is in the last row.",
  },
  plain: {
    name: 'f32 ULP',
    labels: binLabels,
    caption:
      "These are units in the last place of each cell's own deviation, so a value near zero can be thousands apart without harm. The tolerance does not apply to them.",
  },
};

type Unit = (typeof UNITS)[keyof typeof UNITS];

function meters(bins: Bins, unit: Unit): HTMLElement[] {
  const most = Math.max(...bins.map(({ count }) => count));
  return unit
    .labels(bins)
    .flatMap((label, n) => [
      element('span', {}, label),
      element('meter', { max: most, value: bins[n].count, ariaLabel: `Cells at ${label} ${unit.name}` }),
      element('span', {}, bins[n].count.toLocaleString('en')),
    ]);
}

function histogramChart(bins: Bins, unit: Unit): Chart {
  const [labels, ticks] = [unit.labels(bins), [...bins.keys()]];
  return {
    title: `Cells by difference in ${unit.name}`,
    x: { label: `difference in ${unit.name}`, ticks, format: (n) => labels[n] },
    y: { label: 'cells', isLog: true },
    series: [{ label: 'cells', style: 'bars', x: ticks, y: bins.map(({ count }) => count) }],
    caption: unit.caption,
  };
}

export function createPanel({ workbench }: App): Panel {
  const steps = element('input', { id: 'check-steps', type: 'number', min: '1', required: true });
  const verdict = element('p', { id: 'verdict', role: 'status' });
  const start = button(
    'Cross-check',
    () => (running ? running.abort() : steps.reportValidity() && workbench.attempt(check)),
    { id: 'run-check', className: 'primary' },
  );
  const summary = div('');
  const field = dropdown('check-field', [], () => workbench.attempt(showField));
  const unit = dropdown(
    'check-unit',
    Object.entries(UNITS).map(([key, { name }]) => [key, name] as const),
    () => workbench.attempt(showField),
  );
  const bins = element('div', { id: 'ulp-histogram', className: 'histogram' });
  const binsFrame = new PlotFrame('ulp-plot', bins);
  const map = element('canvas', {
    id: 'difference-map',
    role: 'img',
    ariaLabel: 'Where the backends differ',
  });
  const colourBar = element('canvas', { role: 'img' });
  const plot = new PointPlot('check-plot');
  const results = div(
    'stack',
    summary,
    div('grid', labelled('Field', field), labelled('Count in', unit)),
    binsFrame.root,
    element('h3', {}, 'Difference map'),
    map,
    colourBar,
    plot.root,
  );
  let outcome: CheckOutcome | undefined;
  let running: AbortController | undefined;
  /** The run that the panel shows. */
  let checked: typeof workbench.session;

  const showField = coalesced(async () => {
    if (!outcome || !root.isConnected) return;
    const { lattice, report } = outcome;
    const { gpu, cpu, differences, histogram } = outcome.fields[field.selectedIndex];
    const comparison = report.fields[field.selectedIndex];
    const scale = {
      label: 'difference in scaled ULP',
      range: colourRange([0, comparison.maxScaledUlp || 1], false),
      map: 'inferno',
    } as const;
    const { columns, rows } = lattice;
    const aspect = aspectOf(checked!.problem.grid);
    const width = Math.min(results.clientWidth, TALLEST_MAP * aspect);
    const subject = `${subjectOf(checked!)}, ${field.selectedOptions[0].text}`;
    const [counts, counted] =
      unit.value === 'scaled' ? [histogram, UNITS.scaled] : [comparison.histogram, UNITS.plain];
    fill(bins, ...meters(counts, counted));
    binsFrame.describe(histogramChart(counts, counted), subject);
    const size = { width: columns, height: rows };
    paintOnto(
      map,
      { ...size, ...scale, values: differences },
      { ...size, cells: block(0, 0, columns, rows) },
    );
    Object.assign(map.style, { width: `${width}px`, height: `${width / aspect}px` });
    drawColourBar(colourBar, results.clientWidth, scale);
    await plot.show(
      { label: 'deviation in the reference', values: cpu },
      { label: 'deviation on the GPU', values: gpu },
      subject,
    );
  });

  function showOutcome({ report }: CheckOutcome, time: number): void {
    const { passed, maxScaledUlp, fields } = report;
    verdict.className = passed ? 'verdict passed' : 'verdict failed';
    verdict.textContent = describeVerdict(report, time);
    const rows = fields.map((row) => [
      row.field,
      formatNumber(row.maxScaledUlp, 3),
      formatNumber(row.budget, 3),
      `(${row.cell.join(', ')})`,
      `${(100 * row.identicalShare).toFixed(1)}%`,
    ]);
    fill(summary, table([['Field', 'Scaled ULP', 'Tolerance', 'At cell', 'Identical'], ...rows]));
    setChoices(
      field,
      fields.map((row) => [row.field, labelOf(row.field)]),
      fields.find((row) => row.maxScaledUlp === maxScaledUlp)?.field,
    );
    results.hidden = false;
  }

  async function check(): Promise<void> {
    const session = workbench.session!;
    const runner = session.runners[0] as GpuRunner;
    const { signal } = (running = new AbortController());
    results.hidden = true;
    outcome = undefined;
    start.textContent = 'Stop';
    Object.assign(verdict, { className: 'hint', textContent: 'Stepping a copy on the GPU…' });
    try {
      const [time, recording] = await session.turn(
        async () => [session.time, await runner.recordFromHere(steps.valueAsNumber, signal)] as const,
      );
      const showProgress = (fraction: number): void => {
        if (running?.signal === signal && !outcome)
          verdict.textContent = `Replaying the steps on the reference… ${Math.floor(100 * fraction)}%`;
      };
      showProgress(0);
      outcome = await askOnce(
        (assistant) =>
          assistant.judge(portable(session.config.source, runner.problem), recording, proxy(showProgress)),
        signal,
      );
      showOutcome(outcome, time);
    } catch (error) {
      verdict.textContent = '';
      if (!signal.aborted) throw error;
    } finally {
      running = undefined;
      start.textContent = 'Cross-check';
    }
    await showField();
  }

  function refresh(): unknown {
    const session = workbench.session!;
    if (session === checked) return showField();
    checked = session;
    outcome = undefined;
    results.hidden = true;
    start.disabled = !(session.runners[0] instanceof GpuRunner);
    steps.valueAsNumber = clamp(
      Math.floor(SUGGESTED_UPDATES / updatesPerStep(session.problem)),
      1,
      MOST_SUGGESTED_STEPS,
    );
    return Object.assign(verdict, {
      className: 'hint',
      textContent: !start.disabled
        ? ''
        : workbench.platform.device
          ? 'This run is on the CPU, so there is no GPU result to check.'
          : 'There is no GPU here to check.',
    });
  }

  workbench.on(['session'], () => running?.abort());

  const root = div(
    'stack',
    hint(
      'The GPU and the f64 reference take the same steps from the present state. The run itself is not touched.',
    ),
    div('grid', labelled('Steps', steps), start),
    verdict,
    results,
  );
  return { root, refresh, onHide: () => plot.release() };
}
