// Rain and then infiltration, after a step. What comes in has no momentum and no dye, and what leaves takes its share of both.

import type { Step } from '../loop/batch.js';
import { cellIndex, type Block } from '../model/block.js';
import { countedLateral, type CrossingTally } from '../model/boundaries/crossings.js';
import { centreX, centreY, GHOSTS } from '../model/grid.js';
import { lateralsOf, lineOf, placesAfterStep, signOf, type Lateral } from '../model/laterals/lateral.js';
import type { Problem } from '../model/problem.js';
import { MOMENTS } from '../model/sources/user.js';
import type { BedRows } from '../model/state.js';
import type { Vector } from './patch.js';

/** Over the step, by Simpson's rule. */
function meanOfFormula(
  { formula }: Lateral,
  point: [x: number, y: number, b: number],
  { timeAfter }: Step,
): number {
  if (!formula) return 1;
  const at = (share: number): number => {
    formula.moveTo(...point, timeAfter(share));
    const value = formula.term.evaluate();
    return Number.isFinite(value) ? value : 0;
  };
  return (at(MOMENTS.start) + 4 * at(MOMENTS.middle) + at(MOMENTS.end)) / 6;
}

export function addRain(
  problem: Problem,
  { block, bed, state: [h, hu, hv], dye }: { block: Block; bed: BedRows; state: Vector; dye?: Vector },
  step: Step,
  tally: CrossingTally,
): void {
  const { grid } = problem;
  for (const n of placesAfterStep(problem)) {
    const [lateral, counted] = [lateralsOf(problem)[n], countedLateral(problem, n)];
    const depth = signOf(lateral) * step.laterals[lineOf(problem, lateral, 'rate')] * step.dt;
    for (let j = 0; j < grid.ny; j++) {
      const depths = new Float64Array(grid.nx).map((_, i) => {
        const at = cellIndex(block, i, j);
        const mean = meanOfFormula(
          lateral,
          [centreX(grid, i), centreY(grid, j), bed[j + GHOSTS][i + GHOSTS]],
          step,
        );
        const added = Math.max(depth * mean, -h[at]);
        const kept = added < 0 ? (h[at] + added) / h[at] : 1;
        [h[at], hu[at], hv[at]] = [h[at] + added, kept * hu[at], kept * hv[at]];
        if (dye) [dye[0][at], dye[1][at]] = [kept * dye[0][at], h[at]];
        return added;
      });
      tally.countRow(counted, j, depths);
    }
  }
}
