// Remarks on a run that is valid, but probably not what was meant.

import type { Problem } from '../model/problem.js';
import type { Schedule } from '../simulation/schedule.js';
import type { OutputFlags } from './flags.js';

export function notesOnPlan(problem: Problem, { at, stepLimit }: Schedule, flags: OutputFlags): string[] {
  const { grid, boundaries, endTime, perturbation, cfl, dt } = problem;
  const notes: string[] = [];
  if (flags.out === undefined && (flags.format ?? flags.every ?? flags.at))
    notes.push('without --out nothing is written');
  if (dt === undefined && cfl > 1) notes.push(`a cfl of ${cfl} is above the stable limit of 1`);
  for (const [count, kind, sides] of [
    [grid.nx, boundaries.left, 'left and right'],
    [grid.ny, boundaries.bottom, 'bottom and top'],
  ] as const) {
    if (count !== 1 || kind === 'periodic') continue;
    notes.push(`this is no 1D run, so the width of its one cell adds dissipation; make ${sides} periodic`);
  }
  if (stepLimit !== undefined) return notes;
  const late = at.filter((time) => time > endTime);
  if (late.length > 0) notes.push(`the run ends at t = ${endTime}, before the output at ${late.join(', ')}`);
  if (perturbation && perturbation.time > endTime)
    notes.push(`the run ends at t = ${endTime}, before the perturbation at ${perturbation.time}`);
  return notes;
}
