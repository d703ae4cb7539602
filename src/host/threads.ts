/** A worker that answers each message once. While it has none to answer it must not keep a process alive. */
export interface Thread {
  ask(message: unknown): Promise<unknown>;
  stop(): void;
}

/** What the platform offers. */
export interface ThreadHost {
  /** The cores that this process may use. */
  cores(): number;
  /** Starts `script`, and passes `cpuWorker.serve` its port. Absent without shared memory. */
  readonly startThread?: (script: string) => Thread;
}

const FORBIDDEN = "the page's content security policy must allow worker-src blob:";

function workerFrom(url: string): Worker {
  try {
    return new Worker(url);
  } catch (error) {
    URL.revokeObjectURL(url);
    throw (error as Error).name === 'SecurityError' ? new Error(FORBIDDEN) : error;
  }
}

function startWebWorker(script: string): Thread {
  const url = URL.createObjectURL(new Blob([script, ';cpuWorker.serve(self)'], { type: 'text/javascript' }));
  const worker = workerFrom(url);
  let rejectPending: ((error: Error) => void) | undefined;
  let failure: Error | undefined;
  const fail = (error: Error): void => {
    failure ??= error;
    rejectPending?.(failure);
  };
  worker.onerror = ({ message }) => fail(new Error(message || FORBIDDEN));
  return {
    ask: (message) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        rejectPending = reject;
        worker.onmessage = ({ data }) => resolve(data);
        worker.postMessage(message);
      }),
    stop(): void {
      worker.terminate();
      URL.revokeObjectURL(url);
      fail(new Error('it was stopped'));
    },
  };
}

/** A page has shared memory only if it is cross-origin isolated. */
export const webThreads: ThreadHost = {
  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  startThread: globalThis.crossOriginIsolated && typeof Worker === 'function' ? startWebWorker : undefined,
};
