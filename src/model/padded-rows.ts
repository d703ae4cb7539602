// A state's rows together with the ghosts that the case gives, for filling a block.

import type { Block } from './block.js';
import { homeOf, isBorrowed } from './boundaries/ghosts.js';
import { fixedCarriedGhosts } from './dye.js';
import { bedRow, interior, paddedRow, withGhosts } from './grid.js';
import { widthOf } from './layers.js';
import type { Problem } from './problem.js';
import { StateSampler } from './sampling.js';
import type { BedRows, LayerName, RowSource } from './state.js';

export interface PaddedRow {
  readonly j: number;
  /** With the block's depth of ghosts. Only the `fixed` ones are set. It is only lent. */
  readonly values: Float64Array;
  readonly bed: Float64Array;
}

/** Writes the `fixed` ghosts of a padded row of the state, or of a layer that has them. */
export function fixedGhostsOf(problem: Problem, bed: BedRows, layer?: LayerName): RowSource | undefined {
  if (layer) return layer === 'dye' ? fixedCarriedGhosts(problem, bed) : undefined;
  const sampler = new StateSampler(problem, bed);
  return (j, padded) => sampler.fixedGhosts(j, padded);
}

/** Every row of a block, its ghost rows too. Those that it borrows are read only if it `isAlone`. */
export function* paddedRows(
  problem: Problem,
  bed: BedRows,
  block: Block,
  rows: RowSource,
  { layer, isAlone = false }: { layer?: LayerName; isAlone?: boolean } = {},
): Generator<PaddedRow> {
  const width = widthOf(problem, layer);
  const fixedGhosts = fixedGhostsOf(problem, bed, layer);
  const row = paddedRow(problem.grid.nx, width);
  for (let j = block.first - block.depth; j < block.end + block.depth; j++) {
    const isTaken = isAlone && isBorrowed(problem, block, j);
    const source = isTaken ? homeOf(problem, 1, j) : j;
    fixedGhosts?.(source, row);
    if (isTaken || (j >= block.first && j < block.end)) rows(source, interior(row, width));
    yield {
      j,
      values: withGhosts(row, width, block.depth),
      bed: bedRow(bed, j, block.depth),
    };
  }
}
