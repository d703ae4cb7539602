import { MAX_STRIP_WIDTH, type Tuning } from '../../shaders/schemes/strips.js';
import { InputError } from '../model/errors.js';
import { clamp, MAX_CELLS_PER_SIDE } from '../model/grid.js';
import type { Precision } from '../model/precision.js';
import { sensesShocks, type Problem } from '../model/problem.js';
import { reachOf } from '../model/schemes.js';
import { describeAdapter } from './device.js';

export type { Tuning };

/** Many short, narrow strips keep tens of thousands of invocations in flight, on neighbouring addresses. */
export const HARDWARE_TUNING: Tuning = { workgroupSize: 64, stripLength: 16, stripWidth: 2 };

/** Below this many cells, compiling a wide strip takes longer than it saves. */
const SMALL_GRID = 64 * 64;

/**
 * A CPU has few threads, so strips are long. Two columns of a light scheme fit its cache of decoded
 * instructions. A heavy scheme never fits, and gains more from sharing its loads across a wide strip.
 */
function softwareTuning(problem: Problem, precision: Precision): Tuning {
  const { nx, ny } = problem.grid;
  const isHeavy = sensesShocks(problem) || reachOf(problem.scheme) > 1;
  const width = precision === 'extended' ? 4 : isHeavy ? 8 : 2;
  return {
    workgroupSize: 4,
    stripLength: clamp(Math.ceil(ny / 2), 32, 512),
    stripWidth: nx * ny > SMALL_GRID && nx >= 8 ? width : 2,
  };
}

export function chooseTuning(
  device: GPUDevice,
  problem: Problem,
  precision: Precision,
  wanted: Partial<Tuning>,
): Tuning {
  const defaults = describeAdapter(device.adapterInfo).isSoftware
    ? softwareTuning(problem, precision)
    : HARDWARE_TUNING;
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX } = device.limits;
  const choose = (key: keyof Tuning, name: string, most: number): number => {
    const value = wanted[key] ?? defaults[key];
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw new InputError(`the ${name} must be a whole number from 1 to ${most}, not ${value}`);
  };
  const largestWorkgroup = Math.min(maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX);
  return {
    workgroupSize: choose('workgroupSize', 'workgroup size', largestWorkgroup),
    stripLength: choose('stripLength', 'strip length', MAX_CELLS_PER_SIDE),
    stripWidth: choose('stripWidth', 'strip width', MAX_STRIP_WIDTH),
  };
}
