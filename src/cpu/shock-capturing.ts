// What `gf-shock` adds to `gf`: where a corner senses a jump, it trades its SUPG dissipation for a
// conservative Lax–Friedrichs term k·(w − mean w). w is q with the surface in place of the depth.

import { clamp, GHOSTS, paddedRow } from '../model/grid.js';
import { equationOf, schemeSpacing } from '../model/problem.js';
import { SHOCK_SENSOR } from '../model/schemes.js';
import type { CellRow, CornerRow } from './corner-rows.js';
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
  }

  /** Scales `tau` by 1 − θ, and sets each corner's k = 2θ·max(Δx, Δy)·max λ and mean w. */
  blend(south: CellRow, north: CellRow, corners: CornerRow, tau: Float64Array): void {
    const { speedsS, speedsN, sigma, width } = this;
    const { diffusion, meanLevel } = corners;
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

  /** dq/dt −= Σ k·(w − mean w) / (4ΔxΔy), over the cell's four corners. */
  assemble({ q, bed }: CellRow, south: CornerRow, north: CornerRow, rate: Float64Array): void {
    const { width } = this;
    const { diffusion: kS, meanLevel: meanS } = south;
    const { diffusion: kN, meanLevel: meanN } = north;
    const scale = 1 / (4 * this.area);
    for (let i = 0, w = 0, e = width; w < rate.length; i++) {
      for (let k = 0; k < width; k++, w++, e++) {
        const level = q[w + GHOSTS * width] + (k === 0 ? bed[i + GHOSTS] : 0);
        const ne = kN[i + 1] * (level - meanN[e]);
        const nw = kN[i] * (level - meanN[w]);
        const se = kS[i + 1] * (level - meanS[e]);
        const sw = kS[i] * (level - meanS[w]);
        rate[w] -= scale * (ne + sw + (nw + se));
      }
    }
  }
}
