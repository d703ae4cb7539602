import type { Figure, FigurePanel } from '../../io/pictures/figure/draw.js';
import { withGaps, type Picture } from '../../io/pictures/picture.js';
import { depthBehind, landOf } from '../../io/pictures/terrain.js';
import { cellSize, type Grid } from '../../model/grid.js';
import type { Lattice } from '../field/field-source.js';
import { sampleFlow } from '../field/flow.js';
import type { Runner } from '../run/runners/runner.js';
import { SCHEMES } from '../../model/schemes.js';
import type { ViewState } from '../view-state.js';
import type { Session } from '../run/session.js';
import type { ColourScale } from '../stage/colour-bar.js';

/** What a pane shows, apart from the run and its time. */
export interface Shot {
  readonly field?: string;
  readonly cells: Lattice;
  readonly scale: Pick<ColourScale, 'range' | 'map' | 'isLog'>;
  readonly view: Pick<ViewState, 'showsCells' | 'showsStreamlines'>;
}

function gridOf(whole: Grid, { i, j, columns, rows }: Lattice): Grid {
  const { dx, dy } = cellSize(whole);
  const [left, bottom] = [whole.x[0] + i * dx, whole.y[0] + j * dy];
  return { nx: columns, ny: rows, x: [left, left + columns * dx], y: [bottom, bottom + rows * dy] };
}

/** Call it only in a turn. */
export async function takePicture(
  session: Session,
  runner: Runner,
  { field: name, cells, scale, view }: Shot,
): Promise<Picture> {
  const { problem } = runner;
  const field = session.fieldNamed(name);
  const grid = gridOf(problem.grid, cells);
  const sample = (other: string): Promise<Float64Array> =>
    session.sample(runner, session.fieldNamed(other), cells);
  const depth = depthBehind(problem, field.name);
  const land =
    depth &&
    landOf(
      { ...problem, grid },
      { fields: { [depth]: await sample(depth) }, bed: problem.bed && (await sample('b')) },
      field.name,
    );
  const shown = withGaps(await session.sample(runner, field, cells), land);
  const { range, map, isLog } = scale;
  return { width: grid.nx, height: grid.ny, ...shown, range, map, isLog, isSmooth: !view.showsCells };
}

/** It has a panel for each of the compared schemes. Call it only in a turn. */
export async function takeFigure(session: Session, shot: Shot): Promise<Figure> {
  const panels: FigurePanel[] = [];
  for (const runner of session.runners) {
    const { scheme } = runner.problem;
    panels.push({
      title: `${scheme}: ${SCHEMES[scheme].description}`,
      flow: shot.view.showsStreamlines ? await sampleFlow(session, runner, shot.cells) : undefined,
      picture: await takePicture(session, runner, shot),
    });
  }
  const { label } = session.fieldNamed(shot.field);
  return { panels, grid: gridOf(session.problem.grid, shot.cells), label, time: session.time };
}
