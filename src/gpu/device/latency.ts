const MOST_READINGS = 3;
/** So short a wait affects neither batches nor frames, and needs no second reading. */
const NEGLIGIBLE_SECONDS = 0.002;

/**
 * The seconds that any answer from the GPU takes. A whole run is paced by it, and a busy host can only make a
 * reading longer, so it is the least of a few.
 */
export async function measureLatency(read: () => Promise<unknown>): Promise<number> {
  // This read waits for earlier work, and the others for nothing.
  await read();
  let least = Infinity;
  for (let n = 0; n < MOST_READINGS && least > NEGLIGIBLE_SECONDS; n++) {
    const before = performance.now();
    await read();
    least = Math.min(least, (performance.now() - before) / 1000);
  }
  return least;
}
