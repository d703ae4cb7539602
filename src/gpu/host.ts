/** What the solver asks of the place where it runs. The package's Node entry installs its own. */
export interface Host {
  /** A new adapter, or a sentence on why there is none. */
  requestAdapter(): Promise<GPUAdapter | string>;
  /** Bytes of main memory, or Infinity where it cannot be known. */
  memoryBytes(): number;
  /** Waits for work on the GPU, without taking a core from it. */
  waitFor<T>(work: Promise<T>): Promise<T>;
}

const browserHost: Host = {
  async requestAdapter() {
    if (typeof navigator === 'undefined' || !navigator.gpu) {
      return globalThis.isSecureContext === false
        ? 'WebGPU needs a page served over HTTPS or from localhost.'
        : 'This browser does not offer WebGPU.';
    }
    const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
    return adapter ?? 'The browser has WebGPU, but no adapter: the GPU or its driver may be blocked.';
  },
  memoryBytes() {
    const gibibytes = (globalThis.navigator as { deviceMemory?: number } | undefined)?.deviceMemory;
    return (gibibytes ?? Infinity) * 2 ** 30;
  },
  waitFor: (work) => work,
};

let current = browserHost;

export function host(): Host {
  return current;
}

export function useHost(replacement: Host): void {
  current = replacement;
}
