import { rangeOf } from '../../../io/pictures/colour-maps.js';
import { parseDecimal } from '../../../io/text.js';
import { formatNumber } from '../../../model/messages/wording.js';
import { historyColumns } from '../../../model/observing/history.js';
import { checkbox, div, dropdown, element, labelled, setChoices } from '../../dom.js';
import type { App, Panel } from '../panel.js';
import { fitGrowth } from './growth-rate.js';
import { LinePlot } from './line-plot.js';

const INVITATION = 'Drag across the plot to fit a growth rate.';
/** A monitor that spans more than this factor starts on a log axis. */
const WIDE_RANGE = 30;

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
  const plot = new LinePlot('monitor-plot', { isLog: false }, (...span) => {
    ends.forEach((input, n) => (input.value = formatNumber(span[n], 4)));
    show();
  });

  function show(): void {
    const { problem, histories, runners } = workbench.session!;
    if (root.hidden) return;
    const column = historyColumns(problem).lastIndexOf(monitor.value);
    const lines = histories.map(({ rows }) => ({
      x: rows.map(([time]) => time),
      y: rows.map((row) => row[column]),
    }));
    const [low, high] = rangeOf(lines[0].y);
    if (!hasChosenScale) isLog.checked = low > 0 && high > WIDE_RANGE * low;
    const [from, to] = ends.map(({ value }) => parseDecimal(value));
    const fits = from < to ? lines.map((line) => fitGrowth(line, [from, to])) : [];
    // Always one for each line, so that a drag does not rebuild the plot under the pointer.
    const curves = lines.map((_, n) =>
      typeof fits[n] === 'object' ? fits[n].curve : { x: [], y: [], isFit: true },
    );
    plot.scales.isLog = isLog.checked;
    plot.show(monitor.value, 'time', [...lines, ...curves]);
    plot.mark(from < to ? [from, to] : undefined);
    const texts = fits.map((fit, n) => {
      const scheme = runners.length > 1 ? ` under ${runners[n].problem.scheme}` : '';
      return typeof fit === 'string'
        ? `No fit${scheme}: ${fit}.`
        : `Growth rate${scheme}: ${formatNumber(fit.rate, 5)}, from ${fit.points} points${fit.uncertainty === undefined ? '' : `, uncertain by ±${formatNumber(fit.uncertainty, 2)}`}.`;
    });
    Object.assign(result, {
      textContent: texts.join(' ') || INVITATION,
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

  const root = div(
    'stack',
    div('grid', labelled('Monitor', monitor), checkbox('Log scale', isLog)),
    plot.root,
    div('grid', labelled('Fit from t', ends[0]), labelled('to', ends[1])),
    result,
  );
  return { root, refresh, onFrame: show };
}
