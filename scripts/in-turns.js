export function medianOf(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The seconds that each job took in each repeat. They take turns, after one turn to warm up. */
export async function timeInTurns(jobs, repeats) {
  const samples = jobs.map(() => []);
  for (let repeat = 0; repeat <= repeats; repeat++) {
    for (const [n, job] of jobs.entries()) {
      const started = performance.now();
      await job();
      if (repeat > 0) samples[n].push((performance.now() - started) / 1000);
    }
  }
  return samples;
}
