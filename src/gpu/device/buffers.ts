import { host } from '../../host/host.js';
import { GpuError, messageOf } from '../../model/messages/errors.js';
import { formatBytes } from '../../model/messages/wording.js';
import { Refusals } from './refusals.js';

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

/** The buffers and calls of one owner. They are counted and freed together, and a read reports any refusal. */
export class BufferPool {
  private readonly buffers: GPUBuffer[] = [];
  private readonly refusals: Refusals;
  private staging?: GPUBuffer;

  constructor(readonly device: GPUDevice) {
    this.refusals = new Refusals(device);
  }

  get bytes(): number {
    return this.buffers.reduce((sum, buffer) => sum + buffer.size, this.staging?.size ?? 0);
  }

  /** Every call on the device goes through this. `calls` must not wait for anything. */
  watch<T>(calls: (device: GPUDevice) => T): T {
    return this.refusals.watch(() => calls(this.device));
  }

  /** Throws if a call has been refused. */
  check(): Promise<void> {
    return this.refusals.check();
  }

  create(label: string, size: number, usage: number = STORAGE): GPUBuffer {
    const buffer = this.watch((device) => device.createBuffer({ label, size, usage }));
    this.buffers.push(buffer);
    return buffer;
  }

  write(buffer: GPUBuffer, contents: ArrayBufferView, offset = 0): void {
    this.watch(({ queue }) => queue.writeBuffer(buffer, offset, contents as ArrayBufferView<ArrayBuffer>));
  }

  uniform(label: string, contents: ArrayBufferView): GPUBuffer {
    const buffer = this.create(label, contents.byteLength, USAGE.uniform | USAGE.copyDestination);
    this.write(buffer, contents);
    return buffer;
  }

  /** Runs `allocate`, and turns a shortage of GPU memory into an error that says what `purpose` needs. */
  async allocating<T>(purpose: string, bytes: number, allocate: () => T): Promise<T> {
    const result = allocate();
    await this.check().catch((error: GpuError) => {
      if (error.kind !== 'out-of-memory') throw error;
      throw new GpuError(
        'out-of-memory',
        `${purpose} needs ${formatBytes(bytes)} of GPU memory, more than the device has free. Use fewer cells.`,
      );
    });
    return result;
  }

  /** Waits for all submitted work, and copies a range back. One read at a time. */
  async read(source: GPUBuffer, offset = 0, size = source.size): Promise<ArrayBuffer> {
    const [staging, mapped] = this.watch((device) => {
      if (!this.staging || this.staging.size < size) {
        this.staging?.destroy();
        this.staging = device.createBuffer({
          label: 'readback',
          size,
          usage: USAGE.mapRead | USAGE.copyDestination,
        });
      }
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(source, offset, this.staging, 0, size);
      device.queue.submit([encoder.finish()]);
      return [this.staging, this.staging.mapAsync(MAP_MODE_READ, 0, size)] as const;
    });
    let copy: ArrayBuffer;
    try {
      await host().waitFor(mapped);
      copy = staging.getMappedRange(0, size).slice(0);
      staging.unmap();
    } catch (error) {
      await this.check();
      throw new GpuError('lost', `The GPU device was lost (${messageOf(error).split('\n')[0]})`);
    }
    await this.check();
    return copy;
  }

  destroy(): void {
    for (const buffer of this.buffers.splice(0)) buffer.destroy();
    this.staging?.destroy();
    this.staging = undefined;
    this.refusals.stop();
  }
}
