import { unphysicalState } from '../model/faults.js';
import { layoutOf } from '../model/ghosts.js';
import { GHOSTS, interior } from '../model/grid.js';
import { yieldToEventLoop, type Pacer } from '../model/pacer.js';
import { equationOf, physicsOf, timeStepAt, type Problem } from '../model/problem.js';
import { stridedSum } from '../model/reference.js';
import { StateSampler, type BedRows, type RowSource } from '../model/sampling.js';
import { STAGES } from '../model/schemes.js';
import type { Clock, StartingState, Totals } from '../model/state.js';
import { exchangeBytes } from './exchange.js';
import { ratesOf, type RowRates } from './rates.js';
import { createSlab, rowsOfSlab, type Batch, type BatchResult, type SlabPlan } from './slab.js';
import { startCrew, type Crew } from './threads.js';

export function cpuMemoryBytes(problem: Problem): number {
  const { nx, ny } = problem.grid;
  const numbersPerCell =
    equationOf(problem).fields.length * STAGES[problem.integrator] + (problem.bed ? 1 : 0);
  return (nx + 2 * GHOSTS) * (ny + 2 * GHOSTS) * numbersPerCell * Float64Array.BYTES_PER_ELEMENT;
}

/** Cuts the grid into slabs, and makes their memory, with the `fixed` ghosts in it. */
function planSlabs(problem: Problem, bed: BedRows, workers: number): SlabPlan[] {
  const count = Math.max(workers, 1);
  const { nx, ny } = problem.grid;
  const cuts = Array.from({ length: count + 1 }, (_, n) => Math.floor((n * ny) / count));
  const rowBytes = (nx + 2 * GHOSTS) * layoutOf(problem).width * Float64Array.BYTES_PER_ELEMENT;
  const Memory = workers > 0 ? SharedArrayBuffer : ArrayBuffer;
  const exchange = count > 1 ? new SharedArrayBuffer(exchangeBytes(problem, count)) : undefined;
  const sampler = new StateSampler(problem, bed);
  // Functions cannot go to a worker.
  const plain = {
    ...problem,
    initial: {},
    exact: undefined,
    perturbation: undefined,
    bed: problem.bed && { data: [], location: {} },
  };
  return cuts.slice(1).map((end, index) => {
    const [first, rows] = [cuts[index], end - cuts[index] + 2 * GHOSTS];
    const states = Array.from({ length: STAGES[problem.integrator] }, () => new Memory(rows * rowBytes));
    const ownBed = new Array<Float64Array>(first).concat(bed.slice(first, first + rows));
    const plan = { problem: plain, index, cuts, states, bed: ownBed, exchange };
    for (const rowAt of states.map((_, state) => rowsOfSlab(plan, state))) {
      for (let j = first - GHOSTS; j < end + GHOSTS; j++) sampler.fixedGhosts(j, rowAt(j));
    }
    return plan;
  });
}

function workAlone(plan: SlabPlan): Crew {
  const advance = createSlab(plan);
  return {
    async advance(batch): Promise<BatchResult[]> {
      const result = advance(batch);
      await yieldToEventLoop();
      return [result];
    },
    stop: () => undefined,
  };
}

/** The f64 reference backend. */
export class CpuBackend {
  readonly kind = 'cpu';
  readonly kernel = 'cpu';
  readonly adapter = 'CPU (f64)';
  readonly precision = 'double';
  readonly latency = 0;
  readonly threads: number;
  readonly bed: BedRows;
  clock: Clock;
  peakSpeed = 0;
  private maxSpeed = 0;
  /** The state's rows, without ghosts. */
  private readonly cells: readonly Float64Array[];

  static async create(
    problem: Problem,
    start: StartingState,
    workers: number,
    pacer: Pacer,
  ): Promise<CpuBackend> {
    const plans = planSlabs(problem, start.bed, workers);
    const crew = workers > 0 ? await startCrew(plans) : workAlone(plans[0]);
    const backend = new CpuBackend(problem, start, plans, crew);
    try {
      await backend.write(start.rows, pacer);
    } catch (error) {
      backend.destroy();
      throw error;
    }
    return backend;
  }

  private constructor(
    private readonly problem: Problem,
    { bed, clock }: StartingState,
    plans: readonly SlabPlan[],
    private readonly crew: Crew,
  ) {
    const { width } = layoutOf(problem);
    this.threads = plans.length;
    this.bed = bed;
    this.clock = clock;
    this.cells = plans.flatMap((plan) => {
      const [first, end] = plan.cuts.slice(plan.index);
      const rowAt = rowsOfSlab(plan, 0);
      return Array.from({ length: end - first }, (_, n) => interior(rowAt(first + n), width));
    });
  }

  get timeStep(): number {
    return timeStepAt(this.problem, this.maxSpeed);
  }

  get memoryBytes(): number {
    return cpuMemoryBytes(this.problem);
  }

  async advance(maxSteps: number, targetTime: number): Promise<void> {
    await this.run({ maxSteps, targetTime });
  }

  /** Takes the given steps, and gives those that it would have chosen. */
  async replay(timeSteps: readonly number[]): Promise<number[]> {
    return (await this.run({ maxSteps: timeSteps.length, targetTime: Infinity, timeSteps })).ownSteps;
  }

  private async run(batch: Omit<Batch, 'clock' | 'maxSpeed'>): Promise<BatchResult> {
    const results = await this.crew.advance({ ...batch, clock: this.clock, maxSpeed: this.maxSpeed });
    // The slabs agree in all but their faults, of which the lowest is the one that a single sweep would meet.
    const result = results.find(({ fault }) => fault) ?? results[0];
    this.clock = result.clock;
    this.peakSpeed = Math.max(this.peakSpeed, result.peakSpeed);
    if (result.fault) throw unphysicalState(this.problem, this.clock, result.fault.cell, result.fault.q);
    this.maxSpeed = result.maxSpeed;
    return result;
  }

  /** `rows` must give physical states. */
  async write(rows: RowSource, pacer: Pacer): Promise<void> {
    const physics = physicsOf(this.problem);
    const speeds = new Float64Array(this.problem.grid.nx);
    let fastest = 0;
    for (const [j, row] of this.cells.entries()) {
      rows(j, row);
      physics.waveSpeeds(row, speeds);
      for (let i = 0; i < speeds.length; i++) fastest = Math.max(fastest, speeds[i]);
      if (pacer.due) await pacer.pause(j / this.cells.length);
    }
    this.maxSpeed = this.peakSpeed = fastest;
  }

  async read(visit: (j: number, row: Float64Array) => void, pacer: Pacer): Promise<void> {
    for (const [j, row] of this.cells.entries()) {
      visit(j, row);
      if (pacer.due) await pacer.pause(j / this.cells.length);
    }
  }

  rates(): Generator<RowRates> {
    return ratesOf(this.problem, { bed: this.bed, rows: (j, out) => out.set(this.cells[j]) });
  }

  totals(): Promise<Totals> {
    const { width, vector } = layoutOf(this.problem);
    const physics = physicsOf(this.problem);
    const fields = new Array<number>(width).fill(0);
    const kinetic: [number, number] = [0, 0];
    const products = new Float64Array(this.problem.grid.nx * width);
    for (const row of this.cells) {
      for (let k = 0; k < width; k++) fields[k] += stridedSum(row, k, width);
      physics.primitives(row, products);
      for (let k = 0; k < row.length; k++) products[k] *= row[k];
      vector?.forEach((k, axis) => (kinetic[axis] += stridedSum(products, k, width) / 2));
    }
    return Promise.resolve({ fields, kinetic });
  }

  destroy(): void {
    this.crew.stop();
  }
}
