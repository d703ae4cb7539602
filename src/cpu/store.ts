// The calling thread's access to the slabs' memory, between batches.

import { cellIndex, gather, scatter, type Block, type Plane } from '../model/block.js';
import { bedRow } from '../model/grid.js';
import { widthOf } from '../model/layers.js';
import { mapCount, mapRows } from '../model/maps.js';
import type { Pacer } from '../model/pacer.js';
import { paddedRows } from '../model/padded-rows.js';
import { BED_LANE } from '../model/precision/deviations.js';
import { LANES } from '../model/precision/precision.js';
import type { BedRows, LayerName, RowSource } from '../model/state.js';
import { layerEncoding, type Encoding } from './encoding.js';
import { planesOf, type Planes } from './planes.js';
import { viewOf, type SlabPlace } from './slabs/plan.js';

/** Of every `stride`th value. */
function largestSize(values: Float64Array, first = 0, stride = 1): number {
  let largest = 0;
  for (let at = first; at < values.length; at += stride)
    if (Math.abs(values[at]) > largest) largest = Math.abs(values[at]);
  return largest;
}

export class Store {
  readonly layout: Planes;
  /** The first plane of the copy that holds the state. */
  home = 0;
  private readonly slabs: readonly { block: Block; planes: Plane[] }[];

  constructor(
    private readonly encoding: Encoding,
    private readonly bed: BedRows,
    places: readonly SlabPlace[],
  ) {
    const { problem, precision } = encoding;
    this.layout = planesOf(problem, precision);
    this.slabs = places.map((place) => viewOf(problem, precision, place));
  }

  /** Writes a state with its bed and its `fixed` ghosts, and gives its largest value as a share of that field's scale. */
  async writeState(rows: RowSource, pacer: Pacer): Promise<number> {
    const { problem, codec, scales } = this.encoding;
    const { states, width, bed: bedPlane } = this.layout;
    let largest = 0;
    for (const { block, planes } of this.slabs) {
      const lanes = new Float64Array((problem.grid.nx + 2 * block.depth) * LANES);
      const own = lanes.subarray(block.depth * LANES, -block.depth * LANES);
      for (const { j, values, bed } of paddedRows(problem, this.bed, block, rows)) {
        const start = cellIndex(block, -block.depth, j);
        codec.encode(values, bed, lanes);
        for (const first of states) scatter(lanes, planes.slice(first, first + width), start, LANES);
        if (bedPlane !== undefined) scatter(lanes.subarray(BED_LANE), [planes[bedPlane]], start, LANES);
        if (j < block.first || j >= block.end) continue;
        largest = Math.max(largest, ...scales.map((scale, k) => largestSize(own, k, LANES) / scale));
        if (pacer.due) await pacer.pause(j / problem.grid.ny);
      }
    }
    return largest;
  }

  async writeMaps(pacer: Pacer): Promise<void> {
    const { problem } = this.encoding;
    if (mapCount(problem) === 0) return;
    for (const { block, planes } of this.slabs) {
      const rowsAt = mapRows(problem, this.bed, block.depth);
      for (let j = block.first - block.depth; j < block.end + block.depth; j++) {
        rowsAt(j).forEach((row, k) =>
          planes[this.layout.maps + k].set(row, cellIndex(block, -block.depth, j)),
        );
        if (pacer.due) await pacer.pause();
      }
    }
  }

  /** As `writeState` for a layer, of which it gives the largest first number. */
  async writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<number> {
    const { problem } = this.encoding;
    const codec = layerEncoding(this.encoding, layer);
    let largest = 0;
    for (const { block, planes } of this.slabs) {
      for (const { j, values, bed } of paddedRows(problem, this.bed, block, rows, { layer })) {
        const held = new Float64Array(values.length);
        codec.encode(values, bed, held);
        scatter(
          held,
          this.planesOf(layer).map((k) => planes[k]),
          cellIndex(block, -block.depth, j),
        );
        largest = Math.max(largest, largestSize(values, 0, codec.floats));
        if (pacer.due) await pacer.pause();
      }
    }
    return largest;
  }

  /** The conserved fields, interleaved, or else a layer. */
  rows(layer?: LayerName): RowSource {
    const { problem, codec } = this.encoding;
    const decoder = layer ? layerEncoding(this.encoding, layer) : codec;
    const [planes, width] = [this.planesOf(layer), layer ? widthOf(problem, layer) : LANES];
    const held = new Float64Array(problem.grid.nx * width);
    return (j, out) => {
      this.copyRow(gather, planes, j, held, width);
      decoder.decode(held, bedRow(this.bed, j), out);
    };
  }

  /** Those of the state, or of a layer. */
  planesOf(layer?: LayerName): number[] {
    const first = layer ? this.layout.layers[layer]! : this.home;
    return Array.from({ length: widthOf(this.encoding.problem, layer) }, (_, k) => first + k);
  }

  /** A view of one plane's row j. */
  heldRow(plane: number, j: number): Plane {
    const { block, planes } = this.slabs.find(({ block }) => j < block.end)!;
    return planes[plane].subarray(cellIndex(block, 0, j), cellIndex(block, this.encoding.problem.grid.nx, j));
  }

  /** Copies planes from row `first` on, just as they are held, to `cells`, where each cell has `width` numbers. */
  readPlanes<T extends Plane>(planes: readonly number[], cells: T, width: number, first: number): T {
    this.eachRow(cells, width, (j, row) => this.copyRow(gather, planes, first + j, row, width));
    return cells;
  }

  /** The reverse of `readPlanes`. */
  writePlanes(planes: readonly number[], cells: Plane, width: number): void {
    this.eachRow(cells, width, (j, row) =>
      this.copyRow((to, start, from) => scatter(from, to, start, width), planes, j, row, width),
    );
  }

  private eachRow(cells: Plane, width: number, visit: (j: number, row: Plane) => void): void {
    const length = this.encoding.problem.grid.nx * width;
    for (let j = 0; j * length < cells.length; j++) visit(j, cells.subarray(j * length, (j + 1) * length));
  }

  private copyRow(copy: typeof gather, which: readonly number[], j: number, row: Plane, width: number): void {
    const { block, planes } = this.slabs.find(({ block }) => j < block.end)!;
    copy(
      which.map((k) => planes[k]),
      cellIndex(block, 0, j),
      row,
      width,
    );
  }
}
