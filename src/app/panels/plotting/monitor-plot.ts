import type { Series } from '../../../io/pictures/chart.js';
import { formatNumber } from '../../../model/messages/wording.js';
import { historyColumns } from '../../../model/observing/history.js';
import { checkbox, div, dropdown, element, labelled, setChoices } from '../../dom.js';
import type { App, Panel } from '../panel.js';
import { fitGrowth, readSpan, suitsLogScale, type Growth } from './growth-rate.js';
import { LinePlot } from './line-plot.js';
import { applies, markMonitor } from './published.js';
import { historyLines, subjectOf } from './session-series.js';

const INVITATION = 'Drag across the plot to fit a growth rate.';
/** A fit that is uncertain by more than this share is not compared with a published rate. */
const DOUBTFUL = 0.2;
const GRID_ERROR =
  'The uncertainty is that of the fit alone. The grid adds its own error, so try a finer one.';

function describeFit(fit: Growth | string, under: string, published?: number): string {
  if (typeof fit === 'string') return `No fit${under}: ${fit}.`;
  const { rate, points, uncertainty } = fit;
  const spread = uncertainty === undefined ? '' : `, uncertain by ±${formatNumber(uncertainty, 2)}`;
  const text = `Growth rate${under}: ${formatNumber(rate, 5)}, from ${points} points${spread}.`;
  if (uncertainty !== undefined && uncertainty > DOUBTFUL * Math.abs(rate))
    return `${text} The curve is far from exponential there.`;
  if (!published) return text;
  const excess = (100 * (rate - published)) / Math.abs(published);
  return `${text} That is ${formatNumber(Math.abs(excess), 2)}% ${excess < 0 ? 'below' : 'above'} the published ${formatNumber(published, 8)}.`;
}

/** The case's monitors over time, with a growth rate fitted over a span. */
export function monitorSection({ workbench }: App): Required<Omit<Panel, 'onHide'>> {
  let hasChosenScale = false;
  let shownCase: string | undefined;
  const monitor = dropdown('monitor', [], () => {
    hasChosenScale = false;
    show();
  });
  const isLog = element('input', {
    id: 'monitor-log',
    onchange: () => {
      hasChosenScale = true;
      show();
    },
  });
  const ends = ['fit-from', 'fit-to'].map((id) =>
    element('input', { id, inputMode: 'decimal', oninput: show }),
  );
  const result = element('p', { id: 'growth-rate', role: 'status' });
  const mistake = element('p', { id: 'fit-problem', className: 'problem', role: 'alert' });
  const plot = new LinePlot('monitor-plot', (...span) => {
    ends.forEach((input, n) => (input.value = formatNumber(span[n], 4)));
    show();
  });

  function show(): void {
    const session = workbench.session!;
    const { problem } = session;
    if (root.hidden) return;
    const name = monitor.value;
    const column = historyColumns(problem).indexOf(name);
    const lines = historyLines(session, (row) => row[column]);
    if (!hasChosenScale) isLog.checked = suitsLogScale(lines[0]);
    const typed = readSpan(ends.map(({ value }) => value));
    const span = typeof typed === 'object' ? typed : undefined;
    const complaint = typeof typed === 'string' ? typed : '';
    if (mistake.textContent !== complaint) mistake.textContent = complaint;
    const fits = span ? lines.map((line) => fitGrowth(line, span)) : [];
    // Always one for each line, so that a drag does not rebuild the plot under the pointer.
    const curves = lines.map(({ label }, n): Series => {
      const [fit, colour] = [fits[n], lines.length > 1 ? n : undefined];
      if (typeof fit !== 'object') return { label, style: 'fit', colour, x: [], y: [] };
      const spread = fit.uncertainty === undefined ? '' : ` ± ${formatNumber(fit.uncertainty, 2)}`;
      return {
        label: `${label} fit: ${formatNumber(fit.rate, 5)}${spread}`,
        style: 'fit',
        colour,
        ...fit.curve,
      };
    });
    const published = problem.guide?.published.find(
      (result) => result.monitor === name && !session.isChangedByHand,
    );
    const marked = markMonitor(published, lines[0], Math.max(session.time, problem.endTime));
    const latest = lines.map(({ label, y }) => `${formatNumber(y.at(-1)!, 6)} under ${label}`).join(', ');
    plot.show(
      {
        title: name,
        x: { label: 'time' },
        y: { label: name, isLog: isLog.checked },
        series: [...lines, ...curves, ...marked.series],
        caption: `At t = ${formatNumber(lines[0].x.at(-1)!, 5)}: ${latest}. ${marked.caption ?? ''}`.trim(),
      },
      subjectOf(session),
    );
    plot.mark(span);
    const rate = published && applies(published) ? published.growthRate : undefined;
    const texts = fits.map((fit, n) =>
      describeFit(fit, lines.length > 1 ? ` under ${lines[n].label}` : '', rate),
    );
    if (rate !== undefined && fits.some((fit) => typeof fit === 'object')) texts.push(GRID_ERROR);
    Object.assign(result, {
      textContent: texts.join('\n') || INVITATION,
      className: texts.length > 0 ? '' : 'hint',
    });
  }

  function refresh(): void {
    const { problem, config } = workbench.session!;
    const { monitors } = problem;
    if (config.source.fileName !== shownCase) {
      for (const input of ends) input.value = '';
      hasChosenScale = false;
    }
    shownCase = config.source.fileName;
    root.hidden = monitors.length === 0;
    setChoices(
      monitor,
      monitors.map(({ name }) => name),
    );
    show();
  }

  // Inside the figure, so that it is enlarged with it.
  plot.root.lastElementChild!.before(result);
  const root = div(
    'stack',
    div('grid', labelled('Monitor', monitor), checkbox('Log scale', isLog)),
    plot.root,
    div('grid', labelled('Fit from t', ends[0]), labelled('to', ends[1])),
    mistake,
  );
  return { root, refresh, onFrame: show };
}
