/** Keeps a side job to a small share of the time, however long it turns out to take. */
export class Throttle {
  private allowedAt = 0;
  private lastMilliseconds = Infinity;

  constructor(
    private readonly leastSeconds: number,
    private readonly share = 0.02,
  ) {}

  get isDue(): boolean {
    return performance.now() >= this.allowedAt;
  }

  async run<T>(job: () => Promise<T>): Promise<T> {
    const started = performance.now();
    this.allowedAt = Infinity;
    try {
      return await job();
    } finally {
      const now = performance.now();
      // One slow turn is not believed: the page may have been busy with something else.
      const cost = Math.min(now - started, this.lastMilliseconds);
      this.lastMilliseconds = now - started;
      this.allowedAt = now + Math.max(1000 * this.leastSeconds, cost / this.share);
    }
  }
}

/** Wraps a job so that calls made while it runs lead to one more run, and no more. */
export function coalesced(job: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let next: Promise<void> | undefined;
  const start = (): Promise<void> => {
    next = undefined;
    return (running = job().finally(() => (running = undefined)));
  };
  return () => next ?? (running ? (next = running.then(start, start)) : start());
}
