import { describeAdapter, requestDevice } from '../gpu/device/device.js';
import { messageOf } from '../model/messages/errors.js';

export const CPU_NAME = 'CPU (f64), in a worker';

/** What the page computes on. */
export interface Platform {
  /** Absent without WebGPU, when the CPU backend runs in a worker. */
  readonly device?: GPUDevice;
  readonly name: string;
  readonly isHardware: boolean;
  /** Why there is no device. */
  readonly reason?: string;
}

export async function findPlatform(): Promise<Platform> {
  try {
    const device = await requestDevice();
    const { name, isSoftware } = describeAdapter(device.adapterInfo);
    return { device, name, isHardware: !isSoftware };
  } catch (error) {
    return { name: CPU_NAME, isHardware: false, reason: messageOf(error) };
  }
}
