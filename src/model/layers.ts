// What the layers start from.

import { dries, equationOf, layersOf, type Problem } from './problem.js';
import { rowsOf, scalarRows } from './sampling.js';
import type { BedRows, Layers, RowSource } from './state.js';

/** Land has no dye of its own. It gets that of the nearest water, so that a sudden flood is not diluted. */
function spreadOverLand(
  { grid: { nx, ny }, physics }: Problem,
  dyeRows: RowSource,
  depths: RowSource,
): RowSource {
  const dye = new Float64Array(nx * ny);
  const isReached = new Uint8Array(nx * ny);
  const queue = new Int32Array(nx * ny);
  const depth = new Float64Array(nx);
  let count = 0;
  const reach = (cell: number, value: number): void => {
    if (isReached[cell]) return;
    isReached[cell] = 1;
    dye[cell] = value;
    queue[count++] = cell;
  };
  for (let j = 0; j < ny; j++) {
    dyeRows(j, dye.subarray(j * nx, (j + 1) * nx));
    depths(j, depth);
    for (let i = 0; i < nx; i++) if (depth[i] >= physics.dry_depth) reach(j * nx + i, dye[j * nx + i]);
  }
  for (let n = 0; n < count; n++) {
    const cell = queue[n];
    if (cell % nx > 0) reach(cell - 1, dye[cell]);
    if (cell % nx < nx - 1) reach(cell + 1, dye[cell]);
    if (cell >= nx) reach(cell - nx, dye[cell]);
    if (cell < dye.length - nx) reach(cell + nx, dye[cell]);
  }
  return rowsOf([dye], nx);
}

/** For a run that starts from the state `rows`. */
export function initialLayers(problem: Problem, bed: BedRows, rows: RowSource): Layers<RowSource> {
  const { length: width } = equationOf(problem).fields;
  const state = new Float64Array(problem.grid.nx * width);
  const depths: RowSource = (j, out) => {
    rows(j, state);
    for (let i = 0; i < out.length; i++) out[i] = state[i * width];
  };
  const dye = (): RowSource => {
    const given = scalarRows(problem, bed, problem.initial.dye);
    return dries(problem) ? spreadOverLand(problem, given, depths) : given;
  };
  return Object.fromEntries(layersOf(problem).map((name) => [name, name === 'dye' ? dye() : depths]));
}
