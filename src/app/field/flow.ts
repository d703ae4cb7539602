import { inView } from '../../io/pictures/solid.js';
import { traceStreamlines, type Flow } from '../../io/pictures/streamlines.js';
import { shallowestDrawn } from '../../io/pictures/terrain.js';
import { aspectOf } from '../../model/grid.js';
import { dries } from '../../model/problem.js';
import type { Box } from '../dom.js';
import type { Runner } from '../run/runners/runner.js';
import type { Session } from '../run/session.js';
import { gridOf, type Lattice } from './field-source.js';

const MOST_SAMPLES_A_SIDE = 384;
const STREAMLINE_SPACING = 20;

/** Evenly spread cells of a block, as many as the picture of a flow needs. */
export function thinnedOut(cells: Lattice): Lattice {
  const [strideX, strideY] = [cells.columns, cells.rows].map((count) =>
    Math.ceil(count / MOST_SAMPLES_A_SIDE),
  );
  const [columns, rows] = [Math.floor(cells.columns / strideX), Math.floor(cells.rows / strideY)];
  const centred = (first: number, count: number, samples: number, stride: number): number =>
    first + ((count - 1 - (samples - 1) * stride) >> 1);
  const [i, j] = [
    centred(cells.i, cells.columns, columns, strideX),
    centred(cells.j, cells.rows, rows, strideY),
  ];
  return { i, j, columns, rows, strideX, strideY };
}

/** Call it only in a turn. It changes the runner's current field. */
export async function sampleVelocity(
  session: Session,
  runner: Runner,
  cells: Lattice,
): Promise<{ u: Float64Array; v: Float64Array; isLand: (sample: number) => boolean }> {
  const sample = (name: string): Promise<Float64Array> => session.sample(runner, name, cells);
  const [u, v] = [await sample('u'), await sample('v')];
  // A film on the land has a velocity too.
  const depth = dries(session.problem) ? await sample('h') : undefined;
  const least = shallowestDrawn(session.problem);
  return { u, v, isLand: (n) => depth !== undefined && depth[n] < least };
}

/** The same in a block of cells, for its streamlines. */
export async function sampleFlow(session: Session, runner: Runner, cells: Lattice): Promise<Flow> {
  const lattice = thinnedOut(cells);
  const { columns, rows } = lattice;
  const { u, v, isLand } = await sampleVelocity(session, runner, lattice);
  for (let n = 0; n < u.length; n++) if (isLand(n)) u[n] = v[n] = 0;
  // A 1D grid is not drawn in its own shape.
  const { grid } = session.problem;
  const stretch = (grid.x[1] - grid.x[0]) / (grid.y[1] - grid.y[0]) / aspectOf(grid);
  return { u, v: v.map((value) => value * stretch), columns, rows };
}

/** Spaced for a box on the screen, and in shares of it. */
export async function streamlinesIn(
  session: Session,
  runner: Runner,
  cells: Lattice,
  { width, height }: Box,
): Promise<Path2D> {
  const { solid, grid } = runner.problem;
  const [flow, shape] = [await sampleFlow(session, runner, cells), inView(solid, gridOf(grid, cells))];
  const path = new Path2D();
  for (const line of traceStreamlines(flow, width, height, STREAMLINE_SPACING, shape))
    line.forEach(([x, y], n) => path[n === 0 ? 'moveTo' : 'lineTo'](x / width, 1 - y / height));
  return path;
}
