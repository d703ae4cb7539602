import type { Plane } from '../model/block.js';
import { carriedRows } from '../model/dye.js';
import { bedRow } from '../model/grid.js';
import { deviationCodec, rowCodec } from '../model/precision/deviations.js';
import type { Precision } from '../model/precision/precision.js';
import { equationOf, layersOf, type Problem } from '../model/problem.js';
import { rowsOf } from '../model/sampling.js';
import type {
  BedRows,
  DyeRange,
  ExactState,
  LayerName,
  Layers,
  RowSource,
  RowVisitor,
  Tallies,
} from '../model/state.js';

/** What to start from, in place of the problem's initial state. Any backend can start from any one's state. */
export interface Restart extends Tallies {
  readonly state: ExactState;
  /** The dye itself, for a state that has no layer for it. */
  readonly plainDye?: Float64Array;
  /** Without one it is that of the problem's initial dye. */
  readonly dyeRange?: DyeRange;
  /** What the GPU goes on in. Without one, `auto` decides. */
  readonly precision?: Precision;
  readonly changedByHandAt?: number;
  /** For a state that cannot be trusted: throws if a row is unphysical. */
  readonly checkRow?: RowVisitor;
}

/** The conserved fields, interleaved, or else a layer. */
export function exactStateRows(
  problem: Problem,
  bed: BedRows,
  state: ExactState,
  layer?: LayerName,
): RowSource {
  const { nx, ny } = problem.grid;
  const rowOf = <T extends Plane>(cells: T, j: number): T =>
    cells.subarray((j * cells.length) / ny, ((j + 1) * cells.length) / ny) as T;
  if ('fields' in state) {
    const fields = equationOf(problem).fields.map((name) => state.fields[name]);
    return layer ? (j, out) => out.set(rowOf(state.layers[layer]!, j)) : rowsOf(fields, nx);
  }
  const { deviations, layers, reference, precision } = state.device;
  const { decode } = rowCodec({ problem, precision, codec: deviationCodec(problem, reference) }, layer);
  return (j, out) => decode(rowOf(layer ? layers[layer]! : deviations, j), bedRow(bed, j), out);
}

export function restartRows(
  problem: Problem,
  bed: BedRows,
  { state, plainDye, checkRow }: Omit<Restart, 'clock'>,
): { rows: RowSource; layers: Layers<RowSource> } {
  const unchecked = exactStateRows(problem, bed, state);
  const rows: RowSource = (j, out) => {
    unchecked(j, out);
    checkRow?.(j, out);
  };
  const layerOf = (name: LayerName): RowSource =>
    name === 'dye' && plainDye
      ? carriedRows(problem, rowsOf([plainDye], problem.grid.nx), unchecked)
      : exactStateRows(problem, bed, state, name);
  return { rows, layers: Object.fromEntries(layersOf(problem).map((name) => [name, layerOf(name)])) };
}
