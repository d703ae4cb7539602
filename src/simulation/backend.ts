import { CpuBackend, cpuMemoryBytes } from '../cpu/backend.js';
import { workerCount, ThreadError } from '../cpu/slabs/threads.js';
import { GpuBackend } from '../gpu/backend.js';
import { describeAdapter, requestDevice, requestAdapter } from '../gpu/device/device.js';
import { PairTrialError } from '../gpu/device/pair-trial.js';
import type { Reducer } from '../gpu/reducer.js';
import type { GpuOptions } from '../gpu/set-up.js';
import { planLayout, type KernelName } from '../gpu/state/layout.js';
import type { Tuner } from '../gpu/tuning/tuner.js';
import { host, NO_ADAPTER_FOUND } from '../host/host.js';
import { initialLayers } from '../model/layers.js';
import { InputError } from '../model/messages/errors.js';
import { formatBytes, formatCells } from '../model/messages/wording.js';
import { Pacer } from '../model/pacer.js';
import type { Precision } from '../model/precision/precision.js';
import type { Problem } from '../model/problem.js';
import { sampleBed, StateSampler } from '../model/sampling.js';
import type {
  BedRows,
  Clock,
  DeviceState,
  Layers,
  RowSource,
  RowVisitor,
  StartingState,
  StatePart,
  Totals,
} from '../model/state.js';
import { checkChoices, type SimulationOptions } from './options.js';
import { choosePrecision } from './precision/choice.js';
import { surveyStart } from './precision/survey.js';

/** What the time loop needs of a backend. Calls must not overlap. */
export interface Backend {
  readonly kind: 'gpu' | 'cpu';
  readonly adapter: string;
  readonly kernel: KernelName | 'cpu';
  readonly precision: Precision | 'double';
  /** On the GPU. */
  readonly tuner?: Tuner;
  readonly reducer?: Reducer;
  /** On the CPU. */
  readonly threads?: number;
  readonly bed: BedRows;
  readonly clock: Clock;
  /** The size of the next full step. */
  readonly timeStep: number;
  /** The largest wave speed that a step has started with. */
  readonly peakSpeed: number;
  /** Seconds that a batch costs however short it is. */
  readonly latency: number;
  readonly memoryBytes: number;
  /** One batch: at most `maxSteps`, and landing on `targetTime` if it gets that far. */
  advance(maxSteps: number, targetTime: number): Promise<void>;
  /** Visits the conserved fields of each row, interleaved, or else a part of the state. */
  read(visit: RowVisitor, pacer: Pacer, part?: StatePart): Promise<void>;
  write(rows: RowSource, pacer: Pacer): Promise<void>;
  totals(): Promise<Totals>;
  destroy(): void;
}

export type BackendOptions = SimulationOptions & Pick<GpuOptions, 'bindingBytes'>;

/** A backend, and what its user should hear of how it was chosen. */
export interface Chosen<T extends Backend = Backend> {
  readonly engine: T;
  /** Why `auto` took this precision on the GPU, or took the CPU: a clause to follow "since". */
  readonly reason?: string;
  readonly notes: readonly string[];
  /** Those of the notes that could explain a failure. */
  readonly hazards?: readonly string[];
}

/** A state to start from, in place of the problem's initial one. */
export interface Restart {
  readonly clock: Clock;
  readonly rows: (bed: BedRows) => RowSource;
  readonly layers: (bed: BedRows) => Layers<RowSource>;
  readonly exact?: DeviceState;
}

export function checkHostMemory({ grid }: Problem, bytes: number): void {
  const available = host().memoryBytes();
  if (bytes <= available) return;
  throw new InputError(
    `a grid of ${formatCells([grid.nx, grid.ny])} needs ${formatBytes(bytes)} of memory, ` +
      `and this machine has ${formatBytes(available)}; use fewer cells`,
  );
}

async function startingState(problem: Problem, pacer: Pacer, restart?: Restart): Promise<StartingState> {
  const bed = await sampleBed(problem, pacer.part(0, 0.1));
  const rows = restart?.rows(bed) ?? new StateSampler(problem, bed).row;
  const layers = restart?.layers(bed) ?? initialLayers(problem, bed, rows);
  return { bed, rows, layers, clock: restart?.clock ?? { time: 0, steps: 0 } };
}

export async function createGpuBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
  adapter?: GPUAdapter,
): Promise<Chosen<GpuBackend>> {
  const { kernel, precision: choice } = checkChoices(options);
  const pacer = new Pacer(options.signal, options.onProgress);
  const device = options.device ?? (await requestDevice(adapter ?? (await requestAdapter(options.adapter))));
  const ownsDevice = !options.device;
  const checkMemory = (precision: Precision): void => {
    // A software adapter's memory is the host's, which the system may promise without having.
    if (describeAdapter(device.adapterInfo).isSoftware)
      checkHostMemory(problem, planLayout(problem, kernel, undefined, precision).totalBytes);
  };
  try {
    checkMemory('single');
    const start = await startingState(problem, pacer, restart);
    const survey = await surveyStart(problem, start, pacer.part(0.1, 0.5), restart?.exact?.reference);
    const { precision, ...remarks } = await choosePrecision(
      problem,
      choice,
      start,
      survey,
      pacer.part(0.5, 0.5),
    );
    checkMemory(precision);
    const { reference } = survey;
    const gpuOptions = {
      ...options,
      device,
      ownsDevice,
      kernel,
      precision,
      reference,
      exact: restart?.exact,
    };
    return { engine: await GpuBackend.create(problem, start, gpuOptions, pacer.part(0.5, 1)), ...remarks };
  } catch (error) {
    if (ownsDevice) device.destroy();
    throw error;
  }
}

export async function createCpuBackend(
  problem: Problem,
  options: SimulationOptions,
  restart?: Restart,
): Promise<CpuBackend> {
  checkHostMemory(problem, cpuMemoryBytes(problem));
  const pacer = new Pacer(options.signal, options.onProgress);
  const start = await startingState(problem, pacer, restart);
  const create = (workers: number): Promise<CpuBackend> =>
    CpuBackend.create(problem, start, workers, pacer.part(0.1, 1));
  return create(workerCount(problem, options.threads)).catch((error: unknown) => {
    // A page's security policy may forbid workers, which matters only to a caller who asked for several.
    if (error instanceof ThreadError && (options.threads ?? 1) === 1) return create(0);
    throw error;
  });
}

export async function createBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<Chosen> {
  const { backend = 'auto', device } = options;
  checkChoices(options);
  options.signal?.throwIfAborted();
  const onCpu = async (reason?: string, notes: string[] = []): Promise<Chosen> => ({
    engine: await createCpuBackend(problem, options, restart),
    reason,
    notes,
  });
  if (backend === 'cpu') return onCpu();
  if (backend === 'gpu') return createGpuBackend(problem, options, restart);
  const adapter = device || options.adapter !== undefined ? undefined : await host().requestAdapter();
  if (typeof adapter === 'string' && !adapter.startsWith(NO_ADAPTER_FOUND)) {
    return onCpu('WebGPU is not available', [`${adapter} Until then the CPU runs in its place`]);
  }
  if (typeof adapter === 'string' || (adapter && describeAdapter(adapter.info).isSoftware)) {
    return onCpu('there is no hardware GPU');
  }
  try {
    return await createGpuBackend(problem, options, restart, adapter);
  } catch (error) {
    if (!(error instanceof PairTrialError)) throw error;
    return onCpu('the GPU lacks the precision', [error.fallbackNote]);
  }
}
