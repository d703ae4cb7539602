import type { Figure, FigurePanel } from '../../io/pictures/figure/draw.js';
import { withGaps, type Picture } from '../../io/pictures/picture.js';
import { depthBehind, landOf } from '../../io/pictures/terrain.js';
import { solidMask } from '../../model/observing/fluid.js';
import { gridOf, latticeCells, type Lattice } from '../field/field-source.js';
import { sampleFlow } from '../field/flow.js';
import { portable, type PortableProblem } from '../run/portable.js';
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

/** What a worker needs to draw the solid, if there is one. */
export function solidFor({ config, problem }: Session): PortableProblem | undefined {
  return problem.solid && portable(config.source, problem);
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
  const mask = solidMask(problem);
  const isSolid = mask && Uint8Array.from(latticeCells(cells, problem.grid.nx), (cell) => mask[cell]);
  const shown = withGaps(await session.sample(runner, field, cells), land, isSolid);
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
