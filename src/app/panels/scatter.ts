import { cellCentres, type Grid } from '../../model/grid.js';
import { formatNumber } from '../../model/messages/wording.js';
import { button, div, dropdown, element, hint, labelled, setChoices } from '../dom.js';
import { latticeCells, sparseLattice, type Lattice } from '../field/field-source.js';
import type { Session } from '../run/session.js';
import { coalesced } from '../throttle.js';
import type { App, Panel } from './panel.js';
import { PointPlot, type Coordinate } from './plotting/point-plot.js';
import { subjectOf } from './plotting/session-series.js';

const MOST_POINTS = 1_000_000;

/** A field's name never starts with @. */
const POSITIONS: Record<string, { label: string; of: (x: number, y: number, grid: Grid) => number }> = {
  '@radius': {
    label: 'radius',
    of: (x, y, grid) => Math.hypot(x - (grid.x[0] + grid.x[1]) / 2, y - (grid.y[0] + grid.y[1]) / 2),
  },
  '@x': { label: 'x', of: (x) => x },
  '@y': { label: 'y', of: (_, y) => y },
};

async function coordinate(
  session: Session,
  runner: number,
  name: string,
  lattice: Lattice,
): Promise<Coordinate> {
  if (!Object.hasOwn(POSITIONS, name)) {
    const { label } = session.fieldNamed(name);
    return { label, values: await session.sample(session.runners[runner], name, lattice) };
  }
  const { grid } = session.problem;
  const { x, y } = cellCentres(grid);
  const { label, of } = POSITIONS[name];
  return {
    label,
    values: new Float64Array(latticeCells(lattice, grid.nx)).map((cell) =>
      of(x[cell % grid.nx], y[Math.floor(cell / grid.nx)], grid),
    ),
  };
}

export function createPanel({ workbench }: App): Panel {
  let lattice: Lattice | undefined;
  const [across, up, scheme] = ['scatter-x', 'scatter-y', 'scatter-scheme'].map((id) =>
    dropdown(id, [], () => workbench.attempt(update)),
  );
  const schemeChoice = labelled('Scheme', scheme);
  const [taken, selected] = ['scatter-status', 'scatter-selection'].map((id) =>
    element('p', { id, role: 'status' }),
  );
  const clear = button('Clear selection', () => plot.deselect(), { disabled: true });

  function select(points: number[]): void {
    selected.textContent =
      points.length > 0 ? `${points.length.toLocaleString('en')} cells are highlighted in the flow.` : '';
    clear.disabled = points.length === 0;
    workbench.setMarks({ selection: lattice && points.length > 0 ? { lattice, points } : undefined });
  }
  const plot = new PointPlot('scatter-plot', select);

  const update = coalesced(async () => {
    const session = workbench.session!;
    const cells = sparseLattice(session.problem.grid, MOST_POINTS);
    taken.textContent = 'Sampling…';
    const [x, y, time] = await session.turn(
      async () =>
        [
          await coordinate(session, scheme.selectedIndex, across.value, cells),
          await coordinate(session, scheme.selectedIndex, up.value, cells),
          session.time,
        ] as const,
    );
    if (!root.isConnected) return;
    plot.deselect();
    select([]);
    lattice = cells;
    await plot.show(x, y, `${subjectOf(session)}, ${scheme.value}, t = ${formatNumber(time, 5)}`);
    const sparse = cells.strideX > 1 ? `, one in ${cells.strideX} each way,` : '';
    taken.textContent = `${x.values.length.toLocaleString('en')} cells${sparse} at t = ${formatNumber(time, 4)}.`;
  });

  function refresh(): Promise<void> {
    const session = workbench.session!;
    const choices = [
      ...Object.entries(POSITIONS),
      ...session.fields.map((field) => [field.name, field] as const),
    ].map(([name, { label }]): [string, string] => [name, label]);
    setChoices(across, choices);
    setChoices(up, choices, session.fieldNamed(up.value || workbench.view.field).name);
    setChoices(scheme, session.schemes);
    schemeChoice.hidden = session.runners.length === 1;
    return update();
  }

  const root = div(
    'stack',
    div('grid', labelled('Across', across), labelled('Up', up)),
    schemeChoice,
    plot.root,
    taken,
    selected,
    div(
      'row',
      button('Sample now', () => workbench.attempt(update), { id: 'scatter-update' }),
      clear,
    ),
    hint(
      'Drag a lasso around points to highlight their cells in the flow. The radius is from the centre of the domain.',
    ),
  );
  return {
    root,
    refresh,
    onHide: () => {
      select([]);
      plot.release();
    },
  };
}
