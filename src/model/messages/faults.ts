// Finds and words unphysical states, the same way for input and for every backend.

import { SIDES } from '../boundaries/kinds.js';
import { cellSize, centreX, centreY, type Grid } from '../grid.js';
import { dries, equationOf, hasFriction, physicsOf, type Problem } from '../problem.js';
import { isGlobalFlux, SAFE_SCHEME } from '../schemes.js';
import { describeWritten } from '../sources/user.js';
import { UnphysicalStateError, type Fault } from './errors.js';
import { formatNumber, formatPosition } from './wording.js';

export interface Violation {
  /** Which of the examined points. */
  point: number;
  /** The position of `field` among the equation's fields or primitives. */
  index: number;
  field: string;
  value: number;
}

export function blame(problem: Problem, q: Float64Array): Omit<Violation, 'point'> {
  const { fields, primitives, positive } = equationOf(problem);
  const values = new Float64Array(q.length);
  physicsOf(problem).primitives(q, values);
  const bounded = positive.map((field) => {
    const index = primitives.indexOf(field);
    return { index, field, value: values[index] };
  });
  const conserved = fields.map((field, index) => ({ index, field, value: q[index] }));
  return (
    bounded.find(({ value }) => value < 0 || (value === 0 && !dries(problem))) ??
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
  violation: Pick<Violation, 'field' | 'value'>,
  where: string,
): string {
  const { field, value } = violation;
  if (!Number.isFinite(value)) return `${field} is not finite ${where}`;
  const { positive, positivityNote } = equationOf(problem);
  if (dries(problem)) return `${field} = ${formatNumber(value)} ${where}, but must not be negative`;
  const isFilm = value > 0 && hasFriction(problem);
  const rule = isFilm
    ? ', which is too thin for its friction'
    : positive.includes(field)
      ? ', but must be positive'
      : '';
  return `${field} = ${formatNumber(value)} ${where}${rule}${positivityNote ? ` (${positivityNote})` : ''}`;
}

/** "at x = 0.5, y = 1.5, in cell (0, 1)" */
export function describeCell(grid: Grid, i: number, j: number): string {
  const isGhost = i < 0 || j < 0 || i >= grid.nx || j >= grid.ny;
  const { dx, dy } = cellSize(grid);
  return `at x = ${formatPosition(centreX(grid, i), dx)}, y = ${formatPosition(centreY(grid, j), dy)}, in ${isGhost ? 'ghost ' : ''}cell (${i}, ${j})`;
}

export const FLOOR_ADVICE = 'If the gas cools to zero, give its cooling a floor.';

/** For a failure that no hazard explains. */
function remedy(problem: Problem, [i, j]: readonly [number, number]): string {
  const { scheme, dt, cfl, grid, boundaries } = problem;
  const distances = { left: i, right: grid.nx - 1 - i, bottom: j, top: grid.ny - 1 - j };
  const outflow = SIDES.find((side) => boundaries[side] === 'outflow' && distances[side] <= 1);
  const pump = SIDES.find((side) => boundaries[side] === 'discharge' && distances[side] === 0);
  const overdraft = pump
    ? `If the discharge of the ${pump} boundary is negative, it may take out more water than reaches it. `
    : '';
  const inflow =
    outflow && isGlobalFlux(scheme)
      ? `If flow comes in through the ${outflow} boundary, which is outflow, make that boundary extrapolate or fixed. `
      : '';
  const floor = problem.userProgram?.cooling === undefined ? '' : `${FLOOR_ADVICE} `;
  const smallerStep = dt === undefined ? `a cfl smaller than ${cfl}` : `a dt smaller than ${dt}`;
  const hasSaferScheme = scheme !== SAFE_SCHEME && equationOf(problem).positive.length > 0;
  return `${overdraft}${inflow}${floor}Try ${hasSaferScheme ? `the ${SAFE_SCHEME} scheme, or ` : ''}${smallerStep}.`;
}

/** The report of a fault. `hazards` are its likely causes, and take the place of the usual advice. */
export function faultError(
  problem: Problem,
  fault: Fault,
  hazards: readonly string[] = [],
): UnphysicalStateError {
  const source = problem.userProgram?.written.find(({ location }) => location.key === fault.field);
  if (source) {
    return new UnphysicalStateError(
      `${describeWritten(source)} is ${fault.value} ${describeCell(problem.grid, ...fault.cell)}, at step ${fault.step}, t = ${formatNumber(fault.time)}. ` +
        'Keep it finite there with max() or a condition, as in sqrt(max(a, 0)) or a > 0 ? log(a) : 0.',
      fault,
    );
  }
  const advice =
    hazards.length > 0 ? `The likely cause: ${hazards.join('. Also, ')}.` : remedy(problem, fault.cell);
  return new UnphysicalStateError(
    `unphysical state at step ${fault.step}, t = ${formatNumber(fault.time)}: ` +
      `${describeViolation(problem, fault, describeCell(problem.grid, ...fault.cell))}. ${advice}`,
    fault,
  );
}
