// Checks the GPU against the f64 reference: the GPU runs first, and the CPU then replays its time steps
// from the same deviations. docs/method.md defines the scaled ULP and the budget.

import { CpuBackend } from '../../cpu/backend.js';
import { REMEMBERED_STEPS, type GpuBackend } from '../../gpu/backend.js';
import { GHOSTS, interior } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import { Pacer } from '../../model/pacer.js';
import { deviationCodec, layerCodec, type DeviationCodec } from '../../model/precision/deviations.js';
import { LANES, type Precision } from '../../model/precision/precision.js';
import { dries, layersOf, type Problem } from '../../model/problem.js';
import type { Clock, DeviceState } from '../../model/state.js';
import { createCpuBackend, createGpuBackend } from '../backend.js';
import { BatchSizer } from '../batch-sizer.js';
import { checkOptionNames, type SimulationOptions } from '../options.js';
import { restartFrom } from '../restart.js';
import { ExtendedBudget, singleBudget, STEPS_PER_SAMPLE } from './budget.js';
import {
  compareFields,
  fieldsToCompare,
  signalSize,
  type ComparedField,
  type Comparison,
  type Result,
} from './comparison.js';

/** The device's Δt may differ from the reference's by this share: rounding, but not a missed cell. */
const TIME_STEP_TOLERANCE = 1e-4;
/** The fastest cell is then often a film, whose depth has few digits. */
const TIME_STEP_TOLERANCE_WITH_DRYING = 1e-2;
const DEFAULT_STEPS = 100;
/** In cells. On a larger grid a signal is heard after every step of the replay. */
const LARGEST_GRID_FOR_BATCHES = 2 ** 17;

export interface CrossCheckOptions extends Omit<SimulationOptions, 'backend'> {
  /** The default is 100. */
  steps?: number;
}

export interface CrossCheckReport extends Comparison {
  readonly case: string;
  readonly scheme: string;
  readonly kernel: string;
  readonly precision: Precision;
  readonly adapter: string;
  readonly cells: [number, number];
  readonly steps: number;
  /** The largest relative difference between a step of the GPU's and the one that the CPU would have chosen. */
  readonly timeStepError: number;
}

/** What the GPU did. It is plain data, so a worker can judge it. */
export interface Recording {
  readonly kernel: string;
  readonly adapter: string;
  readonly clock: Clock;
  readonly start: DeviceState;
  readonly timeSteps: readonly number[];
  readonly end: DeviceState;
}

/** Runs a problem on both backends from its initial state, without its perturbation, and compares them. */
export async function crossCheck(
  problem: Problem,
  options: CrossCheckOptions = {},
): Promise<CrossCheckReport> {
  checkOptionNames(options, ['steps']);
  const [report] = await crossCheckAt(problem, [options.steps ?? DEFAULT_STEPS], options);
  return report;
}

/** One report for each of the rising step counts, from a single run. */
export async function crossCheckAt(
  problem: Problem,
  stepCounts: readonly number[],
  options: CrossCheckOptions,
): Promise<CrossCheckReport[]> {
  const invalid = stepCounts.find((steps) => !Number.isInteger(steps) || steps < 1);
  if (invalid !== undefined)
    throw new InputError(`the number of steps must be a positive whole number, not ${invalid}`);
  const pacer = new Pacer(options.signal, options.onProgress);
  const { engine: gpu, notes } = await createGpuBackend(problem, { ...options, onProgress: undefined });
  try {
    for (const note of notes) options.onNote?.(note);
    const reports: CrossCheckReport[] = [];
    let recording: Recording | undefined;
    for (const [n, steps] of stepCounts.entries()) {
      const part = pacer.part(n / stepCounts.length, (n + 1) / stepCounts.length);
      recording = await record(gpu, steps, part.part(0, 0.5), recording);
      reports.push((await judge(problem, recording, part.part(0.5, 1), options.threads)).report);
    }
    return reports;
  } finally {
    gpu.destroy();
  }
}

/** Steps the GPU until the recording, which may go on from an earlier one, has `steps` steps. */
export async function record(
  gpu: GpuBackend,
  steps: number,
  pacer: Pacer,
  earlier?: Recording,
): Promise<Recording> {
  const clock = earlier?.clock ?? gpu.clock;
  const start = earlier?.start ?? (await gpu.readExact(pacer.part(0, 0)));
  const timeSteps = [...(earlier?.timeSteps ?? [])];
  const sizer = new BatchSizer(gpu.latency);
  while (timeSteps.length < steps) {
    const count = Math.min(steps - timeSteps.length, sizer.stepsFor(), REMEMBERED_STEPS);
    const started = performance.now();
    await gpu.advance(count, Infinity);
    sizer.record(count, (performance.now() - started) / 1000);
    timeSteps.push(...gpu.recentSteps(count));
    await pacer.pause(timeSteps.length / steps);
  }
  const end = await gpu.readExact(pacer.part(1, 1));
  return { kernel: gpu.kernel, adapter: gpu.adapter, clock, start, timeSteps, end };
}

/** The CPU's state as the GPU would hold it, were it not rounded. */
async function deviationsOf(
  problem: Problem,
  cpu: CpuBackend,
  codec: DeviationCodec,
  pacer: Pacer,
): Promise<Result> {
  const { nx, ny } = problem.grid;
  const lanes = new Float64Array(nx * ny * LANES);
  const bedOf = (j: number): Float64Array => interior(cpu.bed[j + GHOSTS], 1);
  await cpu.read((j, row) => codec.encode(row, bedOf(j), lanes.subarray(j * nx * LANES)), pacer);
  const layers: Result['layers'] = {};
  for (const layer of layersOf(problem)) {
    const values = (layers[layer] = new Float64Array(nx * ny));
    const converter = layerCodec(layer, 'single', codec);
    await cpu.read((j, row) => converter.encode(row, bedOf(j), values.subarray(j * nx)), pacer, { layer });
  }
  return { lanes, layers };
}

/** Replays a recording on the CPU. `compared` has an entry for each of the report's fields. */
export async function judge(
  problem: Problem,
  recording: Recording,
  pacer: Pacer,
  threads?: number,
): Promise<{ report: CrossCheckReport; compared: ComparedField[] }> {
  const { kernel, adapter, clock, start, timeSteps, end } = recording;
  const { nx, ny } = problem.grid;
  const { precision, reference } = start;
  const extended = precision === 'extended' ? new ExtendedBudget(problem, reference) : undefined;
  const codec = deviationCodec(problem, reference);
  const stride = nx * ny > LARGEST_GRID_FOR_BATCHES ? 1 : STEPS_PER_SAMPLE;
  let expected: Result;
  let timeStepError = 0;
  const cpu = await createCpuBackend(
    problem,
    { threads },
    restartFrom(problem, clock, { kind: 'gpu', device: start }),
  );
  try {
    for (let done = 0; done < timeSteps.length; done += stride) {
      const given = timeSteps.slice(done, done + stride);
      extended?.follow(cpu, given);
      const own = await cpu.replay(given);
      timeStepError = Math.max(timeStepError, ...given.map((dt, n) => Math.abs(dt / own[n] - 1)));
      if (pacer.due) await pacer.pause(done / timeSteps.length);
    }
    expected = await deviationsOf(problem, cpu, codec, pacer.part(1, 1));
  } finally {
    cpu.destroy();
  }

  const steps = timeSteps.length;
  const signal = signalSize(problem, reference, expected.lanes);
  const budget = extended?.inScaledUlp(signal) ?? singleBudget(steps);
  const dyeBudget = extended?.ofDye(signal) ?? budget;
  const compared = fieldsToCompare(problem, end, expected, { signal, budget, dyeBudget });
  const comparison = compareFields(compared, nx);
  const tolerance = dries(problem) ? TIME_STEP_TOLERANCE_WITH_DRYING : TIME_STEP_TOLERANCE;
  const passed = comparison.passed && timeStepError <= tolerance;
  const run = {
    case: problem.name,
    scheme: problem.scheme,
    kernel,
    precision,
    adapter,
    cells: [nx, ny] as [number, number],
    steps,
  };
  return { report: { ...run, ...comparison, timeStepError, passed }, compared };
}
