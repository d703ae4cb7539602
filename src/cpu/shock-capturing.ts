// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term k·(w − mean w). w is q with the surface in place of the depth.

import { clamp, GHOSTS, paddedRow } from '../model/grid.js';
import { equationOf, schemeSpacing } from '../model/problem.js';
import { SHOCK_SENSOR } from '../model/schemes.js';
import { SOUTHERN_BRACKETS, type CellRow, type CornerRow } from './corner-rows.js';
import type { SchemeContext } from './scheme.js';

export class ShockCapturing {
  private readonly width: number;
  private readonly isVelocity: boolean[];
  private readonly longestSide: number;
  private readonly area: number;
  private readonly primitivesS: Float64Array;
  private readonly primitivesN: Float64Array;
  private readonly speedsS: Float64Array;
  private readonly speedsN: Float64Array;
  private readonly soundSpeeds: Float64Array;
  private readonly sigma: Float64Array;
  /** The mean of w at each corner. */
  private readonly meanLevel: Float64Array;

  constructor(private readonly context: SchemeContext) {
    const { nx } = context.problem.grid;
    const { fields, vector } = equationOf(context.problem);
    const { dx, dy } = schemeSpacing(context.problem);
    this.width = fields.length;
    this.isVelocity = fields.map((_, k) => vector?.includes(k) ?? false);
    this.longestSide = Math.max(dx, dy);
    this.area = dx * dy;
    this.primitivesS = paddedRow(nx, this.width);
    this.primitivesN = paddedRow(nx, this.width);
    this.speedsS = paddedRow(nx, 1);
    this.speedsN = paddedRow(nx, 1);
    this.soundSpeeds = new Float64Array(nx + 1);
    this.sigma = new Float64Array(nx + 1);
    this.meanLevel = new Float64Array((nx + 1) * this.width);
  }

  /** Scales `tau` by 1 − θ, and sets each corner's k = 2θ·max(Δx, Δy)·max λ and mean w. */
  blend(south: CellRow, north: CellRow, corners: CornerRow, tau: Float64Array): void {
    const { speedsS, speedsN, sigma, width, meanLevel } = this;
    const { diffusion } = corners;
    const { onset, full } = SHOCK_SENSOR;
    this.senseJumps(south, north, corners);
    this.context.physics.waveSpeeds(south.q, speedsS);
    this.context.physics.waveSpeeds(north.q, speedsN);
    meanLevel.set(corners.mean);
    for (let i = 0, w = GHOSTS - 1, e = w + 1; i < tau.length; i++, w++, e++) {
      const theta = clamp((sigma[i] - onset) / (full - onset), 0, 1);
      tau[i] *= 1 - theta;
      diffusion[i] = 2 * theta * this.longestSide * Math.max(speedsS[w], speedsS[e], speedsN[w], speedsN[e]);
      meanLevel[i * width] += (south.bed[w] + north.bed[e] + (south.bed[e] + north.bed[w])) / 4;
    }
  }

  /** σ: the largest span of a primitive variable, over c for a velocity and over its mean otherwise. */
  private senseJumps(south: CellRow, north: CellRow, corners: CornerRow): void {
    const { primitivesS, primitivesN, soundSpeeds, sigma, width, isVelocity } = this;
    const { physics } = this.context;
    physics.primitives(south.q, primitivesS);
    physics.primitives(north.q, primitivesN);
    physics.soundSpeeds(corners.mean, soundSpeeds);
    for (let i = 0, w = GHOSTS - 1, e = w + 1; i < sigma.length; i++, w++, e++) {
      sigma[i] = 0;
      for (let k = 0; k < width; k++) {
        let sw = primitivesS[w * width + k];
        let se = primitivesS[e * width + k];
        let nw = primitivesN[w * width + k];
        let ne = primitivesN[e * width + k];
        const scale = isVelocity[k] ? soundSpeeds[i] : (sw + ne + (se + nw)) / 4;
        if (k === 0) {
          sw += south.bed[w];
          se += south.bed[e];
          nw += north.bed[w];
          ne += north.bed[e];
        }
        sigma[i] = Math.max(sigma[i], (Math.max(sw, se, nw, ne) - Math.min(sw, se, nw, ne)) / scale);
      }
    }
  }

  /** Each corner adds k·(w − mean w) to the brackets of the cells below and above it. */
  assemble(south: CellRow, north: CellRow, corners: CornerRow, rate: Float64Array): void {
    this.addTerms(south, corners, -1 / (4 * this.area), rate);
    this.addTerms(north, corners, 1, SOUTHERN_BRACKETS);
  }

  private addTerms({ q, bed }: CellRow, { diffusion }: CornerRow, scale: number, out: Float64Array): void {
    const { width, meanLevel } = this;
    for (let i = 0, w = 0, e = width; e < meanLevel.length; i++) {
      for (let k = 0; k < width; k++, w++, e++) {
        const level = q[w + GHOSTS * width] + (k === 0 ? bed[i + GHOSTS] : 0);
        out[w] += scale * (diffusion[i] * (level - meanLevel[w]) + diffusion[i + 1] * (level - meanLevel[e]));
      }
    }
  }
}
