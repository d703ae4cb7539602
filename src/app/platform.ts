import { describeAdapter, requestDevice } from '../gpu/device/device.js';
import { messageOf } from '../model/messages/errors.js';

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
    return { name: 'CPU, in a worker', isHardware: false, reason: messageOf(error) };
  }
}
