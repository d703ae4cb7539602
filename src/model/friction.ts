// Manning's friction slows the water at the rate μ = g·n²·|u|/max(h, ε)^(4/3), where n may vary with the place.

import { homeOf } from './boundaries/ghosts.js';
import { velocityPerDischarge } from './equations/shallow-water-sides.js';
import { InputError } from './messages/errors.js';
import { describeCell } from './messages/faults.js';
import { centreX, centreY } from './grid.js';
import { bedAt, type Field, type Problem } from './problem.js';

/** Without drying, Δt counts with a wave of this times μΔ. The friction is then far from its bound of 1/Δt. */
export const FRICTION_SPEED_FACTOR = 2;

/** A film in which that wave is this many times faster than its own would stall the run, and so stops it. */
export const STALLING_FRICTION = 1e5;

/**
 * On a half face, with m = μΔx/√(gh): χ = 1/(1 + (`rough`·m)²), and β = max(0, 1 − m² − `slow`·|u|/S). Without β the upwind
 * flux of mass is unstable for m from about 0.15 to 0.9, under a Froude number of 0.1.
 */
export const HALF_FACE = { rough: 8, slow: 4 } as const;

const sampled = new WeakMap<Field, Float64Array>();

function sample(problem: Problem, { data, location }: Field): Float64Array {
  const { grid } = problem;
  return new Float64Array(grid.nx * grid.ny).map((_, at) => {
    const [i, j] = [at % grid.nx, Math.floor(at / grid.nx)];
    const n =
      typeof data === 'function'
        ? data(centreX(grid, i), centreY(grid, j), bedAt(problem, i, j), 0)
        : data[at];
    if (n >= 0 && n < Infinity) return n;
    throw new InputError(`Manning's n is ${n} ${describeCell(grid, i, j)}, but must be 0 or more`, location);
  });
}

/** Gives n in a cell. A ghost has that of the cell that it shows, or is nearest to. */
export function manningOf(problem: Problem): (i: number, j: number) => number {
  const { roughness, physics, grid } = problem;
  if (!roughness) return () => physics.manning;
  const values = sampled.get(roughness) ?? sample(problem, roughness);
  sampled.set(roughness, values);
  return (i, j) => values[homeOf(problem, 1, j) * grid.nx + homeOf(problem, 0, i)];
}

/** μ */
export function frictionRate(
  { parameters, physics }: Problem,
  n: number,
  h: number,
  hu: number,
  hv: number,
): number {
  const depth = Math.max(h, physics.dry_depth);
  const speed = Math.sqrt(hu * hu + hv * hv) * velocityPerDischarge(h, physics.dry_depth);
  return (parameters.gravity * n * n * speed) / (depth * Math.cbrt(depth));
}
