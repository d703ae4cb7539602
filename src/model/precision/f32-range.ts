import { InputError } from '../messages/errors.js';
import type { Precision } from './precision.js';
import { restProperties } from './reference.js';
import { equationOf, schemeSpacing, type Problem } from '../problem.js';
import type { Reference } from '../state.js';

/** f32 ends at 10^±38. The rest is room for small deviations and their last digits. */
const LARGEST_EXPONENT = 24;
/** A pair's last digits are this many decades further down. */
const DECADES_OF_LOW_PART = 7;

/** For units in which the shaders would overflow, or silently flush their results to zero: a clause on what does. */
export function beyondF32(problem: Problem, reference: Reference, precision: Precision): string | undefined {
  const { dx, dy } = schemeSpacing(problem);
  const c = restProperties(problem, reference).soundSpeed;
  const equation = equationOf(problem);
  const { fields } = equation;
  const ofFields = equation.scales(reference.rest, c).flatMap((size, k): [string, number][] => [
    [fields[k], size],
    [`the flux of ${fields[k]}`, size * c],
    [`the residual of ${fields[k]}`, size * c * dx],
    [`the dissipation of ${fields[k]}`, size * c * c * dx],
    [`the rate of change of ${fields[k]}`, (size * c) / dx],
  ]);
  const ofGrid: [string, number][] = [
    ["a cell's area", dx * dy],
    ['the time step', dx / c],
    ['the squared wave speed', c * c],
  ];
  const outside =
    [...ofGrid, ...ofFields].find(([, size]) => Math.abs(Math.log10(size)) > LARGEST_EXPONENT) ??
    ofFields.find(
      ([, size]) => precision === 'extended' && Math.log10(size) < DECADES_OF_LOW_PART - LARGEST_EXPONENT,
    );
  return outside && `in this case's units ${outside[0]} is about ${outside[1].toExponential(0)}`;
}

export function checkF32Range(
  problem: Problem,
  reference: Reference,
  precision: Precision,
  where: 'GPU' | 'CPU' = 'GPU',
): void {
  const excess = beyondF32(problem, reference, precision);
  if (!excess) return;
  throw new InputError(
    `${excess}, beyond what the ${where}'s f32 can work with in ${precision} precision. ` +
      'Choose units in which the numbers are nearer to 1, or use the cpu backend in double precision.',
  );
}
