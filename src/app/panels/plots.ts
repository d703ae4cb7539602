import { labelOf } from '../../io/pictures/labels.js';
import { cellCentres } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { historyColumns } from '../../model/observing/history.js';
import { equationOf } from '../../model/problem.js';
import { div, dropdown, element, fill, hint, labelled, setChoices } from '../dom.js';
import { tracksErrors } from '../run/history.js';
import type { Session } from '../run/session.js';
import { cutCells } from '../stage/viewport.js';
import { coalesced, Throttle } from '../throttle.js';
import type { App, Panel } from './panel.js';
import { legendEntries } from './plotting/legend.js';
import { LinePlot } from './plotting/line-plot.js';
import { monitorSection } from './plotting/monitor-plot.js';
import { markErrors, timeOfPapersErrors, type Marked } from './plotting/published.js';
import { historyLines, perScheme, subjectOf } from './plotting/session-series.js';
import { spectrumSection } from './plotting/spectrum-plot.js';

const ENERGIES: [string, string][] = [
  ['y', 'in y'],
  ['x', 'in x'],
  ['xy', 'in all'],
];

const TIME = { label: 'time' };

export function createPanel(app: App): Panel {
  const { workbench } = app;
  const [monitors, spectrum] = [monitorSection(app), spectrumSection(app)];
  const [energy, drift, error, cut] = ['energy', 'drift', 'error', 'cut'].map(
    (name) => new LinePlot(`${name}-plot`),
  );
  const redraw = (): void => workbench.attempt(update);
  let chosenPart = ENERGIES[0][0];
  const part = dropdown('energy-part', ENERGIES, (value) => {
    chosenPart = value;
    redraw();
  });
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
  let papersTime: number | undefined;

  function showHistory(session: Session): void {
    const columns = historyColumns(session.problem);
    const parts = [...part.value].map((axis) => columns.indexOf(`kinetic_${axis}`));
    const overTime = (plot: LinePlot, title: string, isLog: boolean, { series, caption }: Marked): void =>
      plot.show({ title, x: TIME, y: { label: title, isLog }, series, caption }, subjectOf(session));
    overTime(energy, `Kinetic energy ${part.selectedOptions[0].text}`, true, {
      series: historyLines(session, (row) => parts.reduce((sum, column) => sum + row[column], 0)),
    });
    const field = conserved.value;
    const column = columns.indexOf(field);
    overTime(drift, `Drift of the integral of ${labelOf(field)}`, false, {
      series: historyLines(session, (row, first) => row[column] - first[column]),
    });
    if (error.root.hidden) return;
    const lines = perScheme(session, (n) => {
      const { errors } = session.histories[n];
      return { x: errors.map(({ time }) => time), y: errors.map(({ norms }) => norms[field].l2) };
    });
    const { series, caption } = markErrors(session, field, papersTime);
    overTime(error, `L2 error of ${labelOf(field)}`, true, { series: [...lines, ...series], caption });
  }

  async function showCut(session: Session): Promise<void> {
    const { view } = workbench;
    const field = session.fieldNamed(view.field);
    const cells = cutCells(session.problem.grid, view.cut);
    const centres = cellCentres(session.problem.grid);
    const [time, values] = await session.turn(
      async () =>
        [
          session.time,
          await Promise.all(session.runners.map((runner) => session.sample(runner, field.name, cells))),
        ] as const,
    );
    const where =
      view.cut.along === 'x'
        ? `y = ${formatNumber(centres.y[cells.j], 4)}`
        : `x = ${formatNumber(centres.x[cells.i], 4)}`;
    cut.show(
      {
        title: `Cut through ${field.label} at ${where}`,
        x: { label: view.cut.along },
        y: { label: field.label },
        series: perScheme(session, (n) => ({ x: [...centres[view.cut.along]], y: [...values[n]] })),
      },
      `${subjectOf(session)}, t = ${formatNumber(time, 5)}`,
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
    const session = workbench.session!;
    const { problem } = session;
    setChoices(
      conserved,
      equationOf(problem).fields.map((name) => [name, labelOf(name)]),
    );
    fill(legend, ...legendEntries(session.schemes));
    papersTime = timeOfPapersErrors(session);
    noErrors.hidden = tracksErrors(problem);
    error.root.hidden = !noErrors.hidden;
    part.value = problem.grid.ny === 1 ? 'x' : problem.grid.nx === 1 ? 'y' : chosenPart;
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
