const SLICE_MILLISECONDS = 30;

/** Lets signals, messages and painting through. Unlike a timer, it is not throttled in a hidden tab. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Cuts long host work into slices: `if (pacer.due) await pacer.pause(fraction)` in its outer loop. */
export class Pacer {
  private sliceStart = performance.now();

  constructor(
    private readonly signal?: AbortSignal,
    private readonly onProgress?: (fraction: number) => void,
  ) {}

  get due(): boolean {
    return performance.now() - this.sliceStart > SLICE_MILLISECONDS;
  }

  async pause(fraction = 0): Promise<void> {
    this.onProgress?.(fraction);
    await yieldToEventLoop();
    this.signal?.throwIfAborted();
    this.sliceStart = performance.now();
  }

  /** A pacer for the part of this work between two fractions. */
  part(from: number, to: number): Pacer {
    return new Pacer(this.signal, (fraction) => this.onProgress?.(from + fraction * (to - from)));
  }
}
