// The host for Node, and for runtimes such as Deno that have Node's modules and a WebGPU of their own.

import { totalmem } from 'node:os';
import type { NativeHost } from '../cpu/native.js';
import { browserHost, type Host } from '../host/host.js';
import { dawnAdapter, dawnAdapters } from './dawn.js';
import { fileMemo } from './memo.js';
import { contentsOf, nodeThreads } from './threads.js';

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

const NO_GUARDS = '--disable-wasm-trap-handler';

/** Unless it is told not to, Node reserves 10 GB for each of WebAssembly's memories, to save checking addresses. */
function addressSpaceRemedy(): string | undefined {
  const isLimited = /^Max address space\s+\d/m.test(contentsOf('/proc/self/limits'));
  if (!isLimited || [...process.execArgv, process.env.NODE_OPTIONS].join().includes(NO_GUARDS))
    return undefined;
  return `WebAssembly reserves more address space than ulimit -v allows, so run it as "node ${NO_GUARDS}" or with NODE_OPTIONS=${NO_GUARDS}`;
}

export const nodeHost: Host & NativeHost = {
  ...nodeThreads,
  memo: fileMemo,
  changeOver: async (...args) => (await import('./native/change-over.js')).changeOver(...args),
  addressSpaceRemedy,
  waitFor: (work) => (hasOwnWebGpu() ? work : waitFor(work)),
  requestAdapter: (wish) => (hasOwnWebGpu() ? browserHost.requestAdapter() : dawnAdapter(wish)),
  listAdapters: () => (hasOwnWebGpu() ? browserHost.listAdapters() : dawnAdapters()),
  memoryBytes: () => Math.min(totalmem(), process.constrainedMemory?.() || Infinity),
};
