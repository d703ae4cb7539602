// The state and the layers on their way between the host's rows and the device.

import { bedRow, interior, paddedRow, withGhosts } from '../../model/grid.js';
import { widthOf } from '../../model/layers.js';
import type { Pacer } from '../../model/pacer.js';
import { fixedGhostsOf } from '../../model/padded-rows.js';
import { rowCodec, type DeviationCodec } from '../../model/precision/deviations.js';
import type { Precision } from '../../model/precision/precision.js';
import { layersOf, type Problem } from '../../model/problem.js';
import type {
  BedRows,
  Deviations,
  LayerName,
  Layers,
  RowSource,
  RowSpan,
  RowVisitor,
  StartingState,
  StatePart,
} from '../../model/state.js';
import { watchSpeeds } from '../../model/stepping/step-speeds.js';
import type { BandedState } from './banded-state.js';

/** More is read in pieces, which spares the host's memory. That is worth less where a wait takes this long. */
const MOST_HELD_BYTES = { usual: 256 * 2 ** 20, withLongWaits: 2 ** 30 };
const LONG_WAIT_SECONDS = 0.02;

export interface DeviceCells {
  readonly problem: Problem;
  readonly bed: BedRows;
  readonly codec: DeviationCodec;
  readonly precision: Precision;
  readonly state: BandedState;
  readonly layers: Layers<BandedState>;
}

const ownerOf = ({ state, layers }: DeviceCells, layer?: LayerName): BandedState =>
  layer ? layers[layer]! : state;

/** Sends a layer or the state, with its `fixed` ghosts. `exact` floats, from a checkpoint, replace those worked out from `rows`. */
export function upload(
  cells: DeviceCells,
  layer: LayerName | undefined,
  rows: RowSource,
  pacer: Pacer,
  exact?: Float32Array,
): Promise<void> {
  const { problem, bed, codec } = cells;
  const { nx, ny } = problem.grid;
  const [width, owner, fixedGhosts] = [
    widthOf(problem, layer),
    ownerOf(cells, layer),
    fixedGhostsOf(problem, bed, layer),
  ];
  const { floats, encode } = rowCodec(cells, layer);
  const padded = paddedRow(nx, width);
  return owner.upload((j, out) => {
    const isInside = j >= 0 && j < ny;
    for (let k = 0; !layer && k < padded.length; k++) padded[k] = codec.reference.rest[k % width];
    fixedGhosts?.(j, padded);
    if (isInside) rows(j, interior(padded, width));
    encode(withGhosts(padded, width, owner.ghosts), bedRow(bed, j, owner.ghosts), out);
    if (exact && isInside)
      out.set(exact.subarray(j * nx * floats, (j + 1) * nx * floats), owner.ghosts * floats);
  }, pacer);
}

/** Gives the state's largest wave speed. */
export async function uploadState(
  cells: DeviceCells,
  { rows, clock }: Pick<StartingState, 'rows' | 'clock'>,
  pacer: Pacer,
  exact?: Float32Array,
): Promise<number> {
  const watched = watchSpeeds(cells.problem, cells.bed, clock.time, rows);
  await upload(cells, undefined, watched.rows, pacer, exact);
  return watched.fastest;
}

export function download(
  cells: DeviceCells,
  visit: RowVisitor,
  pacer: Pacer,
  { layer, ...span }: StatePart,
): Promise<void> {
  const { nx } = cells.problem.grid;
  const [row, { decode }] = [new Float64Array(nx * widthOf(cells.problem, layer)), rowCodec(cells, layer)];
  const take = (j: number, floats: Float32Array): void => {
    decode(floats, bedRow(cells.bed, j), row);
    visit(j, row);
  };
  return ownerOf(cells, layer).download(nx, take, pacer, span);
}

/** Fetches `parts` in one wait, for `work` to read. */
export async function holding<T>(
  cells: DeviceCells & { latency: number },
  parts: readonly StatePart[],
  work: () => Promise<T>,
): Promise<T> {
  const distinct = new Map(parts.map((part) => [[part.layer, part.first, part.end].join(), part]));
  const bytes = [...distinct.values()].reduce(
    (sum, part) => sum + ownerOf(cells, part.layer).bytesIn(part),
    0,
  );
  const most = MOST_HELD_BYTES[cells.latency > LONG_WAIT_SECONDS ? 'withLongWaits' : 'usual'];
  if (bytes <= most) for (const part of parts) ownerOf(cells, part.layer).hold(part);
  try {
    return await work();
  } finally {
    for (const part of parts) ownerOf(cells, part.layer).release();
  }
}

export function downloadExact(
  cells: DeviceCells & { latency: number },
  pacer: Pacer,
  span?: RowSpan,
): Promise<Deviations> {
  const { problem, state, codec, precision } = cells;
  const parts = [undefined, ...layersOf(problem)].map((layer) => ({ ...span, layer }));
  return holding(cells, parts, async () => {
    const layers: Layers<Float32Array> = {};
    for (const name of layersOf(problem))
      layers[name] = await cells.layers[name]!.downloadAll(problem.grid.nx, pacer, span);
    const deviations = await state.downloadAll(problem.grid.nx, pacer, span);
    return { precision, deviations, layers, reference: codec.reference };
  });
}
