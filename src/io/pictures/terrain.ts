// Dry land, shaded as if the sun stood in the north-west.

import { derivative } from '../../model/observing/derived.js';
import { dries, type Problem } from '../../model/problem.js';
import type { Snapshot } from '../../model/state.js';
import { rangeOf } from './colour-maps.js';

/** Slopes are scaled so that their root mean square is this, which shows a flume as well as a mountain. */
const USUAL_SLOPE = 0.5;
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
  return !dries(problem) || field === 'b' ? undefined : field === 'h_max' ? field : 'h';
}

/** Each cell's colour as land, as RGBA that is still clear. */
export function shadeTerrain(problem: Problem, bed: Float64Array): Uint32Array {
  const [east, north] = (['x', 'y'] as const).map((axis) => derivative(problem, bed, axis));
  const slope = Math.sqrt(
    east.reduce((sum, rise, cell) => sum + rise ** 2 + north[cell] ** 2, 0) / bed.length,
  );
  const steepening = USUAL_SLOPE / (slope || 1);
  const [lowest, highest] = rangeOf(bed);
  return new Uint32Array(bed.length).map((_, cell) => {
    const [x, y] = [steepening * east[cell], steepening * north[cell]];
    const light = 0.4 + 0.6 * Math.max(0, (0.5 * x - 0.5 * y + Math.SQRT1_2) / Math.sqrt(1 + x * x + y * y));
    const height = (bed[cell] - lowest) / (highest - lowest) || 0;
    let colour = 0;
    for (let k = 0; k < 3; k++)
      colour |= (light * (COLOURS.low[k] + height * (COLOURS.high[k] - COLOURS.low[k]))) << (8 * k);
    return colour;
  });
}

/** For a picture of `field`: the terrain, opaque where it is dry. */
export function landOf(
  problem: Problem,
  { fields, bed }: Pick<Snapshot, 'fields' | 'bed'>,
  field: string,
): Uint32Array | undefined {
  const name = depthBehind(problem, field);
  if (!name) return undefined;
  const [depth, least] = [fields[name], shallowestDrawn(problem)];
  return shadeTerrain(problem, bed ?? new Float64Array(depth.length)).map((colour, cell) =>
    depth[cell] < least ? colour + OPAQUE : colour,
  );
}
