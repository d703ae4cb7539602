import { GHOSTS, interior } from '../model/grid.js';
import { unphysicalState } from '../model/messages/faults.js';
import { yieldToEventLoop, type Pacer } from '../model/pacer.js';
import { stridedSum } from '../model/precision/reference.js';
import { equationOf, layersOf, physicsOf, stagesOf, timeStepAt, type Problem } from '../model/problem.js';
import { layoutOf } from '../model/sides/ghosts.js';
import { driveWindow, type DriveWindow } from '../model/sides/knots.js';
import type {
  BedRows,
  Clock,
  LayerName,
  Layers,
  RowSource,
  RowVisitor,
  StartingState,
  StatePart,
  Totals,
} from '../model/state.js';
import { stepSpeeds } from '../model/step-speeds.js';
import { ratesOf, type RowRates } from './rates.js';
import { planSlabs, rowsIn, spanOf, type SlabPlan } from './slabs/plan.js';
import { createSlab, type Batch, type BatchResult } from './slabs/slab.js';
import { startCrew, type Crew } from './slabs/threads.js';

export function cpuMemoryBytes(problem: Problem): number {
  const { nx, ny } = problem.grid;
  const numbersPerCell =
    equationOf(problem).fields.length * Math.min(stagesOf(problem).length, 2) +
    (problem.bed ? 1 : 0) +
    layersOf(problem).length;
  return (nx + 2 * GHOSTS) * (ny + 2 * GHOSTS) * numbersPerCell * Float64Array.BYTES_PER_ELEMENT;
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
  private readonly layers: Layers<Float64Array[]> = {};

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
      for (const name of layersOf(problem))
        backend.layerRows(name).forEach((row, j) => start.layers[name]!(j, row));
    } catch (error) {
      backend.destroy();
      throw error;
    }
    return backend;
  }

  private constructor(
    private readonly problem: Problem,
    { bed, clock }: StartingState,
    private readonly plans: readonly SlabPlan[],
    private readonly crew: Crew,
  ) {
    const { width } = layoutOf(problem);
    this.threads = plans.length;
    this.bed = bed;
    this.clock = clock;
    this.cells = this.rowsOf(({ states }) => states[0], width);
  }

  private rowsOf(memoryOf: (plan: SlabPlan) => ArrayBufferLike, width: number): Float64Array[] {
    return this.plans.flatMap((plan) => {
      const { first, end } = spanOf(plan);
      const rowAt = rowsIn(plan, memoryOf(plan));
      return Array.from({ length: end - first }, (_, n) => interior(rowAt(first + n), width));
    });
  }

  private layerRows(name: LayerName): Float64Array[] {
    return (this.layers[name] ??= this.rowsOf(({ layers }) => layers[name]!, 1));
  }

  get timeStep(): number {
    return timeStepAt(this.problem, this.maxSpeed);
  }

  get memoryBytes(): number {
    return cpuMemoryBytes(this.problem);
  }

  async advance(maxSteps: number, targetTime: number): Promise<void> {
    // The driven sides' values may run out before the steps do.
    for (const end = this.clock.steps + maxSteps; this.clock.steps < end && this.clock.time < targetTime;)
      await this.run({ maxSteps: end - this.clock.steps, targetTime });
  }

  /** Takes the given steps, and gives those that it would have chosen. */
  async replay(timeSteps: readonly number[]): Promise<number[]> {
    const own: number[] = [];
    while (own.length < timeSteps.length) {
      const left = timeSteps.slice(own.length);
      own.push(
        ...(await this.run({ maxSteps: left.length, targetTime: Infinity, timeSteps: left })).ownSteps,
      );
    }
    return own;
  }

  private drivesFor(steps: number, targetTime: number, timeStep = 0): DriveWindow | undefined {
    const [{ edges }] = this.plans;
    const batch = { time: this.clock.time, timeStep: Math.max(this.timeStep, timeStep), steps, targetTime };
    return edges.length > 0 ? driveWindow(this.problem, edges, batch) : undefined;
  }

  private async run(batch: Pick<Batch, 'maxSteps' | 'targetTime' | 'timeSteps'>): Promise<BatchResult> {
    const drives = this.drivesFor(batch.maxSteps, batch.targetTime, batch.timeSteps?.[0]);
    const results = await this.crew.advance({ ...batch, drives, clock: this.clock, maxSpeed: this.maxSpeed });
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
    const findSpeeds = stepSpeeds(this.problem, this.bed);
    const speeds = new Float64Array(this.problem.grid.nx);
    let fastest = 0;
    for (const [j, row] of this.cells.entries()) {
      rows(j, row);
      findSpeeds(j, row, speeds);
      for (let i = 0; i < speeds.length; i++) fastest = Math.max(fastest, speeds[i]);
      if (pacer.due) await pacer.pause(j / this.cells.length);
    }
    this.maxSpeed = this.peakSpeed = fastest;
  }

  async read(visit: RowVisitor, pacer: Pacer, part: StatePart = {}): Promise<void> {
    const { layer, first = 0, end = this.cells.length } = part;
    const rows = layer ? this.layerRows(layer) : this.cells;
    for (let j = first; j < end; j++) {
      visit(j, rows[j]);
      if (pacer.due) await pacer.pause(j / rows.length);
    }
  }

  rates(): Generator<RowRates> {
    const { problem, bed, clock } = this;
    return ratesOf(problem, { bed, clock, rows: (j, out) => out.set(this.cells[j]) });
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
