// A call that WebGPU refuses throws nothing: it does nothing, and a later read gives old values or zeros.

import { GpuError } from '../../model/messages/errors.js';

const FILTERS: readonly GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/** Who hears of an error that no scope caught. On a caller's device nobody does, since it is the caller's own. */
const listeners = new WeakMap<GPUDevice, Set<(message: string) => void>>();

export function adoptDevice(device: GPUDevice): GPUDevice {
  const owners = new Set<(message: string) => void>();
  listeners.set(device, owners);
  device.addEventListener('uncapturederror', ({ error }) => owners.forEach((hear) => hear(error.message)));
  return device;
}

export function refusal(message: string): GpuError {
  const reason = message.trim().split('\n')[0];
  return /out of memory|not enough memory|OUT_OF_\w*MEMORY/i.test(reason)
    ? new GpuError(
        'out-of-memory',
        `The GPU ran out of memory (${reason}). Use fewer cells, or free the GPU of other work.`,
      )
    : new GpuError(
        'refused',
        `The GPU refused a call (${reason}). Try another adapter or driver, or the cpu backend.`,
      );
}

/** The refusals of one owner's calls. After the first, nothing that the owner reads can be trusted. */
export class Refusals {
  private first?: GpuError;
  private answered: Promise<unknown> = Promise.resolve();
  private readonly onUncaptured = (message: string): void => {
    this.first ??= refusal(message);
  };

  constructor(private readonly device: GPUDevice) {
    listeners.get(device)?.add(this.onUncaptured);
  }

  /** Makes calls on the device, which must not wait for anything. */
  watch<T>(calls: () => T): T {
    const { device } = this;
    for (const filter of FILTERS) device.pushErrorScope(filter);
    try {
      return calls();
    } finally {
      // A lost device may reject, and is reported by the next read.
      const scopes = FILTERS.map(() => device.popErrorScope().catch(() => null));
      this.answered = Promise.all([this.answered, ...scopes]).then(([, shortage, ...others]) => {
        // Once one buffer has failed, calls that use it fail validation too.
        if (shortage) this.first ??= refusal('out of memory');
        for (const error of others) if (error) this.first ??= refusal(error.message);
      });
    }
  }

  /** Throws if any call so far was refused. */
  async check(): Promise<void> {
    await this.answered;
    if (this.first) throw this.first;
  }

  stop(): void {
    listeners.get(this.device)?.delete(this.onUncaptured);
  }
}
