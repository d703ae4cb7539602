// How much the flow jumps across a corner, and the Lax–Friedrichs term that smooths such a jump.
// w is q with the surface in place of the depth, and a span is max − min over the corner's four cells.

import { equationOf } from '../../model/problem.js';
import { FIRST_WEST, type CellRows, type Stencil } from '../schemes/stencil.js';

export interface Sensor {
  readonly primitives: CellRows;
  /** c(q̄) of each corner, once `findRough` has been called. */
  readonly soundSpeeds: Float64Array;
  readonly load: () => void;
  /** The corners at which a jump may reach `least`. Most are far from it, and need no closer look. */
  readonly findRough: (least: number) => Int32Array;
  /** The span of primitive variable k at corner i, over c for a velocity and over its mean otherwise. */
  readonly jump: (i: number, k: number) => number;
  /** The largest λ of corner i's four cells, for a corner that is rough. */
  readonly fastestWave: (i: number) => number;
  /** Gives each cell the share k·(w − mean w), with one k per corner in `diffusion`. */
  readonly laxFriedrichs: () => void;
  readonly diffusion: Float64Array;
}

export function createSensor(stencil: Stencil): Sensor {
  const { width, q, bed, mean } = stencil;
  const { problem, physics } = stencil.context;
  const [x, y] = equationOf(problem).vector ?? [-1, -1];
  const hasBed = problem.bed !== undefined;
  const shares = stencil.useShares();
  const primitives = stencil.cellRows();
  const speeds = stencil.cellRows(1);
  const soundSpeeds = stencil.cornerRow(1);
  const diffusion = stencil.cornerRow(1);
  const rough = new Int32Array(diffusion.length);
  const { south, north } = primitives;

  function findRough(least: number): Int32Array {
    physics.soundSpeeds(mean, soundSpeeds);
    let count = 0;
    for (let i = 0, w = FIRST_WEST * width, e = w + width; i < soundSpeeds.length; i++) {
      let isRough = hasBed && jump(i, 0) >= least;
      for (let k = 0; k < width; k++, w++, e++) {
        // No span is longer than a path through all four cells.
        const path =
          Math.abs(north[w] - south[w]) + Math.abs(south[w] - south[e]) + Math.abs(south[e] - north[e]);
        if (!(path < least * (k === x || k === y ? soundSpeeds[i] : south[w] - path))) isRough = true;
      }
      if (isRough) rough[count++] = i;
    }
    if (count > 0) for (const row of ['south', 'north'] as const) physics.waveSpeeds(q[row], speeds[row]);
    return rough.subarray(0, count);
  }

  function jump(i: number, k: number): number {
    const w = i + FIRST_WEST;
    const e = w + 1;
    let sw = south[w * width + k];
    let se = south[e * width + k];
    let nw = north[w * width + k];
    let ne = north[e * width + k];
    const scale = k === x || k === y ? soundSpeeds[i] : (sw + ne + (se + nw)) / 4;
    if (k === 0) {
      sw += bed.south[w];
      se += bed.south[e];
      nw += bed.north[w];
      ne += bed.north[e];
    }
    return (Math.max(sw, se, nw, ne) - Math.min(sw, se, nw, ne)) / scale;
  }

  function fastestWave(i: number): number {
    const w = i + FIRST_WEST;
    return Math.max(speeds.south[w], speeds.south[w + 1], speeds.north[w], speeds.north[w + 1]);
  }

  function laxFriedrichs(): void {
    stencil.openShares();
    for (let i = 0, at = 0, w = FIRST_WEST * width, e = w + width; i < diffusion.length; i++) {
      const k = diffusion[i];
      for (let field = 0; field < width; field++, at++, w++, e++) {
        if (hasBed && field === 0) smoothSurface(i, k);
        else {
          shares.sw[at] += k * (q.south[w] - mean[at]);
          shares.se[at] += k * (q.south[e] - mean[at]);
          shares.nw[at] += k * (q.north[w] - mean[at]);
          shares.ne[at] += k * (q.north[e] - mean[at]);
        }
      }
    }
  }

  function smoothSurface(i: number, k: number): void {
    const at = i * width;
    const w = i + FIRST_WEST;
    const e = w + 1;
    const surface = mean[at] + (bed.south[w] + bed.north[e] + (bed.south[e] + bed.north[w])) / 4;
    shares.sw[at] += k * (q.south[w * width] + bed.south[w] - surface);
    shares.se[at] += k * (q.south[e * width] + bed.south[e] - surface);
    shares.nw[at] += k * (q.north[w * width] + bed.north[w] - surface);
    shares.ne[at] += k * (q.north[e * width] + bed.north[e] - surface);
  }

  const load = (): void => physics.primitives(q.north, primitives.advance());
  return { primitives, soundSpeeds, diffusion, load, findRough, jump, fastestWave, laxFriedrichs };
}
