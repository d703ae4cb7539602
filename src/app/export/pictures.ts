import type { Figure, FigurePanel } from '../../io/pictures/figure/draw.js';
import { withGaps, type Picture } from '../../io/pictures/picture.js';
import { depthBehind, landOf } from '../../io/pictures/terrain.js';
import { solidMask } from '../../model/observing/fluid.js';
import { scaleFor } from '../field/colour-scale.js';
import { gridOf, latticeCells, type Lattice } from '../field/field-source.js';
import { sampleFlow } from '../field/flow.js';
import { subjectOf } from '../panels/plotting/session-series.js';
import { portable, type PortableProblem } from '../run/portable.js';
import type { Runner } from '../run/runners/runner.js';
import { SCHEMES } from '../../model/schemes.js';
import type { ViewState } from '../view-state.js';
import type { Session } from '../run/session.js';
import { tracersOf } from '../tracers/run-tracers.js';
import type { ColourScale } from '../stage/colour-bar.js';

/** What a pane shows, apart from the run and its time. */
export interface Shot {
  readonly cells: Lattice;
  readonly view: ViewState;
}

/** What a worker needs to draw the solid, if there is one. */
export function solidFor({ config, problem }: Session): PortableProblem | undefined {
  return problem.solid && portable(config.source, problem);
}

/** Call it only in a turn. */
export async function takePicture(
  session: Session,
  runner: Runner,
  { cells, view }: Shot,
  { range, map, isLog }: ColourScale,
): Promise<Picture> {
  const { problem } = runner;
  const field = session.fieldNamed(view.field);
  const grid = gridOf(problem.grid, cells);
  const sample = (name: string): Promise<Float64Array> => session.sample(runner, name, cells);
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
  const shown = withGaps(await sample(field.name), land, isSolid);
  return { width: grid.nx, height: grid.ny, ...shown, range, map, isLog, isSmooth: !view.showsCells };
}

/** It has a panel for each of the compared schemes, and the colours that the screen would have. Call it only in a turn. */
export async function takeFigure(session: Session, { cells, view }: Shot): Promise<Figure> {
  const { problem, runners, time } = session;
  const field = session.fieldNamed(view.field);
  const ranges = await Promise.all(runners.map((runner) => runner.field.load(field)));
  const scale = scaleFor(field, ranges, view, problem);
  const panels: FigurePanel[] = [];
  const tracers = view.showsTracers ? await tracersOf(session) : undefined;
  for (const [n, runner] of runners.entries()) {
    const { scheme } = runner.problem;
    panels.push({
      title: `${scheme}: ${SCHEMES[scheme].description}`,
      picture: await takePicture(session, runner, { cells, view }, scale),
      flow: view.showsStreamlines ? await sampleFlow(session, runner, cells) : undefined,
      tracers: await tracers?.[n].trailsIn(cells),
    });
  }
  const subject = subjectOf(session, runners.length === 1);
  return { panels, grid: gridOf(problem.grid, cells), subject, label: field.label, time };
}
