import { GpuError, messageOf } from '../model/errors.js';
import { formatBytes } from '../model/wording.js';
import { host } from './host.js';

/** `GPUBufferUsage`, which in Node is no global. */
export const USAGE = {
  mapRead: 0x1,
  copySource: 0x4,
  copyDestination: 0x8,
  uniform: 0x40,
  storage: 0x80,
  queryResolve: 0x200,
} as const;
const MAP_MODE_READ = 0x1;
const STORAGE = USAGE.storage | USAGE.copySource | USAGE.copyDestination;

/** The buffers of one owner, to be counted and freed together. */
export class BufferPool {
  private readonly buffers: GPUBuffer[] = [];
  private staging?: GPUBuffer;

  constructor(readonly device: GPUDevice) {}

  get bytes(): number {
    return this.buffers.reduce((sum, buffer) => sum + buffer.size, this.staging?.size ?? 0);
  }

  create(label: string, size: number, usage: number = STORAGE): GPUBuffer {
    const buffer = this.device.createBuffer({ label, size, usage });
    this.buffers.push(buffer);
    return buffer;
  }

  uniform(label: string, contents: ArrayBufferView<ArrayBuffer>): GPUBuffer {
    const buffer = this.create(label, contents.byteLength, USAGE.uniform | USAGE.copyDestination);
    this.device.queue.writeBuffer(buffer, 0, contents);
    return buffer;
  }

  /** Runs `allocate`, and turns a shortage of GPU memory into an error that says what `purpose` needs. */
  async allocating<T>(purpose: string, bytes: number, allocate: () => T): Promise<T> {
    // Once one buffer has failed, calls that use it fail validation too.
    this.device.pushErrorScope('validation');
    this.device.pushErrorScope('out-of-memory');
    const result = allocate();
    const [shortage, invalid] = await Promise.all([this.device.popErrorScope(), this.device.popErrorScope()]);
    if (shortage) {
      throw new GpuError(
        'out-of-memory',
        `${purpose} needs ${formatBytes(bytes)} of GPU memory, more than the device has free. Use fewer cells.`,
      );
    }
    if (invalid) throw new Error(invalid.message);
    return result;
  }

  /** Waits for all submitted work, and copies a range back. One read at a time. */
  async read(source: GPUBuffer, offset = 0, size = source.size): Promise<ArrayBuffer> {
    const { device } = this;
    if (!this.staging || this.staging.size < size) {
      this.staging?.destroy();
      this.staging = device.createBuffer({
        label: 'readback',
        size,
        usage: USAGE.mapRead | USAGE.copyDestination,
      });
    }
    const { staging } = this;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(source, offset, staging, 0, size);
    device.queue.submit([encoder.finish()]);
    try {
      await host().waitFor(staging.mapAsync(MAP_MODE_READ, 0, size));
      const copy = staging.getMappedRange(0, size).slice(0);
      staging.unmap();
      return copy;
    } catch (error) {
      throw new GpuError('lost', `The GPU device was lost (${messageOf(error).split('\n')[0]})`);
    }
  }

  destroy(): void {
    for (const buffer of this.buffers.splice(0)) buffer.destroy();
    this.staging?.destroy();
    this.staging = undefined;
  }
}
