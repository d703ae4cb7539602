import type { Physics } from '../../model/equations/equation.js';
import { clamp, GHOSTS } from '../../model/grid.js';
import { physicsOf, type Problem, type Series } from '../../model/problem.js';
import { ghostSource, normalOf } from '../../model/sides/boundaries.js';
import { driveGhost, SURGE, type Edge } from '../../model/sides/driven-sides.js';
import { valueAt } from '../../model/sides/knots.js';
import type { BedRows } from '../../model/state.js';

/** Turns the copies behind the driven sides into their ghosts. */
export class DrivenGhosts {
  /** One for each edge. */
  knots: readonly Series[] = [];
  private maxSpeed = 0;
  private values: number[] = [];
  private readonly speed = new Float64Array(1);
  private readonly physics: Physics;

  constructor(
    private readonly problem: Problem,
    private readonly edges: readonly Edge[],
    private readonly bed: BedRows,
  ) {
    this.physics = physicsOf(problem);
  }

  moveTo(time: number): void {
    this.values = this.knots.map((knots) => valueAt(knots, time));
  }

  /** The largest wave speed of the ghosts made since the last call. Those at the grid's corners do not count. */
  takeMaxSpeed(): number {
    const speed = this.maxSpeed;
    this.maxSpeed = 0;
    return speed;
  }

  /** The most that a ghost's wave speed may gain between two times. */
  surge(from: number, to: number): number {
    const gains = this.edges.map(({ kind }, n) => {
      const change = Math.abs(valueAt(this.knots[n], to) - valueAt(this.knots[n], from));
      return SURGE[kind].factor * (this.problem.parameters.gravity * change) ** SURGE[kind].power;
    });
    return Math.max(...gains);
  }

  /** Left and right of the padded row j. */
  driveEnds(j: number, row: Float64Array): void {
    const { nx, ny } = this.problem.grid;
    this.edges.forEach(({ side }, n) => {
      const { axis, sign } = normalOf(side);
      if (axis === 0)
        for (let i = 0; i < GHOSTS; i++)
          this.drive(n, sign < 0 ? -1 - i : nx + i, j, clamp(j, 0, ny - 1), row);
    });
  }

  /** All of row j, if it lies behind a driven bottom or top. */
  driveRow(j: number, row: Float64Array): void {
    const { grid, boundaries } = this.problem;
    const n = this.edges.findIndex(
      ({ side }) => (side === 'bottom' && j < 0) || (side === 'top' && j >= grid.ny),
    );
    for (let i = -GHOSTS; n >= 0 && i < grid.nx + GHOSTS; i++) {
      const source = ghostSource(
        i < 0 ? boundaries.left : i >= grid.nx ? boundaries.right : 'fixed',
        i,
        grid.nx,
      );
      this.drive(n, i, j, clamp(source, 0, grid.nx - 1), row);
    }
  }

  private drive(n: number, i: number, j: number, along: number, row: Float64Array): void {
    const { problem, edges, speed } = this;
    const q = row.subarray(3 * (i + GHOSTS), 3 * (i + GHOSTS + 1));
    driveGhost(problem, edges[n], this.values[n], { along, b: this.bed[j + GHOSTS][i + GHOSTS] }, q);
    const isCorner = (i < 0 || i >= problem.grid.nx) && (j < 0 || j >= problem.grid.ny);
    this.physics.waveSpeeds(q, speed);
    if (!isCorner && speed[0] > this.maxSpeed) this.maxSpeed = speed[0];
  }
}
