// What the layers start from.

import { CARRIED, carriedRows } from './dye.js';
import { equationOf, layersOf, type Problem } from './problem.js';
import { scalarRows } from './sampling.js';
import type { BedRows, LayerName, Layers, RowSource } from './state.js';

/** The numbers that a cell has in a row of a layer. */
export const LAYER_WIDTHS: Readonly<Record<LayerName, number>> = { dye: CARRIED.width, h_max: 1 };

export function widthOf(problem: Problem, layer?: LayerName): number {
  return layer ? LAYER_WIDTHS[layer] : equationOf(problem).fields.length;
}

/** For a run that starts from the state `rows`. */
export function initialLayers(problem: Problem, bed: BedRows, rows: RowSource): Layers<RowSource> {
  const width = widthOf(problem);
  const state = new Float64Array(problem.grid.nx * width);
  const depths: RowSource = (j, out) => {
    rows(j, state);
    for (let i = 0; i < out.length; i++) out[i] = state[i * width];
  };
  const dye = (): RowSource => carriedRows(problem, scalarRows(problem, bed, problem.initial.dye), rows);
  return Object.fromEntries(layersOf(problem).map((name) => [name, name === 'dye' ? dye() : depths]));
}
