// dq/dt and Φ of a state that is only looked at, found without holding that state.

import { interior, paddedRow } from '../model/grid.js';
import { physicsOf, type Problem } from '../model/problem.js';
import { StateSampler } from '../model/sampling.js';
import { edgesOf } from '../model/sides/driven-sides.js';
import { copyRow, fillRowGhosts, layoutOf, rowOrigin } from '../model/sides/ghosts.js';
import { driveWindow } from '../model/sides/knots.js';
import type { StartingState } from '../model/state.js';
import { createScheme } from './schemes/index.js';
import type { RowAt } from './schemes/scheme.js';
import { DrivenGhosts } from './slabs/driven-ghosts.js';

const ROWS_PER_BLOCK = 16;
/** Blocks this far apart come first, so that a caller who has seen enough can stop early. */
const BLOCK_STRIDE = 8;

/** The rows are only lent. */
export interface RowRates {
  readonly j: number;
  readonly rates: Float64Array;
  /** For a corner scheme: Φ at the north-eastern corner of each cell. */
  readonly residuals?: Float64Array;
}

/** Every row once, in blocks that are spread over the grid. */
export function* ratesOf(
  problem: Problem,
  { bed, rows, clock }: Omit<StartingState, 'layers'>,
): Generator<RowRates> {
  const { nx, ny } = problem.grid;
  const layout = layoutOf(problem);
  const sampler = new StateSampler(problem, bed);
  const scheme = createScheme({ problem, physics: physicsOf(problem), bed });
  const sampled = new Map<number, Float64Array>();

  const edges = edgesOf(problem, bed);
  const driven = new DrivenGhosts(problem, edges, bed);
  driven.knots = driveWindow(problem, edges, {
    time: clock.time,
    timeStep: 0,
    steps: 0,
    targetTime: Infinity,
  }).knots;
  driven.moveTo(clock.time);

  function sample(j: number): Float64Array {
    const { kind, source } = rowOrigin(problem, j);
    const row = paddedRow(nx, layout.width);
    sampled.set(j, row);
    if (source !== j) {
      copyRow(problem, layout, j, row, rowAt);
      driven.driveRow(j, row);
      return row;
    }
    sampler.fixedGhosts(j, row);
    if (kind !== 'fixed') rows(j, interior(row, layout.width));
    fillRowGhosts(problem, layout, row);
    driven.driveEnds(j, row);
    return row;
  }
  const rowAt: RowAt = (j) => sampled.get(j) ?? sample(j);

  const rates = new Float64Array(nx * layout.width);
  const residuals = scheme.lastResiduals?.subarray(layout.width);
  for (let offset = 0; offset < BLOCK_STRIDE; offset++) {
    for (let firstRow = offset * ROWS_PER_BLOCK; firstRow < ny; firstRow += BLOCK_STRIDE * ROWS_PER_BLOCK) {
      sampled.clear();
      scheme.begin({ state: rowAt, firstRow, dt: 0 });
      for (let j = firstRow; j < Math.min(firstRow + ROWS_PER_BLOCK, ny); j++) {
        scheme.rate(j, rates);
        yield { j, rates, residuals };
      }
    }
  }
}
