// How much the flow jumps across a corner, and the Lax–Friedrichs term that smooths such a jump.
// w is q with the surface in place of the depth, and a span is max − min over the corner's four cells.

import { equationOf } from '../../model/problem.js';
import { FIRST_WEST, type CellRows, type Stencil } from '../stencil.js';

export interface Sensor {
  readonly primitives: CellRows;
  /** c(q̄) of each corner. */
  readonly soundSpeeds: Float64Array;
  /** For each corner and primitive variable: its span, over c for a velocity and over its mean otherwise. */
  readonly jumps: Float64Array;
  readonly load: () => void;
  /** Fills `soundSpeeds` and `jumps`. */
  readonly measure: () => void;
  /** The largest λ of corner i's four cells. */
  readonly fastestWave: (i: number) => number;
  /** Gives each cell the share k·(w − mean w), with one k per corner. */
  readonly laxFriedrichs: (diffusion: Float64Array) => void;
}

export function createSensor(stencil: Stencil): Sensor {
  const { width, q, bed, mean } = stencil;
  const { problem, physics } = stencil.context;
  const [x, y] = equationOf(problem).vector ?? [-1, -1];
  const shares = stencil.useShares();
  const primitives = stencil.cellRows();
  const speeds = stencil.cellRows(1);
  const soundSpeeds = stencil.cornerRow(1);
  const jumps = stencil.cornerRow();

  function load(): void {
    physics.primitives(q.north, primitives.advance());
    physics.waveSpeeds(q.north, speeds.advance());
  }

  function measure(): void {
    physics.soundSpeeds(mean, soundSpeeds);
    for (let i = 0, w = FIRST_WEST, e = w + 1; i < soundSpeeds.length; i++, w++, e++) {
      for (let k = 0; k < width; k++) {
        let sw = primitives.south[w * width + k];
        let se = primitives.south[e * width + k];
        let nw = primitives.north[w * width + k];
        let ne = primitives.north[e * width + k];
        const scale = k === x || k === y ? soundSpeeds[i] : (sw + ne + (se + nw)) / 4;
        if (k === 0) {
          sw += bed.south[w];
          se += bed.south[e];
          nw += bed.north[w];
          ne += bed.north[e];
        }
        jumps[i * width + k] = (Math.max(sw, se, nw, ne) - Math.min(sw, se, nw, ne)) / scale;
      }
    }
  }

  function fastestWave(i: number): number {
    const w = i + FIRST_WEST;
    return Math.max(speeds.south[w], speeds.south[w + 1], speeds.north[w], speeds.north[w + 1]);
  }

  function laxFriedrichs(diffusion: Float64Array): void {
    for (let i = 0, w = FIRST_WEST, e = w + 1; i < diffusion.length; i++, w++, e++) {
      const k = diffusion[i];
      if (k === 0) continue;
      let at = i * width;
      const surface = mean[at] + (bed.south[w] + bed.north[e] + (bed.south[e] + bed.north[w])) / 4;
      shares.sw[at] += k * (q.south[w * width] + bed.south[w] - surface);
      shares.se[at] += k * (q.south[e * width] + bed.south[e] - surface);
      shares.nw[at] += k * (q.north[w * width] + bed.north[w] - surface);
      shares.ne[at] += k * (q.north[e * width] + bed.north[e] - surface);
      for (let field = 1; field < width; field++) {
        at++;
        shares.sw[at] += k * (q.south[w * width + field] - mean[at]);
        shares.se[at] += k * (q.south[e * width + field] - mean[at]);
        shares.nw[at] += k * (q.north[w * width + field] - mean[at]);
        shares.ne[at] += k * (q.north[e * width + field] - mean[at]);
      }
    }
  }

  return { primitives, soundSpeeds, jumps, load, measure, fastestWave, laxFriedrichs };
}
