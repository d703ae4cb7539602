// The velocity between samples of a flow. Positions are shares of the domain, from its lower left corner.

import { clamp } from '../../model/grid.js';

export type Edge = 'periodic' | 'wall' | 'open';

/** Where the samples are along x or y, and what lies beyond them. */
export interface SampleAxis {
  readonly first: number;
  readonly spacing: number;
  readonly count: number;
  readonly edges: readonly [Edge, Edge];
}

export type SampleAxes = readonly [SampleAxis, SampleAxis];

export interface FlowSample {
  readonly time: number;
  /** In shares of the domain per unit of time, by rows. They are 0 where there is no fluid. */
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly isFluid: Uint8Array;
}

/** The samples on either side of a position, the second one's weight, and what a wall leaves of the velocity towards it. */
function locate(
  { first, spacing, count, edges }: SampleAxis,
  position: number,
): [number, number, number, number] {
  const last = first + (count - 1) * spacing;
  const at = edges[0] === 'periodic' ? position - Math.floor(position - first) : clamp(position, 0, 1);
  if (at >= first && at < last) {
    const index = Math.min(Math.floor((at - first) / spacing), count - 2);
    return [index, index + 1, (at - first) / spacing - index, 1];
  }
  if (edges[0] === 'periodic') return [count - 1, 0, (at - last) / (1 + first - last), 1];
  if (at < first) return [0, 0, 0, edges[0] === 'wall' ? at / first : 1];
  return [count - 1, count - 1, 0, edges[1] === 'wall' ? (1 - at) / (1 - last) : 1];
}

/** Linear in space, and in time between two samples. Only fluid counts, so a body or a shore holds nothing back. */
export function velocityAt(
  axes: SampleAxes,
  [before, after]: readonly [FlowSample, FlowSample],
  x: number,
  y: number,
  time: number,
): [number, number] {
  const [left, right, across, slowedX] = locate(axes[0], x);
  const [below, above, up, slowedY] = locate(axes[1], y);
  const later = before.time === after.time ? 1 : (time - before.time) / (after.time - before.time);
  let [u, v, total] = [0, 0, 0];
  for (let corner = 0; corner < 8; corner++) {
    const sample = corner & 4 ? after : before;
    const n = (corner & 2 ? above : below) * axes[0].count + (corner & 1 ? right : left);
    const weight =
      (corner & 1 ? across : 1 - across) * (corner & 2 ? up : 1 - up) * (corner & 4 ? later : 1 - later);
    u += weight * sample.u[n];
    v += weight * sample.v[n];
    total += weight * sample.isFluid[n];
  }
  return total > 0 ? [(slowedX * u) / total, (slowedY * v) / total] : [0, 0];
}

export function isFluidAt([across, up]: SampleAxes, { isFluid }: FlowSample, x: number, y: number): boolean {
  const nearest = ({ first, spacing, count }: SampleAxis, at: number): number =>
    clamp(Math.round((at - first) / spacing), 0, count - 1);
  return isFluid[nearest(up, y) * across.count + nearest(across, x)] === 1;
}
