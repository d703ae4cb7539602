import type { Physics } from '../model/equations/equation.js';
import { unphysicalState } from '../model/faults.js';
import { fillGhosts, layoutOf, type CellLayout } from '../model/ghosts.js';
import { GHOSTS, interior, paddedRow } from '../model/grid.js';
import { yieldToEventLoop, type Pacer } from '../model/pacer.js';
import { equationOf, LANDING_SLACK, physicsOf, timeStepAt, type Problem } from '../model/problem.js';
import { stridedSum } from '../model/reference.js';
import { StateSampler, type BedRows, type RowSource } from '../model/sampling.js';
import { SCHEMES, STAGES } from '../model/schemes.js';
import type { Clock, StartingState, Totals } from '../model/state.js';
import { FiniteVolume } from './finite-volume.js';
import { globalFlux } from './global-flux.js';
import type { CpuScheme, RowAt, SchemeContext } from './scheme.js';

/** A state, and the views of its rows without ghosts. */
interface State {
  readonly padded: readonly Float64Array[];
  readonly cells: readonly Float64Array[];
  readonly rowAt: RowAt;
}

export function createScheme(context: SchemeContext): CpuScheme {
  const scheme = SCHEMES[context.problem.scheme];
  return scheme.family === 'corner' ? globalFlux(context) : new FiniteVolume(context, scheme.reconstructs);
}

export function cpuMemoryBytes(problem: Problem): number {
  const { nx, ny } = problem.grid;
  const numbersPerCell =
    equationOf(problem).fields.length * STAGES[problem.integrator] + (problem.bed ? 1 : 0);
  return (nx + 2 * GHOSTS) * (ny + 2 * GHOSTS) * numbersPerCell * Float64Array.BYTES_PER_ELEMENT;
}

/** The f64 reference backend. */
export class CpuBackend {
  readonly kind = 'cpu';
  readonly kernel = 'cpu';
  readonly adapter = 'CPU (f64)';
  readonly precision = 'double';
  readonly latency = 0;
  readonly bed: BedRows;
  peakSpeed = 0;
  private time: number;
  private steps: number;
  private maxSpeed = 0;
  private readonly physics: Physics;
  private readonly scheme: CpuScheme;
  private readonly layout: CellLayout;
  private readonly state: State;
  /** Heun's intermediate state. */
  private readonly predictor?: State;
  private readonly rate: Float64Array;
  private readonly speeds: Float64Array;

  static async create(problem: Problem, start: StartingState, pacer: Pacer): Promise<CpuBackend> {
    const backend = new CpuBackend(problem, start);
    await backend.write(start.rows, pacer);
    return backend;
  }

  private constructor(
    private readonly problem: Problem,
    { bed, clock }: StartingState,
  ) {
    const { fields } = equationOf(problem);
    this.bed = bed;
    this.time = clock.time;
    this.steps = clock.steps;
    this.physics = physicsOf(problem);
    this.scheme = createScheme({ problem, physics: this.physics, bed });
    this.layout = layoutOf(problem);
    this.state = this.allocateState();
    if (problem.integrator === 'rk2') this.predictor = this.allocateState();
    this.rate = new Float64Array(problem.grid.nx * fields.length);
    this.speeds = new Float64Array(problem.grid.nx);
  }

  private allocateState(): State {
    const { nx, ny } = this.problem.grid;
    const { width } = this.layout;
    const sampler = new StateSampler(this.problem, this.bed);
    const padded = Array.from({ length: ny + 2 * GHOSTS }, () => paddedRow(nx, width));
    padded.forEach((row, index) => sampler.fixedGhosts(index - GHOSTS, row));
    const cells = padded.slice(GHOSTS, -GHOSTS).map((row) => interior(row, width));
    return { padded, cells, rowAt: (j) => padded[j + GHOSTS] };
  }

  get clock(): Clock {
    return { time: this.time, steps: this.steps };
  }

  get timeStep(): number {
    return timeStepAt(this.problem, this.maxSpeed);
  }

  get memoryBytes(): number {
    return cpuMemoryBytes(this.problem);
  }

  async advance(maxSteps: number, targetTime: number): Promise<void> {
    for (let taken = 0; taken < maxSteps && this.time < targetTime; taken++) {
      const [remaining, dt] = [targetTime - this.time, this.timeStep];
      const lands = remaining <= dt * (1 + LANDING_SLACK);
      this.step(lands ? remaining : dt);
      if (lands) this.time = targetTime;
    }
    await yieldToEventLoop();
  }

  /** One step of a given size. */
  step(dt: number): void {
    const { state, predictor } = this;
    this.peakSpeed = Math.max(this.peakSpeed, this.maxSpeed);
    this.time += dt;
    this.steps++;
    if (predictor) {
      this.stage(state, predictor, dt, false);
      this.stage(predictor, state, dt, true);
    } else {
      this.stage(state, state, dt, false);
    }
  }

  /** target = source + dt·L(source), or for Heun's second stage the mean of that and the old target. */
  private stage(source: State, target: State, dt: number, averages: boolean): void {
    const { rate, scheme } = this;
    fillGhosts(this.problem, this.layout, source.padded);
    scheme.begin({
      state: source.rowAt,
      firstRow: 0,
      step: averages ? { start: target.rowAt, dt } : undefined,
    });
    this.maxSpeed = 0;
    for (let j = 0; j < source.cells.length; j++) {
      const from = source.cells[j];
      const to = target.cells[j];
      scheme.rate(j, rate);
      if (averages) for (let k = 0; k < to.length; k++) to[k] = (to[k] + (from[k] + dt * rate[k])) / 2;
      else for (let k = 0; k < to.length; k++) to[k] = from[k] + dt * rate[k];
      this.inspect(to, j);
    }
  }

  /** Folds a new row into the largest wave speed, and throws if it is unphysical. */
  private inspect(row: Float64Array, j: number): void {
    const { speeds } = this;
    const { width } = this.layout;
    this.physics.waveSpeeds(row, speeds);
    for (let i = 0; i < speeds.length; i++) {
      if (speeds[i] <= this.maxSpeed) continue;
      if (!Number.isFinite(speeds[i])) {
        throw unphysicalState(this.problem, this.clock, [i, j], row.subarray(i * width, (i + 1) * width));
      }
      this.maxSpeed = speeds[i];
    }
  }

  async write(rows: RowSource, pacer: Pacer): Promise<void> {
    const { cells } = this.state;
    this.maxSpeed = 0;
    for (let j = 0; j < cells.length; j++) {
      rows(j, cells[j]);
      this.inspect(cells[j], j);
      if (pacer.due) await pacer.pause(j / cells.length);
    }
    this.peakSpeed = this.maxSpeed;
  }

  async read(visit: (j: number, row: Float64Array) => void, pacer: Pacer): Promise<void> {
    for (const [j, row] of this.state.cells.entries()) {
      visit(j, row);
      if (pacer.due) await pacer.pause(j / this.state.cells.length);
    }
  }

  /** Visits Φ at the north-eastern corner of each cell of each row, and the row's dq/dt. For the corner schemes only. */
  readResiduals(visit: (j: number, residuals: Float64Array, rates: Float64Array) => void): void {
    const { scheme, rate, state } = this;
    fillGhosts(this.problem, this.layout, state.padded);
    scheme.begin({ state: state.rowAt, firstRow: 0 });
    for (let j = 0; j < state.cells.length; j++) {
      scheme.rate(j, rate);
      visit(j, scheme.lastResiduals!.subarray(this.layout.width), rate);
    }
  }

  totals(): Promise<Totals> {
    const { width, vector } = this.layout;
    const fields = new Array<number>(width).fill(0);
    const kinetic: [number, number] = [0, 0];
    const products = new Float64Array(this.rate.length);
    for (const row of this.state.cells) {
      for (let k = 0; k < width; k++) fields[k] += stridedSum(row, k, width);
      this.physics.primitives(row, products);
      for (let k = 0; k < row.length; k++) products[k] *= row[k];
      vector?.forEach((k, axis) => (kinetic[axis] += stridedSum(products, k, width) / 2));
    }
    return Promise.resolve({ fields, kinetic });
  }

  destroy(): void {
    // The garbage collector frees the arrays.
  }
}
