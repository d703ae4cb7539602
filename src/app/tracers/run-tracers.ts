// A run's tracers. They move on at step counts that the grid alone decides, so neither the frame rate nor the speed of
// the machine shows in them. They only read the run, and never shorten a step of it.

import type { Polyline } from '../../io/pictures/streamlines.js';
import { isSolidAt, inView } from '../../io/pictures/solid.js';
import { isWall, type BoundaryKind } from '../../model/boundaries/kinds.js';
import { solidMask } from '../../model/observing/fluid.js';
import type { Problem } from '../../model/problem.js';
import { block, latticeCells, type Lattice } from '../field/field-source.js';
import { sampleVelocity, thinnedOut } from '../field/flow.js';
import type { Runner } from '../run/runners/runner.js';
import type { Follower, Session } from '../run/session.js';
import { Particles } from './particles.js';
import type { Edge, FlowSample, SampleAxes } from './velocity.js';

/** Between two samples of the flow, the steps are the cells along the grid's longer side over this. */
const CELLS_PER_STEP = 8;
/** A tail shows the way that a particle came in this share of the time between two samples. */
const TAIL = 0.35;

function axesOf({ grid, boundaries }: Problem, cells: Lattice): SampleAxes {
  const edge = (kind: BoundaryKind): Edge => (kind === 'periodic' ? kind : isWall(kind) ? 'wall' : 'open');
  const { left, right, bottom, top } = boundaries;
  return [
    {
      first: (cells.i + 0.5) / grid.nx,
      spacing: cells.strideX / grid.nx,
      count: cells.columns,
      edges: [edge(left), edge(right)],
    },
    {
      first: (cells.j + 0.5) / grid.ny,
      spacing: cells.strideY / grid.ny,
      count: cells.rows,
      edges: [edge(bottom), edge(top)],
    },
  ];
}

/** Use it only in a turn of its session. It changes the runner's current field. */
export class RunTracers implements Follower {
  nextStep = 0;
  private readonly cells: Lattice;
  private readonly stride: number;
  private particles!: Particles;
  private latest?: { steps: number; flow: FlowSample };

  /** It takes over the particles of `earlier`, if that run ended where this one is. */
  static async start(session: Session, runner: Runner, earlier?: RunTracers): Promise<RunTracers> {
    const { problem, status } = runner;
    const tracers = new RunTracers(session, runner);
    const [flow, shape] = [await tracers.sample(), inView(problem.solid, problem.grid)];
    const goesOn = status.time > 0 && earlier?.runner.status.time === status.time;
    tracers.particles = new Particles(
      axesOf(problem, tracers.cells),
      flow,
      shape && ((x, y): boolean => isSolidAt(shape, x, y)),
      goesOn ? earlier.particles.movedTo({ ...earlier.latest!.flow, time: status.time }) : undefined,
    );
    tracers.planNextStep();
    return tracers;
  }

  private constructor(
    private readonly session: Session,
    private readonly runner: Runner,
  ) {
    const { nx, ny } = runner.problem.grid;
    this.cells = thinnedOut(block(0, 0, nx, ny));
    this.stride = Math.ceil(Math.max(nx, ny) / CELLS_PER_STEP);
  }

  async follow(): Promise<void> {
    if (this.runner.status.steps < this.nextStep) return;
    this.particles.advance(await this.sample());
    this.planNextStep();
  }

  /** Each particle's present place and its tail, in shares of a block of cells. */
  async trailsIn({ i, j, columns, rows }: Lattice): Promise<Polyline[]> {
    const { problem, status } = this.runner;
    const { nx, ny } = problem.grid;
    const duration = Math.min(TAIL * this.stride * status.timeStep, status.time) || 0;
    return this.particles
      .trails(await this.sample(), duration)
      .map((trail): Polyline => trail.map(([x, y]) => [(x * nx - i) / columns, (y * ny - j) / rows]))
      .filter(([[x, y]]) => x >= 0 && x <= 1 && y >= 0 && y <= 1);
  }

  private planNextStep(): void {
    this.nextStep = (Math.floor(this.runner.status.steps / this.stride) + 1) * this.stride;
  }

  private async sample(): Promise<FlowSample> {
    const { session, runner, cells } = this;
    const { problem, status } = runner;
    if (this.latest?.steps === status.steps) return this.latest.flow;
    const { u, v, isLand } = await sampleVelocity(session, runner, cells);
    const { x, y, nx } = problem.grid;
    const [isSolid, indices] = [solidMask(problem), latticeCells(cells, nx)];
    const isFluid = new Uint8Array(u.length);
    for (let n = 0; n < u.length; n++) {
      isFluid[n] = Number(Number.isFinite(u[n] + v[n]) && !isSolid?.[indices[n]] && !isLand(n));
      u[n] = isFluid[n] && u[n] / (x[1] - x[0]);
      v[n] = isFluid[n] && v[n] / (y[1] - y[0]);
    }
    this.latest = { steps: status.steps, flow: { time: status.time, u, v, isFluid } };
    return this.latest.flow;
  }
}

/** One for each runner, started now if there is none yet. `earlier` followed a run that this one may go on from. Call it only in a turn. */
export async function tracersOf(session: Session, earlier: readonly Follower[] = []): Promise<RunTracers[]> {
  const all: RunTracers[] = [];
  for (const [n, runner] of session.runners.entries()) {
    const [own, inherited] = [session.followers.get(runner), earlier[n]].map((follower) =>
      follower instanceof RunTracers ? follower : undefined,
    );
    all.push(own ?? (await RunTracers.start(session, runner, inherited)));
    session.followers.set(runner, all[n]);
  }
  return all;
}
