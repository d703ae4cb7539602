// Finds and words unphysical states, the same way for input and for both backends.

import { UnphysicalStateError } from './errors.js';
import { centreX, centreY } from './grid.js';
import { equationOf, physicsOf, type Problem } from './problem.js';
import type { Clock } from './state.js';
import { formatNumber } from './wording.js';

export interface Violation {
  /** Which of the examined points. */
  point: number;
  /** The position of `field` among the equation's fields or primitives. */
  index: number;
  field: string;
  value: number;
}

function blame(problem: Problem, q: Float64Array): Omit<Violation, 'point'> {
  const { fields, primitives, positive } = equationOf(problem);
  const values = new Float64Array(q.length);
  physicsOf(problem).primitives(q, values);
  const bounded = positive.map((field) => {
    const index = primitives.indexOf(field);
    return { index, field, value: values[index] };
  });
  const conserved = fields.map((field, index) => ({ index, field, value: q[index] }));
  return (
    bounded.find(({ value }) => value <= 0) ??
    conserved.find(({ value }) => !Number.isFinite(value)) ??
    // The GPU found it in f32, and in f64 it is a hair above zero or short of overflow.
    bounded.at(-1) ??
    conserved[0]
  );
}

/** The first unphysical point among the interleaved states `q`, if any. */
export function findViolation(problem: Problem, q: Float64Array): Violation | undefined {
  const width = equationOf(problem).fields.length;
  const speeds = new Float64Array(q.length / width);
  physicsOf(problem).waveSpeeds(q, speeds);
  for (let point = 0; point < speeds.length; point++) {
    if (Number.isFinite(speeds[point])) continue;
    return { point, ...blame(problem, q.subarray(point * width, (point + 1) * width)) };
  }
  return undefined;
}

export function describeViolation(
  problem: Problem,
  violation: Omit<Violation, 'point'>,
  where: string,
): string {
  const { field, value } = violation;
  if (!Number.isFinite(value)) return `${field} is not finite ${where}`;
  const { positive, positivityNote } = equationOf(problem);
  const rule = positive.includes(field) ? ', but must be positive' : '';
  return `${field} = ${formatNumber(value)} ${where}${rule}${positivityNote ? ` (${positivityNote})` : ''}`;
}

function remedy({ scheme, dt, cfl }: Problem): string {
  const smallerStep = dt === undefined ? `a cfl smaller than ${cfl}` : `a dt smaller than ${dt}`;
  return scheme === 'gf-shock' ? `Try ${smallerStep}.` : `Try the gf-shock scheme, or ${smallerStep}.`;
}

/** The report for the unphysical state `q` of `cell`, found in the step that ends at `clock`. */
export function unphysicalState(
  problem: Problem,
  clock: Clock,
  cell: [number, number],
  q: Float64Array,
): UnphysicalStateError {
  const violation = blame(problem, q);
  const position: [number, number] = [centreX(problem.grid, cell[0]), centreY(problem.grid, cell[1])];
  const [x, y] = position.map((value) => formatNumber(value));
  const where = `in cell (${cell.join(', ')}) at x = ${x}, y = ${y}`;
  return new UnphysicalStateError(
    `unphysical state at step ${clock.steps}, t = ${formatNumber(clock.time)}: ` +
      `${describeViolation(problem, violation, where)}. ${remedy(problem)}`,
    { step: clock.steps, time: clock.time, cell, position, field: violation.field, value: violation.value },
  );
}
