/** Something to time. It resolves once its steps are done. */
export type Workload = (steps: number) => Promise<void>;

export interface Timing {
  /** The median over the repeats. */
  readonly secondsPerStep: number;
  /** (slowest − fastest) / median */
  readonly spread: number;
}

const REPEATS = 7;
const REPEAT_SECONDS = 0.15;

async function secondsFor(run: Workload, steps: number, signal?: AbortSignal): Promise<number> {
  signal?.throwIfAborted();
  const started = performance.now();
  await run(steps);
  return (performance.now() - started) / 1000;
}

/** Warms up, and finds how many steps fill a repeat. */
async function calibrate(run: Workload, repeatSeconds: number, signal?: AbortSignal): Promise<number> {
  await secondsFor(run, 1, signal);
  let steps = 1;
  for (let elapsed; (elapsed = await secondsFor(run, steps, signal)) < 0.7 * repeatSeconds;) {
    steps = Math.ceil(steps * Math.min(8, repeatSeconds / elapsed));
  }
  return steps;
}

/**
 * The workloads take turns, so that a machine whose speed drifts treats them alike.
 * `latency` is the cost of waiting for the GPU at all, which a repeat must dwarf.
 */
export async function timeInTurns(
  workloads: readonly Workload[],
  latency: number,
  signal?: AbortSignal,
): Promise<Timing[]> {
  const counts: number[] = [];
  for (const run of workloads)
    counts.push(await calibrate(run, Math.max(REPEAT_SECONDS, 20 * latency), signal));
  const samples = workloads.map((): number[] => []);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const [n, run] of workloads.entries())
      samples[n].push((await secondsFor(run, counts[n], signal)) / counts[n]);
  }
  return samples.map((seconds) => {
    const sorted = seconds.toSorted((a, b) => a - b);
    const secondsPerStep = sorted[(REPEATS - 1) / 2];
    return { secondsPerStep, spread: (sorted[REPEATS - 1] - sorted[0]) / secondsPerStep };
  });
}
