import { storageMemo, type Memo } from './memo.js';
import { webThreads, type ThreadHost } from './threads.js';

/** How `requestAdapter` starts its answer where WebGPU works, and the machine has no GPU for it. */
export const NO_ADAPTER_FOUND = 'No WebGPU adapter was found.';

export interface OfferedAdapter {
  readonly adapter: GPUAdapter;
  /** It cannot be had: `adapter` is an earlier one of the same name. */
  readonly isShadowed?: boolean;
}

/** What the solver asks of the place where it runs. The package's Node entry installs its own. */
export interface Host extends ThreadHost {
  /** A new adapter, or a sentence on why there is none. With `needsHardware` it may say none in place of a software one. */
  requestAdapter(wish?: { needsHardware: boolean }): Promise<GPUAdapter | string>;
  listAdapters(): Promise<OfferedAdapter[] | string>;
  readonly memo: Memo;
  /** Bytes of main memory, or Infinity where it cannot be known. */
  memoryBytes(): number;
  /** What to do where a limit on the address space keeps WebAssembly from its memory: a clause. */
  addressSpaceRemedy?(): string | undefined;
  /** Waits for work on the GPU, without taking a core from it. */
  waitFor<T>(work: Promise<T>): Promise<T>;
}

/** For wherever there is a `navigator.gpu`. */
export const browserHost: Host = {
  ...webThreads,
  memo: storageMemo,
  async requestAdapter() {
    if (typeof navigator === 'undefined' || !navigator.gpu) {
      return globalThis.isSecureContext === false
        ? 'WebGPU needs a page served over HTTPS or from localhost.'
        : 'This browser does not offer WebGPU.';
    }
    const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
    return adapter ?? `${NO_ADAPTER_FOUND} The GPU or its driver may be missing or blocked.`;
  },
  // WebGPU has no list, only preferences.
  async listAdapters() {
    const first = await browserHost.requestAdapter();
    if (typeof first === 'string') return first;
    const adapters = [first];
    const identity = ({ info }: GPUAdapter): string => [info.vendor, info.device, info.description].join();
    for (const options of [{ powerPreference: 'low-power' }, { forceFallbackAdapter: true }] as const) {
      const other = await navigator.gpu.requestAdapter(options);
      if (other && !adapters.map(identity).includes(identity(other))) adapters.push(other);
    }
    return adapters.map((adapter) => ({ adapter }));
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
