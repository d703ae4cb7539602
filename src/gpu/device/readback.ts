// Some browsers take 100 ms to answer a read, however small. So the reads of one turn of the event loop go as one.

import { host } from '../../host/host.js';
import type { Refusals } from './refusals.js';
import { USAGE } from './usage.js';

const MAP_MODE_READ = 0x1;
/** A larger staging buffer is freed after its read. */
const MOST_KEPT_BYTES = 16 * 2 ** 20;

interface Range {
  readonly source: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

/** Ranges that lie one after another in one staging buffer. */
interface Bundle {
  readonly ranges: Range[];
  readonly copies: Promise<ArrayBuffer[]>;
}

const sizeOf = (ranges: readonly Range[]): number => ranges.reduce((sum, { size }) => sum + size, 0);

export class Readback {
  private gathering?: Bundle;
  private spare?: GPUBuffer;
  private isDestroyed = false;

  constructor(
    private readonly device: GPUDevice,
    private readonly refusals: Refusals,
  ) {}

  get bytes(): number {
    return this.spare?.size ?? 0;
  }

  /** The source must stay as it is until the caller next waits. */
  async read(range: Range): Promise<ArrayBuffer> {
    if (!this.gathering || sizeOf(this.gathering.ranges) + range.size > this.device.limits.maxBufferSize) {
      const ranges: Range[] = [];
      this.gathering = { ranges, copies: Promise.resolve().then(() => this.fetch(ranges)) };
    }
    const { ranges, copies } = this.gathering;
    const place = ranges.push(range) - 1;
    return (await copies)[place];
  }

  private async fetch(ranges: readonly Range[]): Promise<ArrayBuffer[]> {
    this.gathering = undefined;
    const { device } = this;
    const total = sizeOf(ranges);
    const starts = ranges.map((_, n) => sizeOf(ranges.slice(0, n)));
    const [staging, mapped] = this.refusals.watch(() => {
      const buffer = this.takeStaging(total);
      const encoder = device.createCommandEncoder();
      ranges.forEach(({ source, offset, size }, n) =>
        encoder.copyBufferToBuffer(source, offset, buffer, starts[n], size),
      );
      device.queue.submit([encoder.finish()]);
      return [buffer, buffer.mapAsync(MAP_MODE_READ, 0, total)] as const;
    });
    try {
      await host().waitFor(mapped);
      const bytes = staging.getMappedRange(0, total);
      const copies = ranges.map(({ size }, n) => bytes.slice(starts[n], starts[n] + size));
      staging.unmap();
      if (!this.spare && !this.isDestroyed && staging.size <= MOST_KEPT_BYTES) this.spare = staging;
      return copies;
    } finally {
      if (this.spare !== staging) staging.destroy();
    }
  }

  private takeStaging(size: number): GPUBuffer {
    const { spare } = this;
    this.spare = undefined;
    if (spare && spare.size >= size) return spare;
    spare?.destroy();
    return this.device.createBuffer({
      label: 'readback',
      size,
      usage: USAGE.mapRead | USAGE.copyDestination,
    });
  }

  destroy(): void {
    this.spare?.destroy();
    this.spare = undefined;
    this.isDestroyed = true;
  }
}
