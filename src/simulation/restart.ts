import { GHOSTS, interior } from '../model/grid.js';
import { deviationCodec, layerCodec } from '../model/precision/deviations.js';
import { widen } from '../model/precision/precision.js';
import { equationOf, layersOf, type Problem } from '../model/problem.js';
import { rowsOf } from '../model/sampling.js';
import type { Clock, DeviceState, LayerName, Layers, RowSource } from '../model/state.js';
import type { Restart } from './backend.js';

/** A backend's exact state: the GPU's deviations, or the CPU's conserved fields and layers. */
export type ExactState =
  { kind: 'gpu'; device: DeviceState } | { kind: 'cpu'; fields: Record<string, Float64Array> };

/** Either backend can start from either's state. */
export function restartFrom(problem: Problem, clock: Clock, state: ExactState): Restart {
  const { nx } = problem.grid;
  const eachLayer = (rows: (name: LayerName) => RowSource): Layers<RowSource> =>
    Object.fromEntries(layersOf(problem).map((name) => [name, rows(name)]));
  if (state.kind === 'cpu') {
    const rows = (names: readonly string[]): RowSource =>
      rowsOf(
        names.map((name) => state.fields[name]),
        nx,
      );
    return {
      clock,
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
    exact: state.device,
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
