// What the first step would do to a state, found without holding that state.

import { ghostSource } from '../model/boundaries.js';
import { fillRowGhosts, layoutOf, mirrorRow } from '../model/ghosts.js';
import { interior, paddedRow } from '../model/grid.js';
import { physicsOf, type Problem } from '../model/problem.js';
import { StateSampler } from '../model/sampling.js';
import type { StartingState } from '../model/state.js';
import { createScheme } from './backend.js';

const ROWS_PER_BLOCK = 16;
/** Blocks this far apart come first, so that a caller who has seen enough can stop early. */
const BLOCK_STRIDE = 8;

/** Block by block, the largest |dq/dt| of each field so far. */
export function* largestRates(problem: Problem, { bed, rows }: StartingState): Generator<readonly number[]> {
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

  const rate = new Float64Array(nx * layout.width);
  const largest = new Array<number>(layout.width).fill(0);
  for (let offset = 0; offset < BLOCK_STRIDE; offset++) {
    for (let firstRow = offset * ROWS_PER_BLOCK; firstRow < ny; firstRow += BLOCK_STRIDE * ROWS_PER_BLOCK) {
      sampled.clear();
      scheme.begin({ state: (j) => sampled.get(j) ?? sample(j), firstRow });
      for (let j = firstRow; j < Math.min(firstRow + ROWS_PER_BLOCK, ny); j++) {
        scheme.rate(j, rate);
        for (let at = 0; at < rate.length; at++) {
          largest[at % layout.width] = Math.max(largest[at % layout.width], Math.abs(rate[at]));
        }
      }
      yield largest;
    }
  }
}
