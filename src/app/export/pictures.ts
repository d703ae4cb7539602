import type { Figure } from '../../io/pictures/figure.js';
import type { Picture } from '../../io/pictures/picture.js';
import { depthBehind, landOf } from '../../io/pictures/terrain.js';
import { cellSize, type Grid } from '../../model/grid.js';
import type { Lattice } from '../field/field-source.js';
import type { Session } from '../run/session.js';
import type { ColourScale } from '../stage/colour-bar.js';

/** What a pane shows, apart from the run and its time. */
export interface Shot {
  readonly field?: string;
  readonly cells: Lattice;
  readonly scale: Pick<ColourScale, 'range' | 'map' | 'isLog'>;
}

function gridOf(whole: Grid, { i, j, columns, rows }: Lattice): Grid {
  const { dx, dy } = cellSize(whole);
  const [left, bottom] = [whole.x[0] + i * dx, whole.y[0] + j * dy];
  return { nx: columns, ny: rows, x: [left, left + columns * dx], y: [bottom, bottom + rows * dy] };
}

/** Of the session's runner `index`. Call it only in a turn. */
export async function takeFigure(
  session: Session,
  index: number,
  { field: name, cells, scale }: Shot,
): Promise<Figure> {
  const runner = session.runners[index];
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
  const values = await session.sample(runner, field, cells);
  const picture: Picture = {
    width: grid.nx,
    height: grid.ny,
    values,
    land,
    range: scale.range,
    map: scale.map,
    isLog: scale.isLog,
  };
  return { picture, grid, label: field.label, time: session.time };
}
