import { scatter } from '../model/block.js';
import { edgesOf, type Edge } from '../model/boundaries/edges.js';
import { driveWindow } from '../model/boundaries/knots.js';
import { dyeOf } from '../model/dye.js';
import { widthOf } from '../model/layers.js';
import { unphysicalState } from '../model/messages/source-faults.js';
import { weightsIfAny } from '../model/observing/fluid.js';
import { Pacer } from '../model/pacer.js';
import { stridedSum } from '../model/precision/reference.js';
import {
  equationOf,
  followsDrives,
  layersOf,
  physicsOf,
  timeStepAt,
  type Problem,
} from '../model/problem.js';
import { StateSampler } from '../model/sampling.js';
import type {
  BedRows,
  Clock,
  DyeRange,
  ExactState,
  LayerName,
  Retakes,
  RowSource,
  RowSpan,
  RowVisitor,
  StartingState,
  StatePart,
  Totals,
  WholeFields,
} from '../model/state.js';
import { NO_RETAKES, type TakenStep } from '../model/stepping/retakes.js';
import { watchSpeeds } from '../model/stepping/step-speeds.js';
import type { Batch, BatchResult } from './batch.js';

/** What the backends whose state is in the host's memory have in common: the clock, and reading and writing rows. */
export abstract class HostBackend {
  readonly kernel = 'cpu';
  readonly latency = 0;
  readonly bed: BedRows;
  readonly dyeRange?: DyeRange;
  clock: Clock;
  retakes: Retakes;
  peakSpeed = 0;
  protected maxSpeed = 0;
  protected readonly edges: readonly Edge[];
  protected abstract readonly crossed: Float64Array;
  private readonly fixedSpeed: number;
  private ownSteps: TakenStep[] = [];

  protected constructor(
    protected readonly problem: Problem,
    { bed, clock, dyeRange, retakes = NO_RETAKES }: StartingState,
  ) {
    this.bed = bed;
    this.dyeRange = dyeRange;
    this.clock = clock;
    this.retakes = retakes;
    this.edges = edgesOf(problem, bed);
    this.fixedSpeed = new StateSampler(problem, bed).fixedSpeed();
  }

  /** A fault's state must be in conserved fields. */
  protected abstract take(batch: Batch): Promise<BatchResult>;
  /** The conserved fields, interleaved, or else a layer. */
  abstract rows(layer?: LayerName): RowSource;
  abstract readExact(pacer: Pacer, span?: RowSpan): Promise<ExactState>;
  abstract writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<void>;
  protected abstract store(rows: RowSource, pacer: Pacer): Promise<void>;

  get timeStep(): number {
    return this.retakes.stepFactor * timeStepAt(this.problem, this.maxSpeed);
  }

  /** The Δt of the last `advance`'s last steps. */
  recentSteps(count: number): TakenStep[] {
    return this.ownSteps.slice(-count);
  }

  async advance(maxSteps: number, targetTime: number): Promise<void> {
    await this.run(maxSteps, targetTime);
  }

  /** Takes the given steps, and gives those that it would have chosen. */
  async replay(timeSteps: readonly TakenStep[]): Promise<TakenStep[]> {
    await this.run(timeSteps.length, Infinity, timeSteps);
    return this.ownSteps;
  }

  private async run(count: number, targetTime: number, given?: readonly TakenStep[]): Promise<void> {
    const { problem, edges } = this;
    this.ownSteps = [];
    // The time-dependent boundaries' values may run out before the steps do.
    while (this.ownSteps.length < count && this.clock.time < targetTime) {
      const { clock, retakes, maxSpeed, fixedSpeed } = this;
      const [maxSteps, timeSteps] = [count - this.ownSteps.length, given?.slice(this.ownSteps.length)];
      const timeStep = Math.max(this.timeStep, timeSteps?.[0].dt ?? 0);
      const window = { time: clock.time, timeStep, steps: maxSteps, targetTime };
      const drives = followsDrives(problem) ? driveWindow(problem, edges, window) : undefined;
      const batch = { clock, retakes, maxSpeed, fixedSpeed, maxSteps, targetTime, timeSteps, drives };
      const result = await this.take(batch);
      this.clock = result.clock;
      this.retakes = result.retakes;
      this.peakSpeed = Math.max(this.peakSpeed, result.peakSpeed);
      if (result.fault) throw unphysicalState(problem, this.clock, result.fault.cell, result.fault.q);
      this.maxSpeed = result.maxSpeed;
      this.ownSteps = this.ownSteps.concat(result.ownSteps);
    }
  }

  /** Writes the state and the layers that a run starts from. */
  protected async begin({ rows, layers }: StartingState, pacer: Pacer): Promise<void> {
    await this.write(rows, pacer);
    for (const name of layersOf(this.problem)) await this.writeLayer(name, layers[name]!, pacer.part(1, 1));
  }

  /** `rows` must give physical states. */
  async write(rows: RowSource, pacer: Pacer): Promise<void> {
    const watched = watchSpeeds(this.problem, this.bed, this.clock.time, rows);
    await this.store(watched.rows, pacer);
    this.maxSpeed = this.peakSpeed = Math.max(this.fixedSpeed, watched.fastest);
  }

  async read(visit: RowVisitor, pacer: Pacer, part: StatePart = {}): Promise<void> {
    const { nx, ny } = this.problem.grid;
    const { layer, first = 0, end = ny } = part;
    const rows = this.rows(layer);
    const row = new Float64Array(nx * widthOf(this.problem, layer));
    for (let j = first; j < end; j++) {
      rows(j, row);
      visit(j, row);
      if (pacer.due) await pacer.pause(j / ny);
    }
  }

  protected async readWhole(pacer: Pacer, span?: RowSpan): Promise<WholeFields> {
    const { problem } = this;
    const { nx, ny } = problem.grid;
    const { first, end } = span ?? { first: 0, end: ny };
    const cells = nx * (end - first);
    const fields = Object.fromEntries(
      equationOf(problem).fields.map((name) => [name, new Float64Array(cells)]),
    );
    await this.read((j, row) => scatter(row, Object.values(fields), (j - first) * nx), pacer, span);
    const layers: WholeFields['layers'] = {};
    for (const layer of layersOf(problem)) {
      const values = (layers[layer] = new Float64Array(cells * widthOf(problem, layer)));
      await this.read((j, row) => values.set(row, (j - first) * row.length), pacer, { ...span, layer });
    }
    return { fields, layers };
  }

  async totals(): Promise<Totals> {
    const { fields: names, vector } = equationOf(this.problem);
    const physics = physicsOf(this.problem);
    const width = names.length;
    const fields = names.map(() => 0);
    const kinetic: [number, number] = [0, 0];
    const products = new Float64Array(this.problem.grid.nx * width);
    await this.read((j, row) => {
      physics.primitives(row, products);
      weightsIfAny(this.problem, j)?.forEach((weight, i) => {
        for (let k = i * width; k < (i + 1) * width; k++) row[k] *= weight;
      });
      for (let k = 0; k < width; k++) fields[k] += stridedSum(row, k, width);
      for (let k = 0; k < row.length; k++) products[k] *= row[k];
      vector?.forEach((k, axis) => (kinetic[axis] += stridedSum(products, k, width) / 2));
    }, new Pacer());
    return {
      fields,
      kinetic,
      crossed: this.crossed.slice(),
      dye: this.dyeRange && (await this.dyeTotals(this.dyeRange)),
    };
  }

  private async dyeTotals(range: DyeRange): Promise<Totals['dye']> {
    let [amount, hidden] = [0, 0];
    const add = (_: number, row: Float64Array): void => {
      amount += stridedSum(row, 0, 2);
      for (let at = 0; at < row.length; at += 2)
        hidden += Math.abs(row[at] - row[at + 1] * dyeOf(row[at], row[at + 1], range));
    };
    await this.read(add, new Pacer(), { layer: 'dye' });
    return { amount, hidden };
  }
}
