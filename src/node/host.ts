// WebGPU in Node, from the optional `webgpu` package (Dawn).

import { constants, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Host } from '../gpu/host.js';
import { messageOf } from '../model/errors.js';
import { findSwiftShaderFolder, SWIFTSHADER_MANIFEST } from './chromium.js';

const NO_ADAPTER = 'No WebGPU adapter was found. Install a GPU driver, or Chromium for its software adapter.';
const VULKAN_LOADER = 'libvulkan.so.1';
const RTLD_NODELETE = 0x1000;
const LONGEST_NAP_MILLISECONDS = 1;
const ADAPTER_OPTIONS: GPURequestAdapterOptions = { powerPreference: 'high-performance' };

/** Dawn crashes if an instance is collected while one of its devices lives. */
const instances: GPU[] = [];

/** Loads a shared library for good. Node complains even then, since it is no addon. */
function preload(library: string): boolean {
  try {
    process.dlopen({ exports: {} }, library, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
    return true;
  } catch (error) {
    return !messageOf(error).includes('cannot open shared object');
  }
}

/** Machines without a GPU often have no Vulkan loader either, and Chromium brings one. */
function loadVulkan(chromiumFolder?: string): boolean {
  return (
    preload(VULKAN_LOADER) || (chromiumFolder !== undefined && preload(join(chromiumFolder, VULKAN_LOADER)))
  );
}

/** Offers Chromium's SwiftShader beside the system's drivers, and returns its manifest. */
function offerSwiftShader(folder: string): string | undefined {
  const { env } = process;
  env.XDG_RUNTIME_DIR ??= tmpdir();
  if (env.VK_ICD_FILENAMES ?? env.VK_DRIVER_FILES) return undefined;
  const manifest = join(folder, SWIFTSHADER_MANIFEST);
  env.VK_ADD_DRIVER_FILES ??= manifest;
  return manifest;
}

async function requestAdapter(): Promise<GPUAdapter | string> {
  const known = await instances.at(-1)?.requestAdapter(ADAPTER_OPTIONS);
  if (known) return known;
  let dawn: typeof import('webgpu');
  try {
    dawn = await import('webgpu');
  } catch (error) {
    return (
      'The GPU backend in Node needs the optional "webgpu" package: run "npm install webgpu". ' +
      `(${messageOf(error).split('\n')[0]})`
    );
  }
  const fromNewInstance = (): Promise<GPUAdapter | null> => {
    instances.push(dawn.create([]));
    return instances.at(-1)!.requestAdapter(ADAPTER_OPTIONS);
  };
  const folder = findSwiftShaderFolder();
  // Dawn would find nothing either, and print its own stack of warnings.
  if (process.platform === 'linux' && !loadVulkan(folder)) return NO_ADAPTER;
  const manifest = folder && offerSwiftShader(folder);
  let adapter = await fromNewInstance();
  if (!adapter && manifest) {
    // Vulkan loaders before 1.3.207 can replace their drivers, but not add one.
    process.env.VK_ICD_FILENAMES = manifest;
    adapter = await fromNewInstance();
  }
  return adapter ?? NO_ADAPTER;
}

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

export const nodeHost: Host = {
  waitFor,
  requestAdapter,
  memoryBytes: () => Math.min(totalmem(), process.constrainedMemory() || Infinity),
};
