// Settings that are valid, but can make a run wrong or make it fail. Each is worded with its remedy.

import { SIDES_ACROSS } from '../boundaries/ghosts.js';
import { normalOf, SIDES, type Side } from '../boundaries/kinds.js';
import { DRYING_CFL } from '../coefficients.js';
import { lateralsOf } from '../laterals/lateral.js';
import {
  accelerates,
  diffusiveSpeed,
  dries,
  LARGEST_TURN,
  mayOscillate,
  physicsOf,
  schemeSpacing,
  type Problem,
} from '../problem.js';
import { isGlobalFlux, stableCfl, stableLength } from '../schemes.js';
import { RETAKES_BEFORE_COLD_GAS } from '../stepping/retakes.js';
import { InputError } from './errors.js';
import { formatNumber } from './wording.js';

/** Whether a gas starts with an acceleration across the middle of a side. */
export function pullsAcross(problem: Problem, side: Side): boolean {
  const { grid, userFormulas } = problem;
  const { axis, sign } = normalOf(side);
  const [x, y] = [grid.x, grid.y].map(([low, high], along) =>
    along !== axis ? (low + high) / 2 : sign < 0 ? low : high,
  );
  const formula = userFormulas?.[axis === 0 ? 'accel_x' : 'accel_y'];
  formula?.moveTo(x, y, 0, 0);
  const { acceleration } = physicsOf(problem);
  return acceleration !== undefined && acceleration[axis] + (formula?.term.evaluate() ?? 0) !== 0;
}

/** A copied ghost has no pressure gradient to hold its weight up. */
function unsupportedSides(problem: Problem): string[] {
  const { boundaries, scheme } = problem;
  const isClassical = !isGlobalFlux(scheme);
  return SIDES.filter((side) => pullsAcross(problem, side))
    .filter((side) => boundaries[side] === 'extrapolate' || (isClassical && boundaries[side] === 'outflow'))
    .map((side) => {
      const kind =
        boundaries[side] === 'outflow' ? `outflow, which for ${scheme} is extrapolate,` : 'extrapolate';
      return (
        `the ${side} boundary is ${kind} under gravity, so nothing holds the gas there and mass pours through it; ` +
        `make that boundary ${isClassical ? '' : 'outflow or '}fixed`
      );
    });
}

export function hazardsOf(problem: Problem): string[] {
  const { scheme, integrator, cfl, dt } = problem;
  const { sources, rotation = 0 } = physicsOf(problem);
  const hazards = unsupportedSides(problem);
  const limit = stableCfl(scheme, integrator);
  if (dt === undefined && cfl > limit)
    hazards.push(`a cfl of ${cfl} is above the stable limit of ${limit}; use a smaller one`);
  else if (dt === undefined && dries(problem) && cfl > DRYING_CFL)
    hazards.push(
      `where land falls dry, a cfl above ${DRYING_CFL} can make depths negative; use a smaller one`,
    );
  if (mayOscillate(problem) && integrator === 'euler') {
    const cause = rotation ? 'rotation' : sources ? 'gravity' : 'sources';
    hazards.push(`the euler integrator amplifies the oscillations of a flow under ${cause}; use rk2`);
  }
  if (dt !== undefined && dt * Math.abs(rotation) > LARGEST_TURN * (1 + 1e-9)) {
    const longest = formatNumber(LARGEST_TURN / Math.abs(rotation), 3);
    hazards.push(
      `the fixed dt of ${dt} amplifies inertial oscillations; use at most ${longest}, or leave dt out`,
    );
  }
  return hazards;
}

/** For a fixed Δt that is too long for waves of `speed`, which the run has met by `time`. */
export function unstableStep(problem: Problem, speed: number, time: number): string | undefined {
  const cfl = dries(problem) ? DRYING_CFL : stableCfl(problem.scheme, problem.integrator);
  const stable =
    (cfl * stableLength(problem.scheme, schemeSpacing(problem))) / (speed + diffusiveSpeed(problem));
  if (problem.dt === undefined || !(problem.dt > stable * (1 + 1e-6))) return undefined;
  const when = time === 0 ? '' : `by t = ${formatNumber(time, 4)} `;
  return (
    `${when}the fixed dt of ${problem.dt} is above the stable limit of ${formatNumber(stable, 3)}; ` +
    'use a smaller dt, or leave it out so that the step follows the flow'
  );
}

/** For a run that has retaken this many steps. */
export function refundsColdGas(problem: Problem, retakes: number): string[] {
  if (!accelerates(problem) || retakes < RETAKES_BEFORE_COLD_GAS) return [];
  return [
    `after ${RETAKES_BEFORE_COLD_GAS} retaken steps, the run adds heat to any gas whose scale height p/(rho·|a|) is under a quarter of a cell, ` +
      'to keep its pressure positive; monitor integral(total_energy) to see how much, and use more cells if that matters',
  ];
}

/** For each series that a run to `endTime` outlasts. A storm or an inflow whose record ends with 0 is simply over. */
export function seriesEnds(problem: Problem, endTime: number): string[] {
  const followed = [
    ...Object.values(problem.drives).map((drive) => ({ ...drive, owner: 'boundary' })),
    ...lateralsOf(problem).map(({ rate, kind }) => ({ ...rate, owner: kind })),
  ];
  return followed.flatMap(({ value, location, owner }) => {
    if (typeof value === 'function') return [];
    const last = value.times.length - 1;
    const isOver = owner !== 'boundary' && value.values[last] === 0;
    if (isOver || value.times[last] >= endTime * (1 - 1e-12)) return [];
    const reason =
      `the series ends at t = ${formatNumber(value.times[last])}, before the run does, and the ${owner} then keeps its ` +
      `last value of ${formatNumber(value.values[last])}; extend the series, or end the run there`;
    return [new InputError(reason, location).message];
  });
}

/** Remarks on a problem that cannot make it fail. */
export function remarksOn({ grid, boundaries, notes = [] }: Problem): string[] {
  const flat = SIDES_ACROSS.filter(
    ([side], axis) => [grid.nx, grid.ny][axis] === 1 && boundaries[side] !== 'periodic',
  );
  return [
    ...notes,
    ...flat.map(
      (sides) =>
        `this is not a 1D run, so the width of its one cell adds dissipation; make ${sides.join(' and ')} periodic`,
    ),
  ];
}
