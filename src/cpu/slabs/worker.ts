// What each thread runs. The build turns it into one script, so that no bundler has a worker's file to find.

import type { SlabPlan } from './plan.js';
import { createSlab, type Batch } from './slab.js';

/** The first message is the plan, and every later one a batch. Each is answered. */
export function serve(port: MessagePort): void {
  let advance: ReturnType<typeof createSlab> | undefined;
  port.onmessage = ({ data }: MessageEvent<SlabPlan | Batch>) => {
    if (advance) return port.postMessage(advance(data as Batch));
    advance = createSlab(data as SlabPlan);
    port.postMessage(null);
  };
}
