// A slow cell counts with less than its λ. src/model/stepping/longer-steps.ts has the formula.

import type { Problem } from '../src/model/problem.js';
import { RELIEF } from '../src/model/stepping/longer-steps.js';
import { float, wgsl } from './wgsl.js';

export const RELIEVED_SPEED = wgsl`
// The last five are the cell and its neighbours at the start of the step.
fn relievedSpeed(lambda: f32, q: State, own: State, west: State, east: State, south: State, north: State) -> f32 {
  let heaviest = larger(larger(density(pointOf(west)), density(pointOf(east))), larger(density(pointOf(south)), density(pointOf(north))));
  let evenness = ramp((${float(RELIEF.roughRatio)} - heaviest / density(pointOf(own))) * ${float(1 / (RELIEF.roughRatio - RELIEF.evenRatio))});
  let c = soundSpeed(pointOf(q));
  let relief = ${float(RELIEF.slope)} * (${float(1 + RELIEF.lastMach)} * c - lambda);
  return lambda - evenness * smaller(larger(relief, 0), ${float(RELIEF.most)} * c);
}`;

const CROSS = [
  [0, 0],
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
] as const;

/** WGSL for the speed that sets the next step, from that for the λ of the new state `q` and for the start at a distance. */
export function relieved(
  problem: Problem,
  lambda: string,
  q: string,
  startAt: (di: number, dj: number) => string,
): string {
  if (!problem.longerSteps) return lambda;
  return `relievedSpeed(${lambda}, ${q}, ${CROSS.map(([di, dj]) => startAt(di, dj)).join(', ')})`;
}
