// A boundary is periodic unless the case says otherwise, so an atmosphere whose floor is forgotten falls, and the run still ends well.

import { SIDES_ACROSS } from '../boundaries/ghosts.js';
import { physicsOf, type Problem } from '../problem.js';
import type { Watcher } from '../state.js';
import { pullsAcross } from './hazards.js';

/** In a periodic state, the pressure changes across the boundary by no more than so many times its largest change between two cells. */
const LARGEST_SEAM = 4;
const ROUND_OFF = 1e-12;

/** It follows the pressure along the middle row and the middle column. */
export function fallingAtmosphere(problem: Problem): Watcher | undefined {
  const { nx, ny } = problem.grid;
  const isLoose = SIDES_ACROSS.map(
    ([side]) => problem.boundaries[side] === 'periodic' && pullsAcross(problem, side),
  );
  if (!isLoose.includes(true)) return undefined;
  const w = new Float64Array(4 * nx);
  const lines = [new Float64Array(nx), new Float64Array(ny)];
  const hasSeam = (line: Float64Array): boolean => {
    const p = line.filter((value) => !Number.isNaN(value));
    const largest = p.reduce((most, value, n) => Math.max(most, Math.abs(value - (p[n - 1] ?? value))), 0);
    return Math.abs(line[0] - line.at(-1)!) > LARGEST_SEAM * largest + ROUND_OFF * line[0];
  };
  return {
    see(j, conserved): void {
      physicsOf(problem).primitives(conserved.subarray(0, w.length), w);
      lines[1][j] = w[4 * (nx >> 1) + 3];
      if (j === ny >> 1) lines[0] = lines[0].map((_, i) => w[4 * i + 3]);
    },
    notes: () =>
      SIDES_ACROSS.filter((_, axis) => isLoose[axis] && hasSeam(lines[axis])).map(
        (sides) =>
          `the gas is stratified between the ${sides.join(' and ')} boundaries, which are periodic, so nothing holds it up and it falls; ` +
          'make them walls under [boundary]',
      ),
  };
}
