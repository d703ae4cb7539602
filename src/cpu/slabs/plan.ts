// How the grid is cut into slabs of rows, and the memory that each shares with the thread that made it.

import { GHOSTS } from '../../model/grid.js';
import { layersOf, stagesOf, type Problem } from '../../model/problem.js';
import { fixedDyeGhosts, StateSampler } from '../../model/sampling.js';
import { edgesOf, type Edge } from '../../model/sides/driven-sides.js';
import { layoutOf } from '../../model/sides/ghosts.js';
import type { BedRows, Layers, RowSource, RowSpan } from '../../model/state.js';
import type { RowAt } from '../schemes/scheme.js';
import { exchangeBytes } from './exchange.js';

/** Plain data, for a worker. */
export interface SlabPlan {
  /** Without its functions. Of its fields only `bed` is left, and only to say that there is one. */
  readonly problem: Problem;
  readonly index: number;
  /** The first row of each slab, and then ny. */
  readonly cuts: readonly number[];
  /** The padded rows of the state with its ghost rows, then the same for Heun's intermediate state. */
  readonly states: readonly ArrayBufferLike[];
  readonly layers: Layers<ArrayBufferLike>;
  /** Like `BedRows`, with holes where other slabs are. */
  readonly bed: readonly Float64Array[];
  readonly edges: readonly Edge[];
  /** Absent for a slab that is alone. */
  readonly exchange?: SharedArrayBuffer;
}

export function spanOf({ cuts, index }: SlabPlan): RowSpan {
  return { first: cuts[index], end: cuts[index + 1] };
}

/** Row j of one of the slab's states or layers, for its own rows and its ghost rows. */
export function rowsIn(plan: SlabPlan, memory: ArrayBufferLike): RowAt {
  const { first, end } = spanOf(plan);
  const count = end - first + 2 * GHOSTS;
  const bytes = memory.byteLength / count;
  const rows = Array.from(
    { length: count },
    (_, n) => new Float64Array(memory, n * bytes, bytes / Float64Array.BYTES_PER_ELEMENT),
  );
  return (j) => rows[j - first + GHOSTS];
}

/** Makes the slabs' memory, with the `fixed` ghosts in it. */
export function planSlabs(problem: Problem, bed: BedRows, workers: number): SlabPlan[] {
  const count = Math.max(workers, 1);
  const { nx, ny } = problem.grid;
  const cuts = Array.from({ length: count + 1 }, (_, n) => Math.floor((n * ny) / count));
  const Memory = workers > 0 ? SharedArrayBuffer : ArrayBuffer;
  const exchange = count > 1 ? new SharedArrayBuffer(exchangeBytes(problem, count)) : undefined;
  const sampler = new StateSampler(problem, bed);
  const edges = edgesOf(problem, bed);
  const plain: Problem = {
    ...problem,
    initial: {},
    drives: {},
    monitors: [],
    exact: undefined,
    perturbation: undefined,
    bed: problem.bed && { data: [], location: {} },
  };
  return cuts.slice(1).map((end, index) => {
    const [first, rows] = [cuts[index], end - cuts[index] + 2 * GHOSTS];
    const memory = (width: number): ArrayBufferLike =>
      new Memory(rows * (nx + 2 * GHOSTS) * width * Float64Array.BYTES_PER_ELEMENT);
    const states = Array.from({ length: Math.min(stagesOf(problem).length, 2) }, () =>
      memory(layoutOf(problem).width),
    );
    const layers: SlabPlan['layers'] = Object.fromEntries(layersOf(problem).map((name) => [name, memory(1)]));
    const ownBed = new Array<Float64Array>(first).concat(bed.slice(first, first + rows));
    const plan = { problem: plain, index, cuts, states, layers, bed: ownBed, edges, exchange };
    const eachRow = (of: ArrayBufferLike, fill: RowSource): void => {
      const rowAt = rowsIn(plan, of);
      for (let j = first - GHOSTS; j < end + GHOSTS; j++) fill(j, rowAt(j));
    };
    for (const state of states) eachRow(state, (j, row) => sampler.fixedGhosts(j, row));
    if (layers.dye) eachRow(layers.dye, (j, row) => fixedDyeGhosts(problem, bed, j, row));
    return plan;
  });
}
