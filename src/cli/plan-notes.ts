// Remarks on a run's output that is valid, but probably not what was meant.

import type { Problem } from '../model/problem.js';
import type { Schedule } from '../simulation/schedule.js';
import type { OutputFlags } from './flags.js';

export function notesOnPlan(problem: Problem, { at, stepLimit }: Schedule, flags: OutputFlags): string[] {
  const { endTime, perturbation } = problem;
  const notes: string[] = [];
  if (flags.out === undefined && (flags.format ?? flags.every ?? flags.at))
    notes.push('without --out nothing is written');
  if (stepLimit !== undefined) return notes;
  const late = at.filter((time) => time > endTime);
  if (late.length > 0) notes.push(`the run ends at t = ${endTime}, before the output at ${late.join(', ')}`);
  if (perturbation && perturbation.time > endTime)
    notes.push(`the run ends at t = ${endTime}, before the perturbation at ${perturbation.time}`);
  return notes;
}
