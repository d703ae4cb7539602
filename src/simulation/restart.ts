import { GHOSTS, interior } from '../model/grid.js';
import { deviationCodec, layerCodec } from '../model/precision/deviations.js';
import { widen, type Precision } from '../model/precision/precision.js';
import { equationOf, layersOf, type Problem } from '../model/problem.js';
import { rowsOf } from '../model/sampling.js';
import type { BedRows, Clock, ExactState, LayerName, Layers, RowSource } from '../model/state.js';

/** A state to start from, in place of the problem's initial one. */
export interface Restart {
  readonly clock: Clock;
  readonly rows: (bed: BedRows) => RowSource;
  readonly layers: (bed: BedRows) => Layers<RowSource>;
  readonly exact: ExactState;
  /** What the GPU goes on in. Without one, `auto` decides. */
  readonly precision?: Precision;
}

/** Any backend can start from any one's state. */
export function restartFrom(problem: Problem, clock: Clock, state: ExactState): Restart {
  const { nx } = problem.grid;
  const eachLayer = (rows: (name: LayerName) => RowSource): Layers<RowSource> =>
    Object.fromEntries(layersOf(problem).map((name) => [name, rows(name)]));
  if ('fields' in state) {
    const rows = (names: readonly string[]): RowSource =>
      rowsOf(
        names.map((name) => state.fields[name]),
        nx,
      );
    return {
      clock,
      exact: state,
      rows: () => rows(equationOf(problem).fields),
      layers: () => eachLayer((name) => rows([name])),
    };
  }
  const { deviations, layers, reference, precision } = state.device;
  const codec = deviationCodec(problem, reference);
  const rowOf = (cells: Float32Array, j: number): Float32Array => {
    const length = cells.length / problem.grid.ny;
    return cells.subarray(j * length, (j + 1) * length);
  };
  return {
    clock,
    exact: state,
    precision,
    rows: (bed) => (j, out) =>
      codec.decode(widen(rowOf(deviations, j), precision), interior(bed[j + GHOSTS], 1), out),
    layers: (bed) =>
      eachLayer(
        (name) => (j, out) =>
          layerCodec(name, precision, codec).decode(
            rowOf(layers[name]!, j),
            interior(bed[j + GHOSTS], 1),
            out,
          ),
      ),
  };
}
