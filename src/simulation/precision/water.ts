// Whether f32 is enough for a coast or a river. Such a run often starts at rest or dry, so what is to come in counts too.

import { feedOf } from '../../model/boundaries/feed.js';
import { bedRow, cellArea } from '../../model/grid.js';
import { hasLaterals } from '../../model/laterals/lateral.js';
import { formatNumber } from '../../model/messages/wording.js';
import type { Pacer } from '../../model/pacer.js';
import { F32_EPSILON } from '../../model/precision/reference.js';
import { dries, timeStepAt, type Problem } from '../../model/problem.js';
import type { StartingState } from '../../model/state.js';
import type { Survey } from './survey.js';

/** Double precision costs the CPU little, so it is chosen well before f32 goes so wrong that it needs a note. */
export const WATER_MARGINS = {
  /** The least that one step's inflow may be, in ULP of all the water, and that the surface's disturbance may be, in its own. */
  choice: { inflow: 64, disturbance: 4096 },
  note: { inflow: 4, disturbance: 256 },
} as const;

/** Rain and infiltration add the same to a still pond step after step, so their rounding errors do not cancel. */
const MARGIN_FOR_LATERALS = 32;

type Margins = (typeof WATER_MARGINS)[keyof typeof WATER_MARGINS];

/** A surface this close to the reference's, as a share of the depth, is on it. */
const ROUND_OFF = 2 ** -40;

interface Water {
  readonly area: number;
  /** The integral of the size of what f32 holds in place of the depth. */
  readonly held: number;
  /** The largest number that goes into a surface. */
  readonly height: number;
  /** The largest step of the surface from cell to cell, or the height of a wave with the largest discharge. */
  readonly disturbance: number;
  /** The bed's largest step from cell to cell. */
  readonly drop: number;
}

async function measureWater(
  problem: Problem,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<Water> {
  const { grid, physics, parameters } = problem;
  const level = survey.reference.rest[0] + survey.reference.bed;
  const row = new Float64Array(3 * grid.nx);
  const depths = new Float64Array(grid.nx);
  let [cells, held, height, disturbance, drop] = [0, 0, 0, 0, 0];
  /** The water that stands above its neighbour's surface. */
  const head = (h: number, b: number, otherH: number, otherB: number): number =>
    Math.max(Math.min(h + b - (otherH + otherB), h), Math.min(otherH + otherB - (h + b), otherH));
  for (let j = 0; j < grid.ny; j++) {
    start.rows(j, row);
    const [bed, bedBelow] = [j, j - 1].map((n) => bedRow(start.bed, n));
    for (let i = 0; i < grid.nx; i++) {
      const h = row[3 * i];
      if (i > 0) disturbance = Math.max(disturbance, head(h, bed[i], depths[i - 1], bed[i - 1]));
      if (j > 0) disturbance = Math.max(disturbance, head(h, bed[i], depths[i], bedBelow[i]));
      drop = Math.max(drop, i > 0 ? Math.abs(bed[i] - bed[i - 1]) : 0, Math.abs(bed[i] - bedBelow[i]));
      depths[i] = h;
      if (h <= physics.dry_depth) continue;
      const discharge = Math.max(Math.abs(row[3 * i + 1]), Math.abs(row[3 * i + 2]));
      disturbance = Math.max(disturbance, discharge / Math.sqrt(parameters.gravity * h));
      const surface = h + bed[i];
      cells++;
      // Water under the lake's level lies still, and out of reach.
      if (dries(problem) && surface <= level + ROUND_OFF * h) continue;
      held += dries(problem) && bed[i] > level ? h : Math.abs(surface - level);
      height = Math.max(height, Math.abs(surface - level) - ROUND_OFF * h);
    }
    if (pacer.due) await pacer.pause();
  }
  return { area: cells * cellArea(grid), held: held * cellArea(grid), height, disturbance, drop };
}

/** Gives the function that says why f32 falls short of some margins, as a clause to follow "since". */
export async function judgeWater(
  problem: Problem,
  start: StartingState,
  survey: Survey,
  pacer: Pacer,
): Promise<(margins: Margins) => string | undefined> {
  const { area, held, height, disturbance, drop } = await measureWater(problem, start, survey, pacer);
  const { volume, swing } = feedOf(problem, start.bed);
  const { grid, parameters, endTime } = problem;
  const rise = area > 0 ? volume / area : 0;
  // The water that is yet to come will set the time step: by its depth, or by the steepest slope that it wets.
  const depth = volume / (grid.nx * grid.ny * cellArea(grid));
  const fall = Math.max(swing, depth, hasLaterals(problem) ? drop : 0);
  const speed = Math.max(survey.maxSpeed, Math.sqrt(parameters.gravity * fall));
  const inflow = (volume * (timeStepAt(problem, speed) / endTime)) / (F32_EPSILON * (held + volume));
  const ripple = Math.max(disturbance, swing, rise) / (F32_EPSILON * height);
  const ulp = (count: number): string => `${formatNumber(count, 2)} ULP (units in the last place) of f32`;
  return (margins) => {
    if (volume > 0 && inflow < margins.inflow * (hasLaterals(problem) ? MARGIN_FOR_LATERALS : 1))
      return `one step's inflow changes the depths by only about ${ulp(inflow)}, and the rounding errors add up`;
    return ripple < margins.disturbance
      ? `the water's surface spans a height of ${formatNumber(height, 2)}, so that its motion is only ${ulp(ripple)}`
      : undefined;
  };
}
