// The dye's transport: a limited third-order upwind sweep along each axis. shaders/dye.ts is the same on the GPU.
// It works on the differences between neighbours, so a uniform dye stays uniform to the bit.

import { GHOSTS, paddedRow } from '../model/grid.js';
import { equationOf, schemeSpacing, type Problem } from '../model/problem.js';
import type { RowSpan } from '../model/state.js';
import type { RowAt } from './schemes/scheme.js';

/** minmod(2·behind, ((2 − ν)·ahead + (1 + ν)·behind)/3, 2·ahead) */
function limitedSlope(behind: number, ahead: number, nu: number): number {
  if (!(behind * ahead > 0)) return 0;
  const third = ((2 - nu) * ahead + (1 + nu) * behind) / 3;
  return behind > 0 ? Math.min(2 * behind, third, 2 * ahead) : Math.max(2 * behind, third, 2 * ahead);
}

export class DyeTransport {
  /** The dye of the rows j − 2 to j, as it was before the sweep. */
  private readonly old: Float64Array[];

  /** Both `dye` and `state` must have their ghosts filled before a sweep. */
  constructor(
    private readonly problem: Problem,
    private readonly span: RowSpan,
    private readonly dye: RowAt,
    private readonly state: RowAt,
  ) {
    this.old = Array.from({ length: 3 }, () => paddedRow(problem.grid.nx, 1));
  }

  sweep(axis: 0 | 1, dt: number): void {
    const { span, dye, state, old } = this;
    old[1].set(dye(span.first - 2));
    old[2].set(dye(span.first - 1));
    for (let j = span.first; j < span.end; j++) {
      old.push(old.shift()!);
      const own = old[2];
      own.set(dye(j));
      if (axis === 0) this.sweepRow(axis, dt, dye(j), [own, own, own, own, own], [j, j, j].map(state));
      else this.sweepRow(axis, dt, dye(j), [...old, dye(j + 1), dye(j + 2)], [j - 1, j, j + 1].map(state));
    }
  }

  /** `line` and `states` are the rows that hold a cell's neighbours along the axis, in order. */
  private sweepRow(
    axis: 0 | 1,
    dt: number,
    out: Float64Array,
    line: Float64Array[],
    states: Float64Array[],
  ): void {
    const { problem } = this;
    const { dye_diffusion, dry_depth: epsilon } = problem.physics;
    const { fields, vector } = equationOf(problem);
    const [width, momentum, shift] = [fields.length, vector![axis], 1 - axis];
    const spacing = schemeSpacing(problem)[axis === 0 ? 'dx' : 'dy'];
    const [perLength, diffusion] = [dt / spacing, (dye_diffusion * dt) / spacing ** 2];
    const [farLow, low, own, high, farHigh] = line;
    const [lowState, state, highState] = states;
    // No face may take more than half of the lighter cell's dye, as one beside dry land would.
    const conductance = (a: number, b: number): number => Math.min((diffusion * (a + b)) / 2, a / 2, b / 2);

    for (let i = GHOSTS, k = i * width; i < out.length - GHOSTS; i++, k += width) {
      const below = own[i] - low[i - shift];
      const above = high[i + shift] - own[i];
      const rho = state[k];
      const rhoLow = lowState[k - shift * width];
      const rhoHigh = highState[k + shift * width];
      if (rho < epsilon) {
        // Land takes on the dye of the water that is about to flood it.
        out[i] += (rhoHigh * above - rhoLow * below) / (rhoLow + rhoHigh + epsilon);
        continue;
      }
      const courant = (state[k + momentum] / rho) * perLength;
      const nu = Math.min(Math.abs(courant), 1);
      // Differences in the direction of the flow: far → up, up → own and own → down.
      const far =
        courant > 0 ? low[i - shift] - farLow[i - 2 * shift] : high[i + shift] - farHigh[i + 2 * shift];
      const up = courant > 0 ? below : -above;
      const down = courant > 0 ? above : -below;
      let change = -nu * (up + ((1 - nu) / 2) * (limitedSlope(up, down, nu) - limitedSlope(far, up, nu)));
      if (diffusion > 0)
        change += (conductance(rho, rhoHigh) * above - conductance(rho, rhoLow) * below) / rho;
      out[i] += change;
    }
  }
}
