const DEFAULT_SECONDS = 0.2;
/** Well below the two seconds at which Windows resets a busy GPU. */
const LONGEST_SECONDS = 0.8;
/**
 * Some browsers take 100 ms to answer at all. Left to itself a batch outlasts that several times. One that
 * is asked to be shorter than the wait gains nothing by it, and is given just enough room for some work.
 */
const LATENCIES_PER_BATCH = { byDefault: 8, least: 1.4 };
const FASTEST_GROWTH = 4;

/** Sizes batches of steps by measured time. The size never changes the result. */
export class BatchSizer {
  private secondsPerStep = Infinity;
  private largest = 1;
  private hasSeenWork = false;
  private settledBatches = 0;

  constructor(private readonly latency: number) {}

  /** Undefined while batches still grow, when a step's time is mostly that of starting one. */
  get settledSecondsPerStep(): number | undefined {
    return this.settledBatches >= 2 ? this.secondsPerStep : undefined;
  }

  stepsFor(seconds = Math.max(DEFAULT_SECONDS, LATENCIES_PER_BATCH.byDefault * this.latency)): number {
    const budget = Math.min(Math.max(seconds, LATENCIES_PER_BATCH.least * this.latency), LONGEST_SECONDS);
    return Math.max(1, Math.min(Math.round(budget / this.secondsPerStep), FASTEST_GROWTH * this.largest));
  }

  record(steps: number, seconds: number): void {
    if (steps === 0) return;
    // Until a batch outlasts the wait, its time says only that its work is small.
    this.hasSeenWork ||= seconds > 1.2 * this.latency;
    this.secondsPerStep =
      (this.hasSeenWork ? seconds : Math.max(seconds - this.latency, seconds / 4)) / steps;
    if (this.hasSeenWork && steps < 2 * this.largest && 2 * steps > this.largest) this.settledBatches++;
    else this.settledBatches = 0;
    this.largest = Math.max(this.largest, steps);
  }
}
