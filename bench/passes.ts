// The time of each pass, from timestamp queries.

import type { GpuBackend } from '../src/gpu/backend.js';
import { BufferPool } from '../src/gpu/device/buffers.js';
import { USAGE } from '../src/gpu/device/usage.js';
import { encodePass, type Dispatch } from '../src/gpu/device/pipeline.js';

/** Chrome rounds timestamps to 65 µs or more. The mean over this many steps is still good to about 1 µs. */
const MOST_STEPS = 4000;
const PROFILE_SECONDS = 0.3;
const MOST_QUERIES = 4096;

/** Milliseconds per step by the name of the pass, or undefined without timestamp queries that work. */
export async function timePasses(backend: GpuBackend): Promise<Record<string, number> | undefined> {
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
    const totals: Record<string, number> = {};
    const started = performance.now();
    let steps = 0;
    for (let count = 1; steps < MOST_STEPS && performance.now() - started < 1000 * PROFILE_SECONDS;) {
      await backend.advance(count, Infinity, sendTimed);
      steps += count;
      const stamps = new BigInt64Array(await pool.read(results));
      labels.forEach((label, n) => {
        totals[label] = (totals[label] ?? 0) + Math.max(0, Number(stamps[2 * n + 1] - stamps[2 * n])) / 1e6;
      });
      count = Math.min(4 * count, Math.floor((count * MOST_QUERIES) / (2 * labels.length)));
      labels.length = 0;
    }
    // wgpu can offer the feature, and then give only zeros.
    const timed = Object.entries(totals).filter(([, total]) => total > 0);
    return timed.length > 0
      ? Object.fromEntries(timed.map(([label, total]) => [label, total / steps]))
      : undefined;
  } finally {
    querySet.destroy();
    pool.destroy();
  }
}
