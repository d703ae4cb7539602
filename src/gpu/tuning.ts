import { MAX_STRIP_WIDTH, type Tuning } from '../../shaders/schemes/strips.js';
import { InputError } from '../model/errors.js';
import { MAX_CELLS_PER_SIDE } from '../model/grid.js';
import { describeAdapter } from './device.js';

export type { Tuning };

/** Many short, narrow strips keep tens of thousands of invocations in flight, on neighbouring addresses. */
export const HARDWARE_TUNING: Tuning = { workgroupSize: 64, stripLength: 16, stripWidth: 1 };

/** A CPU has few threads and pays for every load, so long, wide strips win. */
const SOFTWARE_TUNING: Tuning = { workgroupSize: 16, stripLength: 64, stripWidth: 4 };

export function chooseTuning(device: GPUDevice, wanted: Partial<Tuning>): Tuning {
  const defaults = describeAdapter(device.adapterInfo).isSoftware ? SOFTWARE_TUNING : HARDWARE_TUNING;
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
