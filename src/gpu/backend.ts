import { LARGEST_STATE, type SchemeContext } from '../../shaders/schemes/stage.js';
import { unphysicalState } from '../model/faults.js';
import { GHOSTS, interior } from '../model/grid.js';
import type { Pacer } from '../model/pacer.js';
import { floatsPerCell, widen, type Precision } from '../model/precision.js';
import { equationOf, timeStepAt, type Problem } from '../model/problem.js';
import { DeviationCodec, type Reference } from '../model/reference.js';
import type { BedRows, RowSource } from '../model/sampling.js';
import type { Clock, DeviceState, StartingState, Totals } from '../model/state.js';
import { formatCells } from '../model/wording.js';
import { BandedState } from './banded-state.js';
import { BufferPool } from './buffers.js';
import { chooseTick, DeviceClock } from './device-clock.js';
import { describeAdapter } from './device.js';
import { checkF32Range } from './f32-range.js';
import { largestBinding, planLayout, type KernelName } from './layout.js';
import { tryPairArithmetic } from './pair-trial.js';
import { submit, type Dispatch } from './pipeline.js';
import { uploadState, type UploadTarget } from './state-upload.js';
import { planSteps, type StepPlan } from './step-plan.js';
import { planTotals } from './totals.js';
import { chooseTuning, type Tuning } from './tuning.js';

export { hasPairForm } from '../../shaders/prelude.js';
export { REMEMBERED_STEPS } from '../../shaders/time-step.js';

/** Short submits let the GPU start while the host still encodes, and stay clear of driver watchdogs. */
const DISPATCHES_PER_SUBMIT = 128;

export interface GpuOptions extends Partial<Tuning> {
  readonly device: GPUDevice;
  /** Destroy the device together with the backend. */
  readonly ownsDevice?: boolean;
  readonly kernel: KernelName;
  readonly precision: Precision;
  readonly reference: Reference;
  /** In place of the device's limit on a storage binding. */
  readonly bindingBytes?: number;
  /** The exact form of the starting state, from a checkpoint that the GPU wrote. */
  readonly exact?: DeviceState;
}

interface Parts extends UploadTarget {
  readonly pool: BufferPool;
  readonly context: SchemeContext;
  readonly kernel: KernelName;
  readonly clock: DeviceClock;
  readonly plan: StepPlan;
  readonly totals: () => Promise<Totals>;
  readonly latency: number;
}

async function build(
  problem: Problem,
  start: StartingState,
  options: GpuOptions,
  pool: BufferPool,
  pacer: Pacer,
): Promise<Parts> {
  const { device, precision, reference, exact } = options;
  checkF32Range(problem, reference, precision);
  if (precision === 'extended') await tryPairArithmetic(device);
  const tuning = chooseTuning(device, problem, precision, options);
  const layout = planLayout(
    problem,
    options.kernel,
    options.bindingBytes ?? largestBinding(device),
    precision,
  );
  const purpose = `A grid of ${formatCells([problem.grid.nx, problem.grid.ny])}`;
  const { state, corners } = await pool.allocating(purpose, layout.totalBytes, () => ({
    state: new BandedState(pool, layout),
    corners: layout.cornerBytes > 0 ? pool.create('corners', layout.cornerBytes) : undefined,
  }));

  const target = { problem, bed: start.bed, codec: new DeviationCodec(problem, reference), precision, state };
  const deviations = exact?.precision === precision ? exact.deviations : undefined;
  const maxSpeed = await uploadState(target, start.rows, pacer, deviations);
  const tick = exact?.tick ?? chooseTick(problem, maxSpeed);
  const clock = new DeviceClock(pool, tick, start.clock, exact?.maxSpeed ?? maxSpeed);

  const context = { problem, reference, precision, pitch: layout.pitch, bandRows: layout.bandRows, tuning };
  const plan = await planSteps({ pool, context, state, clock, corners });
  const totals = await planTotals(pool, context, state);
  // The first read waits for the work above, and the second for nothing.
  await pool.read(clock.buffer);
  const before = performance.now();
  await pool.read(clock.buffer);
  const latency = (performance.now() - before) / 1000;
  return { ...target, pool, context, kernel: layout.kernel, clock, plan, totals, latency };
}

/** The WebGPU backend. */
export class GpuBackend {
  readonly kind = 'gpu';
  readonly device: GPUDevice;
  readonly adapter: string;
  readonly kernel: KernelName;
  readonly precision: Precision;
  readonly latency: number;
  readonly bed: BedRows;
  /** With `state`, what a shader needs to read the buffers. */
  readonly context: SchemeContext;
  readonly state: BandedState;

  static async create(
    problem: Problem,
    start: StartingState,
    options: GpuOptions,
    pacer: Pacer,
  ): Promise<GpuBackend> {
    const pool = new BufferPool(options.device);
    try {
      return new GpuBackend(await build(problem, start, options, pool, pacer), options.ownsDevice ?? false);
    } catch (error) {
      pool.destroy();
      throw error;
    }
  }

  private constructor(
    private readonly parts: Parts,
    private readonly ownsDevice: boolean,
  ) {
    this.device = parts.pool.device;
    this.adapter = describeAdapter(this.device.adapterInfo).name;
    this.kernel = parts.kernel;
    this.precision = parts.precision;
    this.latency = parts.latency;
    this.bed = parts.bed;
    this.context = parts.context;
    this.state = parts.state;
  }

  get clock(): Clock {
    return this.parts.clock.now;
  }

  get timeStep(): number {
    const { problem, clock } = this.parts;
    return timeStepAt(problem, clock.maxSpeed);
  }

  get peakSpeed(): number {
    return this.parts.clock.peakSpeed;
  }

  get memoryBytes(): number {
    return this.parts.pool.bytes;
  }

  /** `send` replaces the plain submit, for a caller that times the passes. */
  async advance(maxSteps: number, targetTime: number, send = submit): Promise<void> {
    const { pool, clock, state, plan } = this.parts;
    const stepsBefore = clock.now.steps;
    clock.write(targetTime);
    const pending: Dispatch[] = [];
    for (let n = 0; n < maxSteps; n++) {
      pending.push(...plan.steps[(state.current + n) % plan.steps.length]);
      if (pending.length >= DISPATCHES_PER_SUBMIT || n === maxSteps - 1) send(pool, pending.splice(0));
    }
    await clock.read();
    state.current = (state.current + clock.now.steps - stepsBefore) % plan.steps.length;
    if (clock.fault) throw await this.describeFault(clock.fault);
  }

  private async describeFault({ stage, cell }: { stage: number; cell: number }): Promise<Error> {
    const { problem, state, codec, bed } = this.parts;
    const [i, j] = [cell % problem.grid.nx, Math.floor(cell / problem.grid.nx)];
    const inPredictor = problem.integrator === 'rk2' && stage === 0;
    const stored = await state.readCell(inPredictor ? state.bands[0].copies.length - 1 : state.current, i, j);
    const deviations = Array.from(widen(stored, this.precision), (value) =>
      Math.abs(value) < LARGEST_STATE ? value : NaN,
    );
    const q = new Float64Array(codec.reference.rest.length);
    codec.decode(deviations, interior(bed[j + GHOSTS], 1).subarray(i, i + 1), q);
    return unphysicalState(problem, this.clock, [i, j], q);
  }

  /** Δt of the last `count` steps, up to `REMEMBERED_STEPS`. */
  recentSteps(count: number): number[] {
    return this.parts.clock.recentSteps(count);
  }

  /** For readers that look at a cell's neighbours: a step leaves the ghosts out of date. */
  get ghostDispatches(): readonly Dispatch[] {
    return this.parts.plan.ghosts[this.state.current];
  }

  async write(rows: RowSource, pacer: Pacer): Promise<void> {
    this.parts.clock.maxSpeed = await uploadState(this.parts, rows, pacer);
  }

  read(visit: (j: number, row: Float64Array) => void, pacer: Pacer): Promise<void> {
    const { problem, state, codec, bed } = this.parts;
    const row = new Float64Array(problem.grid.nx * equationOf(problem).fields.length);
    const decode = (j: number, cells: Float32Array): void => {
      codec.decode(widen(cells, this.precision), interior(bed[j + GHOSTS], 1), row);
      visit(j, row);
    };
    return state.download(problem.grid.nx, decode, pacer);
  }

  async readExact(pacer: Pacer): Promise<DeviceState> {
    const { problem, state, codec, clock, precision } = this.parts;
    const { nx, ny } = problem.grid;
    const deviations = new Float32Array(nx * ny * floatsPerCell(precision));
    await state.download(nx, (j, cells) => deviations.set(cells, j * cells.length), pacer);
    return { precision, deviations, reference: codec.reference, tick: clock.tick, maxSpeed: clock.maxSpeed };
  }

  totals(): Promise<Totals> {
    return this.parts.totals();
  }

  destroy(): void {
    this.parts.pool.destroy();
    if (this.ownsDevice) this.device.destroy();
  }
}
