import { labelOf } from '../../io/pictures/labels.js';
import { cellCentres } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { historyColumns } from '../../model/observing/history.js';
import { equationOf } from '../../model/problem.js';
import { div, dropdown, element, fill, hint, labelled, setChoices } from '../dom.js';
import { tracksErrors } from '../run/history.js';
import type { Session } from '../run/session.js';
import { cutCells } from '../stage/viewport.js';
import { THEME } from '../theme.js';
import { coalesced, Throttle } from '../throttle.js';
import type { App, Panel } from './panel.js';
import { LinePlot, type Line } from './plotting/line-plot.js';
import { monitorSection } from './plotting/monitor-plot.js';
import { spectrumSection } from './plotting/spectrum-plot.js';

const ENERGIES: [string, string][] = [
  ['y', 'in y'],
  ['x', 'in x'],
  ['xy', 'in all'],
];

function historyLines({ histories }: Session, value: (row: number[], first: number[]) => number): Line[] {
  return histories.map(({ rows }) => ({
    x: rows.map(([time]) => time),
    y: rows.map((row) => value(row, rows[0])),
  }));
}

export function createPanel(app: App): Panel {
  const { workbench } = app;
  const [monitors, spectrum] = [monitorSection(app), spectrumSection(app)];
  const [energy, drift, error, cut] = [
    new LinePlot('energy-plot', { isLog: true }),
    new LinePlot('drift-plot', { isLog: false }),
    new LinePlot('error-plot', { isLog: true }),
    new LinePlot('cut-plot', { isLog: false }),
  ];
  const redraw = (): void => workbench.attempt(update);
  const part = dropdown('energy-part', ENERGIES, redraw);
  const conserved = dropdown('conserved-field', [], redraw);
  const moveCut = (): void =>
    workbench.setView({ cut: { along: along.value as 'x' | 'y', at: position.valueAsNumber } });
  const along = dropdown('cut-along', ['x', 'y'], moveCut);
  const position = element('input', {
    id: 'cut-position',
    type: 'range',
    min: '0',
    max: '1',
    step: '0.001',
    oninput: moveCut,
  });
  const legend = div('row legend');
  const noErrors = hint('Errors are plotted for a case with an exact solution, on up to 1024² cells.');
  const throttle = new Throttle(0.2);

  function showHistory(session: Session): void {
    const columns = historyColumns(session.problem);
    const parts = [...part.value].map((axis) => columns.indexOf(`kinetic_${axis}`));
    energy.show(
      `Kinetic energy ${part.selectedOptions[0].text}`,
      'time',
      historyLines(session, (row) => parts.reduce((sum, column) => sum + row[column], 0)),
    );
    const field = conserved.value;
    const column = columns.indexOf(field);
    drift.show(
      `Drift of the integral of ${labelOf(field)}`,
      'time',
      historyLines(session, (row, first) => row[column] - first[column]),
    );
    if (error.root.hidden) return;
    const lines = session.histories.map(({ errors }) => ({
      x: errors.map(({ time }) => time),
      y: errors.map(({ norms }) => norms[field].l2),
    }));
    error.show(`L2 error of ${labelOf(field)}`, 'time', lines);
  }

  async function showCut(session: Session): Promise<void> {
    const { view } = workbench;
    const field = session.fieldNamed(view.field);
    const cells = cutCells(session.problem.grid, view.cut);
    const centres = cellCentres(session.problem.grid);
    const values = await session.turn(() =>
      Promise.all(session.runners.map((runner) => session.sample(runner, field, cells))),
    );
    const where =
      view.cut.along === 'x'
        ? `y = ${formatNumber(centres.y[cells.j], 4)}`
        : `x = ${formatNumber(centres.x[cells.i], 4)}`;
    cut.show(
      `Cut through ${field.label} at ${where}`,
      view.cut.along,
      values.map((y) => ({ x: [...centres[view.cut.along]], y: [...y] })),
    );
  }

  const update = coalesced(() =>
    throttle.run(async () => {
      monitors.onFrame();
      showHistory(workbench.session!);
      await showCut(workbench.session!);
    }),
  );

  function refresh(): Promise<unknown> {
    const { problem, runners } = workbench.session!;
    setChoices(
      conserved,
      equationOf(problem).fields.map((name) => [name, labelOf(name)]),
    );
    fill(
      legend,
      ...runners.map((runner, n) => {
        const swatch = element('i');
        swatch.style.background = THEME.series[n];
        return element('span', {}, swatch, runner.problem.scheme);
      }),
    );
    noErrors.hidden = tracksErrors(problem);
    error.root.hidden = !noErrors.hidden;
    if (problem.grid.ny === 1) part.value = 'x';
    along.value = workbench.view.cut.along;
    position.valueAsNumber = workbench.view.cut.at;
    workbench.setMarks({ showsCut: true });
    monitors.refresh();
    return Promise.all([update(), spectrum.refresh()]);
  }

  const root = div(
    'stack',
    legend,
    monitors.root,
    spectrum.root,
    div('grid', labelled('Kinetic energy', part), labelled('Conserved field', conserved)),
    energy.root,
    drift.root,
    error.root,
    noErrors,
    div('grid', labelled('Cut along', along), labelled('Position', position)),
    cut.root,
  );
  return {
    root,
    refresh,
    onFrame: () => Promise.all([(throttle.isDue || !workbench.isPlaying) && update(), spectrum.onFrame()]),
    onHide: () => workbench.setMarks({ showsCut: false }),
  };
}
