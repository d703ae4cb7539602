// The classical schemes to compare with: Rusanov fluxes between constant (`fv1`) or limited linear
// (`fv2`) cell states. Sources are taken at the cell centre, so neither is well balanced.

import type { Physics } from '../../model/equations/equation.js';
import { GHOSTS, paddedRow } from '../../model/grid.js';
import { equationOf, schemeSpacing } from '../../model/problem.js';
import type { CpuScheme, RowAt, SchemeContext, Sweep } from './scheme.js';

/** The states of one padded row of cells at one of their faces, with their fluxes and wave speeds. */
class Trace {
  readonly q: Float64Array;
  readonly f: Float64Array;
  readonly g: Float64Array;
  readonly speed: Float64Array;

  constructor(nx: number, width: number) {
    this.q = paddedRow(nx, width);
    this.f = paddedRow(nx, width);
    this.g = paddedRow(nx, width);
    this.speed = paddedRow(nx, 1);
  }

  evaluate(physics: Physics): void {
    physics.fluxes(this.q, this.f, this.g);
    physics.waveSpeeds(this.q, this.speed);
  }
}

type Faces = Record<'west' | 'east' | 'south' | 'north', Trace>;

export class FiniteVolume implements CpuScheme {
  private readonly width: number;
  private readonly dx: number;
  private readonly dy: number;
  /** Row j, and the fluxes through its southern faces, are kept in slot j & 1. */
  private readonly faces: [Faces, Faces];
  private readonly fluxY: [Float64Array, Float64Array];
  /** Through each cell's western face. */
  private readonly fluxX: Float64Array;
  private readonly sources: Float64Array;
  private readonly bedWeight: Float64Array;
  private state!: RowAt;

  constructor(
    private readonly context: SchemeContext,
    private readonly reconstructs: boolean,
  ) {
    const { nx } = context.problem.grid;
    const width = (this.width = equationOf(context.problem).fields.length);
    const spacing = schemeSpacing(context.problem);
    this.dx = spacing.dx;
    this.dy = spacing.dy;
    const faces = (): Faces => {
      const constant = new Trace(nx, width);
      const trace = (): Trace => (reconstructs ? new Trace(nx, width) : constant);
      return { west: trace(), east: trace(), south: trace(), north: trace() };
    };
    this.faces = [faces(), faces()];
    this.fluxY = [paddedRow(nx, width), paddedRow(nx, width)];
    this.fluxX = paddedRow(nx, width);
    this.sources = paddedRow(nx, width);
    this.bedWeight = paddedRow(nx, 1);
  }

  begin({ state, firstRow }: Sweep): void {
    this.state = state;
    this.loadFaces(state, firstRow - 1);
    this.southernFluxes(state, firstRow);
  }

  rate(j: number, out: Float64Array): void {
    const { dx, dy, width, fluxX, sources, state } = this;
    const { west, east } = this.faces[j & 1];
    const south = this.fluxY[j & 1];
    const north = this.fluxY[(j + 1) & 1];
    this.southernFluxes(state, j + 1);
    this.rusanov(east, east.f, west, west.f, 1, fluxX);
    this.context.physics.sources?.(state(j), sources);
    for (let k = 0, c = GHOSTS * width; k < out.length; k++, c++) {
      out[k] = sources[c] - ((fluxX[c + width] - fluxX[c]) / dx + (north[c] - south[c]) / dy);
    }
    if (this.context.problem.bed) this.addBed(state, j, out);
  }

  private southernFluxes(state: RowAt, j: number): void {
    this.loadFaces(state, j);
    const below = this.faces[(j + 1) & 1].north;
    const above = this.faces[j & 1].south;
    this.rusanov(below, below.g, above, above.g, 0, this.fluxY[j & 1]);
  }

  private loadFaces(state: RowAt, j: number): void {
    const { physics } = this.context;
    const { west, east, south, north } = this.faces[j & 1];
    const row = state(j);
    if (!this.reconstructs) {
      west.q.set(row);
      west.evaluate(physics);
      return;
    }
    this.reconstruct(row, row, row, this.width, west.q, east.q);
    this.reconstruct(state(j - 1), row, state(j + 1), 0, south.q, north.q);
    west.evaluate(physics);
    east.evaluate(physics);
    south.evaluate(physics);
    north.evaluate(physics);
  }

  /** Face values from the generalised minmod slope. The neighbours of `row[k]` are at k ∓ `shift`. */
  private reconstruct(
    before: Float64Array,
    row: Float64Array,
    after: Float64Array,
    shift: number,
    low: Float64Array,
    high: Float64Array,
  ): void {
    const theta = this.context.problem.parameters.limiter_theta;
    for (let k = shift; k < row.length - shift; k++) {
      const backward = theta * (row[k] - before[k - shift]);
      const forward = theta * (after[k + shift] - row[k]);
      const central = (after[k + shift] - before[k - shift]) / 2;
      const smallest = Math.min(backward, central, forward);
      const largest = Math.max(backward, central, forward);
      const slope = smallest > 0 ? smallest : largest < 0 ? largest : 0;
      low[k] = row[k] - slope / 2;
      high[k] = row[k] + slope / 2;
    }
  }

  /** The flux between cell i − `shift` of `left` and cell i of `right`. */
  private rusanov(
    left: Trace,
    leftFlux: Float64Array,
    right: Trace,
    rightFlux: Float64Array,
    shift: number,
    out: Float64Array,
  ): void {
    const { width } = this;
    const end = GHOSTS + this.context.problem.grid.nx + shift;
    for (let i = GHOSTS, r = i * width, l = r - shift * width; i < end; i++) {
      const speed = Math.max(left.speed[i - shift], right.speed[i]);
      for (let k = 0; k < width; k++, l++, r++) {
        out[r] = (leftFlux[l] + rightFlux[r] - speed * (right.q[r] - left.q[l])) / 2;
      }
    }
  }

  /** −g·h times the central difference of the bed. */
  private addBed(state: RowAt, j: number, rate: Float64Array): void {
    const { problem, physics, bed } = this.context;
    const { dx, dy, width, bedWeight } = this;
    const vector = equationOf(problem).vector!;
    const row = j + GHOSTS;
    physics.bedWeights!(state(j), bedWeight);
    for (let i = GHOSTS, k = 0; k < rate.length; i++, k += width) {
      rate[k + vector[0]] -= (bedWeight[i] * (bed[row][i + 1] - bed[row][i - 1])) / (2 * dx);
      rate[k + vector[1]] -= (bedWeight[i] * (bed[row + 1][i] - bed[row - 1][i])) / (2 * dy);
    }
  }
}
