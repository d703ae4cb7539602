// The time of each pass, from timestamp queries.

import type { GpuBackend } from '../src/gpu/backend.js';
import { BufferPool } from '../src/gpu/device/buffers.js';
import { USAGE } from '../src/gpu/device/usage.js';
import { encodePass, type Dispatch } from '../src/gpu/device/pipeline.js';

/** Chrome rounds timestamps to 100 µs, so short passes are averaged over many steps. */
const PROFILE_SECONDS = 0.1;
const MOST_STEPS = 100;
const MOST_QUERIES = 4096;

/** Milliseconds per step by the name of the pass, or undefined without timestamp queries. */
export async function timePasses(
  backend: GpuBackend,
  secondsPerStep: number,
): Promise<Record<string, number> | undefined> {
  const { device } = backend;
  if (!device.features.has('timestamp-query')) return undefined;
  const pool = new BufferPool(device);
  const querySet = pool.watch(() => device.createQuerySet({ type: 'timestamp', count: MOST_QUERIES }));
  const results = pool.create('timestamps', 8 * MOST_QUERIES, USAGE.queryResolve | USAGE.copySource);
  const labels: string[] = [];
  const sendTimed = (owner: BufferPool, dispatches: readonly Dispatch[]): void =>
    owner.watch(() => {
      const encoder = device.createCommandEncoder();
      for (const dispatch of dispatches) {
        const index = 2 * (labels.push(dispatch.label) - 1);
        const timestampWrites = {
          querySet,
          beginningOfPassWriteIndex: index,
          endOfPassWriteIndex: index + 1,
        };
        encodePass(encoder, [dispatch], { timestampWrites });
      }
      encoder.resolveQuerySet(querySet, 0, 2 * labels.length, results, 0);
      device.queue.submit([encoder.finish()]);
    });
  try {
    await backend.advance(1, Infinity, sendTimed);
    const steps = Math.floor(
      Math.min(MOST_STEPS, MOST_QUERIES / (2 * labels.length), 1 + PROFILE_SECONDS / secondsPerStep),
    );
    await backend.advance(steps - 1, Infinity, sendTimed);
    const stamps = new BigInt64Array(await pool.read(results));
    const passes: Record<string, number> = {};
    labels.forEach((label, n) => {
      passes[label] =
        (passes[label] ?? 0) + Math.max(0, Number(stamps[2 * n + 1] - stamps[2 * n])) / 1e6 / steps;
    });
    return passes;
  } finally {
    querySet.destroy();
    pool.destroy();
  }
}
