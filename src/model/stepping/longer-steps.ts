// The default cfl of `gf4` is set by hypersonic flow. Slow flow is stable at longer steps, so a slow cell counts with less than its λ:
//
//     λ − evenness·clamp((0.7·c − max(|u|, |v|))/2, 0, 3/14·c)
//
// The cfl is then in effect 1.4 at rest, 1.3 at Mach 0.3 and 1.1 from Mach 0.7 on, where shocks are.
//
// Where the density zigzags, the scheme drops its correction of the fluxes, and is stable only up to 1.17. That can begin where
// a neighbour is 1.3 times as dense as the cell, so the evenness is 0 from there on. It is 1 up to a ratio of 1.15.
// The first step from a state that was given, and not computed, counts with λ itself.

import { isWall, SIDES, type Side } from '../boundaries/kinds.js';
import { hasWeights } from '../geometry/weights.js';
import { sensesShocks, type Problem } from '../problem.js';
import { isFourthOrder } from '../schemes.js';
import { sourcesOf } from '../sources/index.js';

/** How many times as long a step is at rest. */
export const LONGER_AT_REST = 1.4 / 1.1;

/** The numbers in the formula above. */
export const RELIEF = {
  lastMach: 0.7,
  slope: 1 / 2,
  most: 1 - 1 / LONGER_AT_REST,
  evenRatio: 1.15,
  roughRatio: 1.3,
} as const;

/**
 * Whether the Fourier analysis behind these steps covers the problem; a wall is a mirror image.
 * Acoustics is left out, since its error is that of sound waves, which grows with the step.
 */
export function allowsLongerSteps(problem: Problem): boolean {
  const isPlain = (side: Side): boolean =>
    problem.boundaries[side] === 'periodic' || isWall(problem.boundaries[side]);
  return (
    isFourthOrder(problem.scheme) &&
    problem.dt === undefined &&
    sensesShocks(problem) &&
    SIDES.every(isPlain) &&
    problem.bed === undefined &&
    problem.userFormulas === undefined &&
    sourcesOf(problem).length === 0 &&
    !hasWeights(problem)
  );
}

/** "cfl 1.1", "cfl 1.1 to 1.4" or "dt 0.01". */
export function describeStep({ cfl, dt, longerSteps }: Problem): string {
  if (dt !== undefined) return `dt ${dt}`;
  return `cfl ${cfl}${longerSteps ? ` to ${Number((cfl * LONGER_AT_REST).toPrecision(3))}` : ''}`;
}
