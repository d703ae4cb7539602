// Dry land, shaded as if the sun stood in the north-west.

import { clamp } from '../../model/grid.js';
import { derivative } from '../../model/observing/derived.js';
import { dries, type Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import { statisticsBehind } from '../../model/statistics/pending.js';

/** Slopes are scaled so that the steeper ones come to this, which shows a flume as well as a mountain. */
const USUAL_SLOPE = 0.7;
const MOST_SAMPLES = 2 ** 14;
const COLOURS = { low: [150, 138, 112], high: [226, 214, 190] };
export const OPAQUE = 0xff00_0000;

export function isLand(colour: number): boolean {
  return colour >= OPAQUE;
}

/** Water shallower than this is drawn as land, since a film of about `dry_depth` stays where a flood has been. */
export function shallowestDrawn({ physics }: Problem): number {
  return 2 * physics.dry_depth;
}

/** The field that says which cells are land in a picture of `field`, if any are. */
export function depthBehind(problem: Problem, field: string): 'h' | 'h_max' | undefined {
  if (!dries(problem) || field === 'b') return undefined;
  // A statistic is shown wherever the water has been.
  return field === 'h_max' || statisticsBehind(problem, field).length > 0 ? 'h_max' : 'h';
}

/** The values at these shares of their order. Unlike a mean or a range, they pass over a wall of no-data land. */
function quantiles(length: number, valueAt: (cell: number) => number, shares: number[]): number[] {
  const count = Math.min(length, MOST_SAMPLES);
  // Steps of the golden ratio fall into no rhythm with the rows.
  const cellOf = (n: number): number =>
    count === length ? n : Math.floor(((n * 0.6180339887) % 1) * length);
  const sorted = Float64Array.from({ length: count }, (_, n) => valueAt(cellOf(n))).sort();
  return shares.map((share) => sorted[Math.round(share * (count - 1))]);
}

/** Each cell's colour as land, as RGBA that is still clear. */
export function shadeTerrain(problem: Problem, bed: Float64Array): Uint32Array {
  const [east, north] = (['x', 'y'] as const).map((axis) => derivative(problem, bed, axis));
  const slopes = quantiles(bed.length, (cell) => Math.hypot(east[cell], north[cell]), [0.9, 1]);
  const steepening = USUAL_SLOPE / (slopes[0] || slopes[1] || 1);
  const [lowest, highest] = quantiles(bed.length, (cell) => bed[cell], [0.02, 0.98]);
  return new Uint32Array(bed.length).map((_, cell) => {
    const [x, y] = [steepening * east[cell], steepening * north[cell]];
    const light = 0.4 + 0.6 * Math.max(0, (0.5 * x - 0.5 * y + Math.SQRT1_2) / Math.sqrt(1 + x * x + y * y));
    const height = clamp((bed[cell] - lowest) / (highest - lowest) || 0, 0, 1);
    let colour = 0;
    for (let k = 0; k < 3; k++)
      colour |= (light * (COLOURS.low[k] + height * (COLOURS.high[k] - COLOURS.low[k]))) << (8 * k);
    return colour;
  });
}

/** For a picture of `field`: the terrain, opaque where it is dry, or where an arrival time has no value. */
export function landOf(
  problem: Problem,
  { fields, bed }: Pick<Snapshot, 'fields' | 'bed'>,
  field: string,
): Uint32Array | undefined {
  const name = depthBehind(problem, field);
  if (!name) return undefined;
  const [depth, least] = [fields[name], shallowestDrawn(problem)];
  const arrivals = statisticsBehind(problem, field).filter(({ kind }) => kind === 'first');
  const isUnreached = (cell: number): boolean =>
    arrivals.some(({ name }) => Number.isNaN(fields[name][cell]));
  return shadeTerrain(problem, bed ?? new Float64Array(depth.length)).map((colour, cell) =>
    depth[cell] < least || isUnreached(cell) ? colour + OPAQUE : colour,
  );
}
