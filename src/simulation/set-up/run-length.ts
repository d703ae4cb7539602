import { dries, equationOf, physicsOf, timeStepAt, type Problem } from '../../model/problem.js';
import { StateSampler } from '../../model/sampling.js';
import type { StartingState } from '../../model/state.js';

/** Roughly how many steps lie before the end, from the waves in the middle row of the initial state. */
export function expectedSteps(problem: Problem, { bed, clock }: StartingState, stepLimit?: number): number {
  if (stepLimit !== undefined) return stepLimit - clock.steps;
  // The water may be yet to come.
  if (dries(problem)) return Infinity;
  const { nx, ny } = problem.grid;
  const [row, speeds] = [new Float64Array(nx * equationOf(problem).fields.length), new Float64Array(nx)];
  try {
    new StateSampler(problem, bed).row(ny >> 1, row);
  } catch {
    // The set-up will name the first cell that is wrong.
    return 0;
  }
  physicsOf(problem).waveSpeeds(row, speeds);
  const fastest = speeds.reduce((most, speed) => (speed > most ? speed : most), 0);
  // That row can miss a blast, but few runs end before their fastest wave has crossed the grid.
  return Math.max((problem.endTime - clock.time) / timeStepAt(problem, fastest) || 0, nx, ny);
}
