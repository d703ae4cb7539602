// The host for Node, and for runtimes such as Deno that have Node's modules and a WebGPU of their own.

import { totalmem } from 'node:os';
import { browserHost, type Host } from '../host/host.js';
import { dawnAdapter, dawnAdapters } from './dawn.js';
import { fileMemo } from './memo.js';
import { nodeThreads } from './threads.js';

const LONGEST_NAP_MILLISECONDS = 1;

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/**
 * Dawn polls on every turn of the event loop while work is pending, which burns a core that a software
 * adapter needs. Naps between the turns, growing with the wait, cost at most a few percent in latency.
 */
function waitFor<T>(work: Promise<T>): Promise<T> {
  const started = performance.now();
  const nap = (): void => {
    Atomics.wait(sleeper, 0, 0, Math.min((performance.now() - started) / 32, LONGEST_NAP_MILLISECONDS));
    next = setImmediate(nap);
  };
  let next = setImmediate(nap);
  return work.finally(() => clearImmediate(next));
}

const hasOwnWebGpu = (): boolean => globalThis.navigator?.gpu !== undefined;

export const nodeHost: Host = {
  ...nodeThreads,
  memo: fileMemo,
  waitFor: (work) => (hasOwnWebGpu() ? work : waitFor(work)),
  requestAdapter: (wish) => (hasOwnWebGpu() ? browserHost.requestAdapter() : dawnAdapter(wish)),
  listAdapters: () => (hasOwnWebGpu() ? browserHost.listAdapters() : dawnAdapters()),
  memoryBytes: () => Math.min(totalmem(), process.constrainedMemory?.() || Infinity),
};
