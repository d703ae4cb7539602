import { CpuBackend, cpuMemoryBytes } from '../cpu/backend.js';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import { describeAdapter, requestDevice, requestAdapter } from '../gpu/device.js';
import { host } from '../gpu/host.js';
import { KERNELS, planLayout, type KernelName } from '../gpu/layout.js';
import { InputError } from '../model/errors.js';
import { Pacer } from '../model/pacer.js';
import type { Problem } from '../model/problem.js';
import { sampleBed, StateSampler, type BedRows, type RowSource } from '../model/sampling.js';
import type { Clock, DeviceState, StartingState, Totals } from '../model/state.js';
import { formatBytes, formatCells, unknownName } from '../model/wording.js';

/** What the time loop needs of a backend. Calls must not overlap. */
export interface Backend {
  readonly kind: 'gpu' | 'cpu';
  readonly adapter: string;
  readonly kernel: KernelName | 'cpu';
  readonly bed: BedRows;
  readonly clock: Clock;
  /** The size of the next full step. */
  readonly timeStep: number;
  /** Seconds that a batch costs however short it is. */
  readonly latency: number;
  readonly memoryBytes: number;
  /** One batch: at most `maxSteps`, and landing on `targetTime` if it gets that far. */
  advance(maxSteps: number, targetTime: number): Promise<void>;
  /** Visits the conserved fields of each row, interleaved. The row is only lent. */
  read(visit: (j: number, row: Float64Array) => void, pacer: Pacer): Promise<void>;
  write(rows: RowSource, pacer: Pacer): Promise<void>;
  totals(): Promise<Totals>;
  destroy(): void;
}

export const BACKEND_CHOICES = ['auto', 'gpu', 'cpu'] as const;

export interface SimulationOptions {
  /** `auto`, the default, takes a hardware GPU or the given device, else the CPU. `gpu` never falls back. */
  backend?: (typeof BACKEND_CHOICES)[number];
  /** A device of your own. It stays yours to destroy. */
  device?: GPUDevice;
  /** For `gf` and `gf-shock` on the GPU. The default is `two-pass`. */
  kernel?: KernelName;
  /** GPU tuning. The defaults suit the adapter, and the benchmark can search for better ones. */
  workgroupSize?: number;
  stripLength?: number;
  stripWidth?: number;
  /** Stops the set-up. */
  signal?: AbortSignal;
  /** Follows the set-up, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

const OPTION_NAMES: readonly (keyof SimulationOptions)[] = [
  'backend',
  'device',
  'kernel',
  'workgroupSize',
  'stripLength',
  'stripWidth',
  'signal',
  'onProgress',
];

export type BackendOptions = SimulationOptions & Pick<GpuOptions, 'bindingBytes'>;

/** A state to start from, in place of the problem's initial one. */
export interface Restart {
  readonly clock: Clock;
  readonly rows: (bed: BedRows) => RowSource;
  readonly exact?: DeviceState;
}

function checkChoice(what: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new InputError(unknownName(what, String(value), choices));
}

/** For the public entries: a misspelt option would silently do nothing. */
export function checkOptionNames(options: object, others: readonly string[] = []): void {
  for (const name of Object.keys(options)) checkChoice('option', name, [...OPTION_NAMES, ...others]);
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
  return { bed, rows, clock: restart?.clock ?? { time: 0, steps: 0 } };
}

async function hardwareAdapter(): Promise<GPUAdapter | undefined> {
  const adapter = await host().requestAdapter();
  return typeof adapter === 'string' || describeAdapter(adapter.info).isSoftware ? undefined : adapter;
}

export async function createGpuBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
  adapter?: GPUAdapter,
): Promise<GpuBackend> {
  const { kernel = 'two-pass' } = options;
  checkChoice('kernel', kernel, KERNELS);
  const pacer = new Pacer(options.signal, options.onProgress);
  const device = options.device ?? (await requestDevice(adapter ?? (await requestAdapter())));
  const ownsDevice = !options.device;
  try {
    // A software adapter's memory is the host's, which the system may promise without having.
    if (describeAdapter(device.adapterInfo).isSoftware)
      checkHostMemory(problem, planLayout(problem, kernel).totalBytes);
    const start = await startingState(problem, pacer, restart);
    const gpuOptions = { ...options, device, ownsDevice, kernel, exact: restart?.exact };
    return await GpuBackend.create(problem, start, gpuOptions, pacer.part(0.1, 1));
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
  return CpuBackend.create(problem, await startingState(problem, pacer, restart), pacer.part(0.1, 1));
}

export async function createBackend(
  problem: Problem,
  options: BackendOptions,
  restart?: Restart,
): Promise<Backend> {
  const { backend = 'auto', kernel = 'two-pass', device } = options;
  checkChoice('backend', backend, BACKEND_CHOICES);
  checkChoice('kernel', kernel, KERNELS);
  options.signal?.throwIfAborted();
  if (backend === 'cpu') return createCpuBackend(problem, options, restart);
  if (backend === 'gpu' || device) return createGpuBackend(problem, options, restart);
  const adapter = await hardwareAdapter();
  return adapter
    ? createGpuBackend(problem, options, restart, adapter)
    : createCpuBackend(problem, options, restart);
}
