// dq/dt and Φ of a state that is only looked at, found without holding that state.

import { ghostSource } from '../model/boundaries.js';
import { fillRowGhosts, layoutOf, mirrorRow } from '../model/ghosts.js';
import { interior, paddedRow } from '../model/grid.js';
import { physicsOf, type Problem } from '../model/problem.js';
import { StateSampler } from '../model/sampling.js';
import type { StartingState } from '../model/state.js';
import { createScheme } from './create-scheme.js';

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
export function* ratesOf(problem: Problem, { bed, rows }: Omit<StartingState, 'clock'>): Generator<RowRates> {
  const { nx, ny } = problem.grid;
  const layout = layoutOf(problem);
  const sampler = new StateSampler(problem, bed);
  const scheme = createScheme({ problem, physics: physicsOf(problem), bed });
  const sampled = new Map<number, Float64Array>();

  function sample(j: number): Float64Array {
    const side = j < 0 ? problem.boundaries.bottom : j >= ny ? problem.boundaries.top : undefined;
    const source = side ? ghostSource(side, j, ny) : j;
    const row = paddedRow(nx, layout.width);
    sampler.fixedGhosts(source, row);
    if (side !== 'fixed') rows(source, interior(row, layout.width));
    fillRowGhosts(problem, layout, row);
    sampled.set(j, row);
    return side === 'wall' ? mirrorRow(layout, row) : row;
  }

  const rates = new Float64Array(nx * layout.width);
  const residuals = scheme.lastResiduals?.subarray(layout.width);
  for (let offset = 0; offset < BLOCK_STRIDE; offset++) {
    for (let firstRow = offset * ROWS_PER_BLOCK; firstRow < ny; firstRow += BLOCK_STRIDE * ROWS_PER_BLOCK) {
      sampled.clear();
      scheme.begin({ state: (j) => sampled.get(j) ?? sample(j), firstRow });
      for (let j = firstRow; j < Math.min(firstRow + ROWS_PER_BLOCK, ny); j++) {
        scheme.rate(j, rates);
        yield { j, rates, residuals };
      }
    }
  }
}
