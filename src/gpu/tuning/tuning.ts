import { MAX_STRIP_WIDTH, type Tuning } from '../../../shaders/schemes/strips.js';
import { clamp, MAX_CELLS_PER_SIDE } from '../../model/grid.js';
import { InputError } from '../../model/messages/errors.js';
import type { Precision } from '../../model/precision/precision.js';
import { hasDye, sensesShocks, type Problem } from '../../model/problem.js';
import { isGlobalFlux, SCHEMES } from '../../model/schemes.js';
import { termsOf } from '../../model/terms.js';
import { describeAdapter } from '../device/device.js';
import type { KernelName } from '../state/layout.js';

export type { Tuning };

/** How a step's work is put on the device. */
export interface Launch {
  readonly kernel: KernelName;
  readonly tuning: Tuning;
}

export function flagsOf({ kernel, tuning }: { kernel: string; tuning: Tuning }): string {
  return `--kernel ${kernel} --workgroup-size ${tuning.workgroupSize} --strip-length ${tuning.stripLength} --strip-width ${tuning.stripWidth}`;
}

/** Enough to hide a large GPU's memory latency. */
const INVOCATIONS_IN_FLIGHT = 2 ** 16;
const LONGEST_HARDWARE_STRIP = 16;

/**
 * Whether a strip of two columns leaves AMD's compiler within 128 registers, which lets eight waves hide each other's
 * waits.
 */
function isLight(problem: Problem, precision: Precision): boolean {
  if (!isGlobalFlux(problem.scheme)) return true;
  const added = termsOf(problem).filter((term) => term !== 'bed' && term !== 'sources');
  return precision === 'single' && added.length === 0 && !hasDye(problem);
}

/** Narrow strips put neighbouring invocations on neighbouring addresses. They grow only once there are enough. */
export function hardwareTuning(problem: Problem, precision: Precision): Tuning {
  const cellsEach = (problem.grid.nx * problem.grid.ny) / INVOCATIONS_IN_FLIGHT;
  const stripWidth = cellsEach >= 4 && isLight(problem, precision) ? 2 : 1;
  return {
    workgroupSize: 64,
    stripLength: clamp(Math.floor(cellsEach / stripWidth), 1, LONGEST_HARDWARE_STRIP),
    stripWidth,
  };
}

/** For lavapipe and its like, which run eight or more invocations as one. */
const VECTORISED_TUNING: Tuning = { workgroupSize: 256, stripLength: 16, stripWidth: 4 };

/** There is one more row of corners than of cells, which should not get strips of its own. */
const LONGEST_SOFTWARE_STRIP = 513;

/** Below this many cells, compiling a wide strip takes longer than it saves. */
const SMALL_GRID = 64 * 64;

/**
 * A CPU has few threads, so strips are long. Two columns of a light scheme fit its cache of decoded
 * instructions. A heavy scheme never fits, and gains more from sharing its loads across a wide strip.
 */
function swiftShaderTuning(problem: Problem, precision: Precision): Tuning {
  const { nx, ny } = problem.grid;
  const isHeavy = sensesShocks(problem) || SCHEMES[problem.scheme].ghosts > 1;
  const width = precision === 'extended' ? 4 : isHeavy ? 8 : 2;
  return {
    workgroupSize: 4,
    stripLength: Math.ceil((ny + 1) / Math.ceil((ny + 1) / LONGEST_SOFTWARE_STRIP)),
    stripWidth: nx * ny > SMALL_GRID && nx >= 8 ? width : 2,
  };
}

const NAMES: Record<keyof Tuning, string> = {
  workgroupSize: 'workgroup size',
  stripLength: 'strip length',
  stripWidth: 'strip width',
};
const KEYS = Object.keys(NAMES) as (keyof Tuning)[];

function mistakeIn({ limits }: GPUDevice, tuning: Tuning): string | undefined {
  const most: Tuning = {
    workgroupSize: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX),
    stripLength: MAX_CELLS_PER_SIDE,
    stripWidth: MAX_STRIP_WIDTH,
  };
  const key = KEYS.find(
    (name) => !(Number.isInteger(tuning[name]) && tuning[name] >= 1 && tuning[name] <= most[name]),
  );
  return key && `the ${NAMES[key]} must be a whole number from 1 to ${most[key]}, not ${tuning[key]}`;
}

export function isValidTuning(device: GPUDevice, tuning: Tuning): boolean {
  return mistakeIn(device, tuning) === undefined;
}

/** The parts of a tuning that `wanted` sets. */
export function givenTuning(wanted: Partial<Tuning>): Partial<Tuning> {
  return Object.fromEntries(KEYS.filter((key) => wanted[key] !== undefined).map((key) => [key, wanted[key]]));
}

export function chooseTuning(
  device: GPUDevice,
  problem: Problem,
  precision: Precision,
  wanted: Partial<Tuning>,
): Tuning {
  const { name, isSoftware } = describeAdapter(device.adapterInfo);
  const defaults = !isSoftware
    ? hardwareTuning(problem, precision)
    : name.startsWith('SwiftShader')
      ? swiftShaderTuning(problem, precision)
      : VECTORISED_TUNING;
  const workgroupSize = Math.min(defaults.workgroupSize, device.limits.maxComputeInvocationsPerWorkgroup);
  const tuning = { ...defaults, workgroupSize, ...givenTuning(wanted) };
  const mistake = mistakeIn(device, tuning);
  if (mistake) throw new InputError(mistake);
  return tuning;
}

/** The changes that are worth a trial, the likeliest first. They leave alone what is `fixed`. */
export function otherTunings(fixed: Partial<Tuning>): ((tuning: Tuning) => Tuning)[] {
  const changes: [keyof Tuning, number][] = [
    ['stripWidth', 2],
    ['stripLength', 1 / 4],
    ['stripLength', 4],
    ['workgroupSize', 4],
    ['stripWidth', 1 / 2],
  ];
  return changes
    .filter(([key]) => !(key in fixed))
    .map(([key, factor]) => (tuning) => ({ ...tuning, [key]: Math.floor(tuning[key] * factor) }));
}
