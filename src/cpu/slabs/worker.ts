// What each thread runs. The build turns it into one script, so that no bundler has a worker's file to find.

import type { Bind } from './library.js';
import type { WorkPlan } from './plan.js';
import { SlabStepper, type CpuBatch } from './stepper.js';

/** The first message is the plan, and every later one a batch. Each is answered. */
export function serve(port: MessagePort, bind?: Bind): void {
  let stepper: SlabStepper | undefined;
  const start = (created: SlabStepper): void => {
    stepper = created;
    port.postMessage(null);
  };
  // Thrown outside the promise, so that whoever waits for this thread hears of it.
  const fail = (error: unknown): void =>
    void setTimeout(() => {
      throw error;
    });
  port.onmessage = ({ data }: MessageEvent<WorkPlan | CpuBatch>) => {
    if (stepper) port.postMessage(stepper.take(data as CpuBatch, bind));
    else SlabStepper.create(data as WorkPlan).then(start, fail);
  };
}
