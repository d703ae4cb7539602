export function medianOf(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median of the ratios within each turn, which a host's changing load affects least. */
export function ratioOf(numerators, denominators) {
  return medianOf(numerators.map((value, turn) => value / denominators[turn]));
}

/** What each job gave in each repeat. */
export async function inTurns(jobs, repeats) {
  const samples = jobs.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++)
    for (const [n, job] of jobs.entries()) samples[n].push(await job());
  return samples;
}

/** The seconds that each job took in each repeat. They take turns, after one turn to warm up. */
export async function timeInTurns(jobs, repeats) {
  await inTurns(jobs, 1);
  const timed = (job) => async () => {
    const started = performance.now();
    await job();
    return (performance.now() - started) / 1000;
  };
  return inTurns(jobs.map(timed), repeats);
}
