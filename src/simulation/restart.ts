import type { Plane } from '../model/block.js';
import { carriedRows } from '../model/dye.js';
import { GHOSTS, interior } from '../model/grid.js';
import { deviationCodec, layerCodec } from '../model/precision/deviations.js';
import { widen, type Precision } from '../model/precision/precision.js';
import { equationOf, layersOf, type Problem } from '../model/problem.js';
import { rowsOf } from '../model/sampling.js';
import type { BedRows, Clock, ExactState, LayerName, Layers, Retakes, RowSource } from '../model/state.js';

/** A state to start from, in place of the problem's initial one. */
export interface Restart {
  readonly clock: Clock;
  readonly rows: (bed: BedRows) => RowSource;
  readonly layers: (bed: BedRows) => Layers<RowSource>;
  readonly exact: ExactState;
  readonly retakes?: Retakes;
  readonly crossed?: Float64Array;
  /** What the GPU goes on in. Without one, `auto` decides. */
  readonly precision?: Precision;
}

function sourcesOf(
  problem: Problem,
  state: ExactState,
): { rows: Restart['rows']; layer(name: LayerName, bed: BedRows): RowSource } {
  const { nx, ny } = problem.grid;
  const rowOf = <T extends Plane>(cells: T, j: number): T =>
    cells.subarray((j * cells.length) / ny, ((j + 1) * cells.length) / ny) as T;
  if ('fields' in state) {
    return {
      rows: () =>
        rowsOf(
          equationOf(problem).fields.map((name) => state.fields[name]),
          nx,
        ),
      layer: (name) => (j, out) => out.set(rowOf(state.layers[name]!, j)),
    };
  }
  const { deviations, layers, reference, precision } = state.device;
  const codec = deviationCodec(problem, reference);
  return {
    rows: (bed) => (j, out) =>
      codec.decode(widen(rowOf(deviations, j), precision), interior(bed[j + GHOSTS], 1), out),
    layer: (name, bed) => (j, out) =>
      layerCodec(name, precision, codec).decode(rowOf(layers[name]!, j), interior(bed[j + GHOSTS], 1), out),
  };
}

/** Any backend can start from any one's state. One that has no layer for its dye has `plainDye`, the dye itself. */
export function restartFrom(
  problem: Problem,
  clock: Clock,
  state: ExactState,
  plainDye?: Float64Array,
): Restart {
  const sources = sourcesOf(problem, state);
  const layerOf = (name: LayerName, bed: BedRows): RowSource =>
    name === 'dye' && plainDye
      ? carriedRows(problem, rowsOf([plainDye], problem.grid.nx), sources.rows(bed))
      : sources.layer(name, bed);
  return {
    clock,
    exact: state,
    precision: 'device' in state ? state.device.precision : undefined,
    rows: sources.rows,
    layers: (bed) => Object.fromEntries(layersOf(problem).map((name) => [name, layerOf(name, bed)])),
  };
}
