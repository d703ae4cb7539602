import type { GpuContext } from '../../shaders/prelude.js';
import { LARGEST_STATE } from '../../shaders/schemes/advance.js';
import { unphysicalState } from '../model/messages/source-faults.js';
import type { Pacer } from '../model/pacer.js';
import { decodeFault } from '../model/precision/deviations.js';
import { widen, type Precision } from '../model/precision/precision.js';
import { timeStepAt, type Problem } from '../model/problem.js';
import type {
  BedRows,
  Clock,
  DeviceState,
  DyeRange,
  LayerName,
  Layers,
  Retakes,
  RowSource,
  RowSpan,
  RowVisitor,
  StartingState,
  StatePart,
  Totals,
} from '../model/state.js';
import { isRetaken, type TakenStep } from '../model/stepping/retakes.js';
import { readCrossings } from './device-crossings.js';
import { BufferPool } from './device/buffers.js';
import { describeAdapter } from './device/device.js';
import { submit, type Dispatch, type Resources } from './device/pipeline.js';
import { planGhosts } from './plans/ghosts.js';
import { planSteps, type StepPlan } from './plans/step.js';
import { Reducer } from './reducer.js';
import { rehearse, type Rehearsal } from './rehearsal.js';
import { setUp, type GpuOptions, type Parts } from './set-up.js';
import type { BandedState } from './state/banded-state.js';
import type { KernelName } from './state/layout.js';
import { download, downloadExact, holding, upload, uploadState } from './state/transfers.js';
import { Tuner } from './tuning/tuner.js';
import { givenTuning, type Launch } from './tuning/tuning.js';

/** Short submits let the GPU start while the host still encodes, and stay clear of driver watchdogs. */
export const DISPATCHES_PER_SUBMIT = 128;

/** The WebGPU backend: it sends batches of steps to the device. */
export class GpuBackend {
  readonly kind = 'gpu';
  readonly device: GPUDevice;
  readonly adapter: string;
  readonly precision: Precision;
  readonly latency: number;
  /** How long its shaders took to compile. */
  readonly planningSeconds: number;
  readonly tuner?: Tuner;
  plan: StepPlan;
  readonly bed: BedRows;
  /** With `state`, what a shader needs to read the buffers. */
  readonly context: GpuContext;
  readonly state: BandedState;
  readonly layers: Layers<BandedState>;
  readonly reducer: Reducer;
  private ghosts?: Promise<Dispatch[][]>;

  static async create(
    problem: Problem,
    start: StartingState,
    options: GpuOptions,
    pacer: Pacer,
  ): Promise<GpuBackend> {
    const pool = new BufferPool(options.device);
    try {
      return new GpuBackend(await setUp(problem, start, options, pool, pacer), options);
    } catch (error) {
      pool.destroy();
      throw error;
    }
  }

  private constructor(
    private readonly parts: Parts,
    private readonly options: GpuOptions,
  ) {
    this.device = parts.pool.device;
    this.adapter = describeAdapter(this.device.adapterInfo).name;
    this.plan = parts.plan;
    this.planningSeconds = parts.planningSeconds;
    this.precision = parts.precision;
    this.latency = parts.latency;
    this.bed = parts.bed;
    this.context = parts.context;
    this.state = parts.state;
    this.layers = parts.layers;
    this.reducer = new Reducer(parts);
    if (options.tune !== false) this.tuner = new Tuner(this, givenTuning(options), options.kernel === 'auto');
  }

  get kernel(): KernelName {
    return this.plan.launch.kernel;
  }

  get dyeRange(): DyeRange | undefined {
    return this.context.dyeRange;
  }

  get clock(): Clock {
    return this.parts.clock.now;
  }

  get timeStep(): number {
    const { problem, clock } = this.parts;
    return clock.retakes.stepFactor * timeStepAt(problem, clock.maxSpeed);
  }

  get retakes(): Retakes {
    return this.parts.clock.retakes;
  }

  get peakSpeed(): number {
    return this.parts.clock.peakSpeed;
  }

  get memoryBytes(): number {
    return this.parts.pool.bytes;
  }

  /** `send` replaces the plain submit, for a caller that times the passes. */
  async advance(maxSteps: number, targetTime: number, send = submit): Promise<void> {
    const end = this.clock.steps + maxSteps;
    const { problem, clock, sides } = this.parts;
    // The time-dependent boundaries' values may run out before the steps do, and a step that is taken again uses two more turns.
    do {
      const toTarget = Math.max(1, Math.ceil((targetTime - clock.now.time) / this.timeStep));
      const wanted = Math.min(end - clock.now.steps, toTarget);
      await this.runBatch(sides?.send(clock, wanted, targetTime) ?? wanted, targetTime, send);
      // A step that failed in the batch's last turn has yet to be undone.
      if (clock.fault && isRetaken(problem, clock.stepFactor)) await this.runBatch(1, targetTime, send);
      if (clock.fault) throw await this.describeFault(clock.fault);
    } while (clock.now.steps < end && clock.now.time < targetTime);
  }

  private async runBatch(turns: number, targetTime: number, send: typeof submit): Promise<void> {
    const { pool, clock, state } = this.parts;
    const { steps: homes } = this.plan;
    const stepsBefore = clock.now.steps;
    clock.write(targetTime);
    // The first ghosts may read the signals before any step has found them.
    const pending = this.parts.sides ? [...this.parts.signals] : [];
    for (let n = 0; n < turns; n++) {
      pending.push(...homes[(state.current + n) % homes.length][(stepsBefore + n) % 2]);
      if (pending.length >= DISPATCHES_PER_SUBMIT || n === turns - 1) send(pool, pending.splice(0));
    }
    await clock.read();
    state.current = (state.current + homes.length + clock.now.steps - stepsBefore) % homes.length;
  }

  private async describeFault({ stage, cell }: { stage: number; cell: number }): Promise<Error> {
    const { problem, state, codec, bed } = this.parts;
    const [i, j] = [cell % problem.grid.nx, Math.floor(cell / problem.grid.nx)];
    const failed = this.plan.routes.find((ofStep) => ofStep.at(-1)!.to === state.current)!;
    const stored = await state.readCell(failed[stage].to, i, j);
    const q = decodeFault(codec, bed, [i, j], widen(stored, this.precision), LARGEST_STATE);
    return unphysicalState(problem, this.clock, [i, j], q);
  }

  /** The last `count` steps, up to `REMEMBERED_STEPS`. */
  recentSteps(count: number): TakenStep[] {
    return this.parts.clock.recentSteps(count);
  }

  /** For readers that look at a cell's neighbours: a step leaves the ghosts out of date. */
  async ghostDispatches(): Promise<readonly Dispatch[]> {
    return [...this.parts.signals, ...(await (this.ghosts ??= planGhosts(this.parts)))[this.state.current]];
  }

  /** What a shader reads the case's own physics from, in one band. */
  sourceBuffers(band: number): Resources {
    return { maps: this.parts.maps[band], clock: this.parts.clock.buffer };
  }

  planFor(launch: Launch): Promise<StepPlan> {
    return planSteps(this.parts, launch);
  }

  use(plan: StepPlan): void {
    const { state } = this;
    // Every plan can start from the first copy.
    if (state.current !== 0) state.transfer(state.buffersOf(state.current), state.buffersOf(0));
    state.current = 0;
    this.plan = plan;
  }

  rehearse<T>(launch: Launch, work: () => Promise<T>): Promise<Rehearsal<T> | undefined> {
    return rehearse(this, this.parts, launch, work);
  }

  async write(rows: RowSource, pacer: Pacer): Promise<void> {
    this.parts.clock.maxSpeed = await uploadState(this.parts, { rows, clock: this.clock }, pacer);
  }

  writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<void> {
    return upload(this.parts, layer, rows, pacer);
  }

  read(visit: RowVisitor, pacer: Pacer, part: StatePart = {}): Promise<void> {
    return download(this.parts, visit, pacer, part);
  }

  holding<T>(parts: readonly StatePart[], work: () => Promise<T>): Promise<T> {
    return holding(this.parts, parts, work);
  }

  async readExact(pacer: Pacer, span?: RowSpan): Promise<{ kind: 'gpu'; device: DeviceState }> {
    const { tick, maxSpeed } = this.parts.clock;
    return { kind: 'gpu', device: { ...(await downloadExact(this.parts, pacer, span)), tick, maxSpeed } };
  }

  async totals(): Promise<Totals> {
    const { pool, crossings, totals } = this.parts;
    const [sums, crossed = new Float64Array()] = await Promise.all([
      totals(),
      crossings && readCrossings(pool, crossings, this.clock.steps),
    ]);
    return { ...sums, crossed };
  }

  destroy(): void {
    this.parts.pool.destroy();
    if (this.options.ownsDevice) this.device.destroy();
  }
}
