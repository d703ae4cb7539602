// Checks the GPU or the CPU backend against the reference: the fast one runs first, and the reference then replays
// its time steps from the same state. docs/precision.md defines the scaled ULP and the budget.

import { obstacleToSimd } from '../../cpu/support.js';
import { host } from '../../host/host.js';
import { CornerfluxError, InputError } from '../../model/messages/errors.js';
import { unknownName } from '../../model/messages/wording.js';
import { Pacer } from '../../model/pacer.js';
import { dries, followsDrives, type Problem } from '../../model/problem.js';
import type { Backend, Chosen } from '../backend.js';
import { checkOptions, COUNT, type SimulationOptions } from '../options.js';
import { createBackend } from '../set-up/choose.js';
import { createReferenceBackend } from '../set-up/reference.js';
import { doubleBudget, ExtendedBudget, singleBudget, STEPS_PER_SAMPLE } from './budget.js';
import {
  compareFields,
  fieldsToCompare,
  signalSize,
  type ComparedField,
  type Comparison,
} from './comparison.js';
import { asLargeRun, type LargeRunChoices } from './large-run.js';
import { deviationsOf, record, type Recording } from './recording.js';

/**
 * A backend's Δt may differ from the reference's by this share: rounding, but not a missed cell.
 * With drying the fastest cell is often a film, whose depth has few digits.
 */
const TIME_STEP_TOLERANCE = { f32: 1e-4, f32WithDrying: 1e-2, f64: 1e-9 };
const DEFAULT_STEPS = 100;
/** A step across a side's jump is only a few of the GPU's ticks long, so its error counts against this share of a whole step. */
const SHORTEST_STEP = 2 ** -8;
/** In cells. On a larger grid a signal is heard, and progress shown, after every step of the replay. */
const LARGEST_GRID_FOR_BATCHES = 2 ** 14;
/** The reference is much the slower of the two. */
const SHARE_OF_RECORDING = 0.15;

export const CHECKED_BACKENDS = ['gpu', 'cpu'] as const;

export interface CrossCheckOptions extends Omit<SimulationOptions, 'backend'> {
  /** Which one to check. The default is `gpu`. */
  backend?: (typeof CHECKED_BACKENDS)[number];
  /** The default is 100. */
  steps?: number;
}

export interface CrossCheckReport extends Comparison {
  readonly case: string;
  readonly scheme: string;
  readonly kernel: string;
  readonly precision: Backend['precision'];
  readonly adapter: string;
  readonly cells: [number, number];
  readonly steps: number;
  /** The largest relative difference between a step of the backend's and the one that the reference would have chosen. */
  readonly timeStepError: number;
}

/** Runs a problem on a fast backend and on the reference, without its perturbation, and compares them. */
export async function crossCheck(
  problem: Problem,
  options: CrossCheckOptions = {},
): Promise<CrossCheckReport> {
  checkOptions(options, { steps: COUNT });
  const [report] = await crossCheckAt(problem, [options.steps ?? DEFAULT_STEPS], options);
  return report;
}

function createChecked(problem: Problem, options: CrossCheckOptions): Promise<Chosen> {
  // Callers have long been free to pass a simulation's `auto`.
  const backend = (options.backend ?? 'auto') === 'auto' ? 'gpu' : options.backend!;
  if (!CHECKED_BACKENDS.includes(backend))
    throw new InputError(unknownName('backend to check', backend, CHECKED_BACKENDS));
  const obstacle = backend === 'cpu' && obstacleToSimd();
  if (obstacle)
    throw new CornerfluxError(
      [`${obstacle}, so there is no cpu backend to check`, host().addressSpaceRemedy?.()]
        .filter(Boolean)
        .join('. '),
    );
  return createBackend(problem, { ...options, backend, onProgress: undefined });
}

/** One report for each of the rising step counts, from a single run. `isLarge` needs a device, a kernel and a precision. */
export async function crossCheckAt(
  problem: Problem,
  stepCounts: readonly number[],
  { isLarge, ...given }: CrossCheckOptions & { isLarge?: boolean },
): Promise<CrossCheckReport[]> {
  const options = isLarge
    ? { ...given, ...asLargeRun(given.device!, problem, given as LargeRunChoices) }
    : given;
  const invalid = stepCounts.find((steps) => !Number.isInteger(steps) || steps < 1);
  if (invalid !== undefined)
    throw new InputError(`the number of steps must be a positive whole number, not ${invalid}`);
  const pacer = new Pacer(options.signal, options.onProgress);
  const { engine, notes } = await createChecked(problem, options);
  try {
    for (const note of notes) options.onNote?.(note);
    const reports: CrossCheckReport[] = [];
    const total = stepCounts.reduce((sum, steps) => sum + steps);
    let recording: Recording | undefined;
    let done = 0;
    for (const steps of stepCounts) {
      const part = pacer.part(done / total, (done += steps) / total);
      recording = await record(problem, engine, steps, part.part(0, SHARE_OF_RECORDING), recording);
      reports.push((await judge(problem, recording, part.part(SHARE_OF_RECORDING, 1))).report);
    }
    return reports;
  } finally {
    engine.destroy();
  }
}

/** Replays a recording on the reference. `compared` has an entry for each of the report's fields. */
export async function judge(
  problem: Problem,
  recording: Recording,
  pacer: Pacer,
): Promise<{ report: CrossCheckReport; compared: ComparedField[] }> {
  const { kernel, adapter, precision, reference, clock, start, timeSteps, end } = recording;
  const { nx, ny } = problem.grid;
  const steps = timeSteps.length;
  const extended = precision === 'extended' ? new ExtendedBudget(problem, reference) : undefined;
  const stride = nx * ny > LARGEST_GRID_FOR_BATCHES ? 1 : STEPS_PER_SAMPLE;
  const replayer = await createReferenceBackend(problem, {}, { clock, state: start });
  const shortest = followsDrives(problem) ? SHORTEST_STEP * replayer.timeStep : 0;
  let timeStepError = 0;
  for (let done = 0; done < steps; done += stride) {
    const given = timeSteps.slice(done, done + stride);
    extended?.follow(replayer, given);
    const own = await replayer.replay(given);
    const errors = given.map(({ dt }, n) => Math.abs(dt - own[n].dt) / Math.max(own[n].dt, shortest));
    timeStepError = Math.max(timeStepError, ...errors);
    if (pacer.due) await pacer.pause((done + given.length) / steps);
  }
  const expected = await deviationsOf(problem, replayer, reference, pacer.part(1, 1));

  const isDouble = precision === 'double';
  const signal = signalSize(problem, reference, expected.lanes);
  const budget = isDouble
    ? doubleBudget(steps, signal)
    : (extended?.inScaledUlp(signal) ?? singleBudget(steps));
  // On the GPU the greatest depth is one f32 in either precision.
  const layerBudgets = {
    dye: extended?.ofDye(signal) ?? budget,
    h_max: isDouble ? budget : Math.max(budget, 1),
  };
  const compared = fieldsToCompare(problem, reference, end, expected, { signal, budget, layerBudgets });
  const comparison = compareFields(compared, nx);
  const tolerance = TIME_STEP_TOLERANCE[isDouble ? 'f64' : dries(problem) ? 'f32WithDrying' : 'f32'];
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
