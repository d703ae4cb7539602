export const DEFAULT_BATCH_SECONDS = 0.2;
/** Well below the two seconds at which Windows resets a busy GPU. */
const LONGEST_BATCH_SECONDS = 0.8;
/** Some browsers take 100 ms to answer at all, so a batch should outlast that several times. */
const LATENCIES_PER_BATCH = 10;
const FASTEST_GROWTH = 4;

/** Sizes batches of steps by measured time. The size never changes the result. */
export class BatchSizer {
  private secondsPerStep = Infinity;
  private largest = 1;

  constructor(private readonly latency: number) {}

  stepsFor(seconds: number): number {
    const budget = Math.min(Math.max(seconds, LATENCIES_PER_BATCH * this.latency), LONGEST_BATCH_SECONDS);
    return Math.max(1, Math.min(Math.floor(budget / this.secondsPerStep), FASTEST_GROWTH * this.largest));
  }

  record(steps: number, seconds: number): void {
    if (steps === 0) return;
    this.secondsPerStep = seconds / steps;
    this.largest = Math.max(this.largest, steps);
  }
}
