import { GpuError, messageOf } from '../../model/messages/errors.js';
import { formatBytes } from '../../model/messages/wording.js';
import { Readback } from './readback.js';
import { Refusals } from './refusals.js';
import { USAGE } from './usage.js';

const STORAGE = USAGE.storage | USAGE.copySource | USAGE.copyDestination;

/** The buffers and calls of one owner. They are counted and freed together, and a read reports any refusal. */
export class BufferPool {
  private readonly buffers: GPUBuffer[] = [];
  private readonly refusals: Refusals;
  private readonly readback: Readback;

  constructor(readonly device: GPUDevice) {
    this.refusals = new Refusals(device);
    this.readback = new Readback(device, this.refusals);
  }

  get bytes(): number {
    return this.buffers.reduce((sum, buffer) => sum + buffer.size, this.readback.bytes);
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

  /** Waits for all submitted work, and copies a range back. Reads that are asked for together share the wait. */
  async read(source: GPUBuffer, offset = 0, size = source.size): Promise<ArrayBuffer> {
    try {
      return await this.readback.read({ source, offset, size });
    } catch (error) {
      throw new GpuError('lost', `The GPU device was lost (${messageOf(error).split('\n')[0]})`);
    } finally {
      await this.check();
    }
  }

  destroy(): void {
    for (const buffer of this.buffers.splice(0)) buffer.destroy();
    this.readback.destroy();
    this.refusals.stop();
  }
}
