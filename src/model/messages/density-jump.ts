// The central schemes undershoot beside a contact, and the run still ends well, so the start is searched for one.

import { equationOf, physicsOf, type Problem } from '../problem.js';
import type { SchemeName } from '../schemes.js';
import type { Watcher } from '../state.js';
import { describeCell } from './faults.js';
import { formatNumber } from './wording.js';

/** Between two neighbouring cells. */
const LARGE_RATIO = 3;

const WHAT_TO_EXPECT: Partial<Record<SchemeName, string>> = {
  gf: 'undershoots beside such a jump as it moves, and the run may stop at a negative density',
  gf2: 'undershoots beside such a jump as it moves, to half of the lower density, and further on finer grids',
};

const ratioOf = (a: number, b: number): number => (a > b ? a / b : b / a);

export function densityJump(problem: Problem): Watcher | undefined {
  const { grid, boundaries, scheme } = problem;
  const { fields, gasPressure } = equationOf(problem);
  if (!gasPressure || !WHAT_TO_EXPECT[scheme]) return undefined;
  const [width, w] = [fields.length, new Float64Array(fields.length)];
  let first: Float64Array | undefined;
  let below: Float64Array | undefined;
  let largest = { ratio: 0, i: 0, j: 0 };

  const temperature = (row: Float64Array, k: number): number => {
    physicsOf(problem).primitives(row.subarray(k, k + width), w);
    return w[gasPressure] / w[0];
  };
  const compare = (row: Float64Array, neighbours: Float64Array, j: number): void => {
    for (let k = 0; k < neighbours.length; k += width) {
      const ratio = ratioOf(row[k], neighbours[k]);
      if (!(ratio >= LARGE_RATIO) || ratio <= largest.ratio) continue;
      // Where the pressure jumps along with the density, as in a shock tube, little of the jump is a contact.
      if (ratioOf(temperature(row, k), temperature(neighbours, k)) >= LARGE_RATIO * (1 - 1e-9))
        largest = { ratio, i: k / width, j };
    }
  };
  return {
    see(j, conserved): void {
      const row = conserved.slice(0, grid.nx * width);
      compare(row, row.subarray(width), j);
      if (boundaries.left === 'periodic') compare(row, row.subarray(-width), j);
      if (below) compare(row, below, j);
      first ??= row;
      if (j === grid.ny - 1 && boundaries.bottom === 'periodic') compare(row, first, j);
      below = row;
    },
    notes(): string[] {
      const { ratio, i, j } = largest;
      if (ratio === 0) return [];
      return [
        `the density jumps by a factor of ${formatNumber(ratio, 3)} ${describeCell(grid, i, j)}, and ${scheme} ` +
          `${WHAT_TO_EXPECT[scheme]}; the scheme gf4 undershoots by about 2% in subsonic flow; fv2 and gf-shock undershoot by less than 1%, but smear the jump`,
      ];
    },
  };
}
