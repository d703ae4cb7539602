// WebGPU from the optional `webgpu` package, which is Dawn.

import { existsSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { NO_ADAPTER_FOUND, type OfferedAdapter } from '../host/host.js';
import { messageOf } from '../model/messages/errors.js';
import { findSwiftShaderFolder, SWIFTSHADER_MANIFEST } from './chromium.js';

type Dawn = typeof import('webgpu');

const NO_ADAPTER = `${NO_ADAPTER_FOUND} Install a GPU driver, or Chromium for its software adapter.`;
const VULKAN_LOADER = 'libvulkan.so.1';
/** Linux reaches a GPU through one of these: most drivers, NVIDIA's, that of WSL, and those of Mali and Adreno. */
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/mali0', '/dev/kgsl-3d0'];
const DRIVER_SETTINGS = [
  'VK_ICD_FILENAMES',
  'VK_DRIVER_FILES',
  'VK_LOADER_DRIVERS_SELECT',
  'VK_LOADER_DRIVERS_DISABLE',
];
const RTLD_NODELETE = 0x1000;
const ADAPTER_OPTIONS: GPURequestAdapterOptions = { powerPreference: 'high-performance' };

/** By the flags that each was made with. Dawn crashes if an instance is collected while one of its devices lives. */
const instances: { flags: string; gpu: GPU }[] = [];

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

/**
 * Offers Chromium's SwiftShader beside the system's drivers, and returns its manifest.
 * It works only on the main thread: a worker's `process.env` is a copy that native code does not see.
 */
export function offerSwiftShader(folder = findSwiftShaderFolder()): string | undefined {
  const { env } = process;
  if (!folder || (env.VK_ICD_FILENAMES ?? env.VK_DRIVER_FILES)) return undefined;
  const manifest = join(folder, SWIFTSHADER_MANIFEST);
  env.XDG_RUNTIME_DIR ??= tmpdir();
  env.VK_ADD_DRIVER_FILES ??= manifest;
  return manifest;
}

function describeLoadFailure(error: unknown): string {
  const reason = messageOf(error).split('\n')[0];
  if (/Cannot find (package|module) 'webgpu'/.test(reason)) {
    return 'The GPU backend in Node needs the optional "webgpu" package: run "npm install webgpu".';
  }
  const remedy = /GLIBCXX|CXXABI/.test(reason)
    ? 'It needs a newer C++ library than this system has. Put the folder of a newer libstdc++.so.6 in ' +
      'LD_LIBRARY_PATH, from a GCC module or conda, or run Cornerflux under Deno or in a container.'
    : 'Reinstall it, or run Cornerflux under Deno or in a container with a newer system.';
  return `The "webgpu" package cannot be loaded (${reason}). ${remedy}`;
}

/**
 * SwiftShader checks the bounds of each float that it loads, which is a fifth of its time. Those checks guard a
 * browser against a page's shaders, and here the shaders are our own.
 */
const WITHOUT_BOUNDS_CHECKS = ['adapter=SwiftShader', 'enable-dawn-features=disable_robustness'].join('\n');

async function adapterFrom(dawn: Dawn, flags: string, isFresh = false): Promise<GPUAdapter | null> {
  if (isFresh || !instances.some((instance) => instance.flags === flags)) {
    instances.push({ flags, gpu: dawn.create(flags ? flags.split('\n') : []) });
  }
  const adapter = await instances
    .findLast((instance) => instance.flags === flags)!
    .gpu.requestAdapter(ADAPTER_OPTIONS);
  const isChecked = flags !== WITHOUT_BOUNDS_CHECKS && /swiftshader/i.test(adapter?.info.device ?? '');
  return isChecked ? adapterFrom(dawn, WITHOUT_BOUNDS_CHECKS) : adapter;
}

/**
 * Dawn prints a warning that cannot be turned off for each lavapipe that it meets: an old one lacks a feature, and a new
 * one has limits too high. So that driver is left out, unless the user has chosen the drivers.
 */
async function withoutLavapipe<T>(request: () => Promise<T>): Promise<T> {
  const { env } = process;
  if (DRIVER_SETTINGS.some((name) => name in env)) return request();
  env.VK_LOADER_DRIVERS_DISABLE = '*lvp*';
  try {
    return await request();
  } finally {
    delete env.VK_LOADER_DRIVERS_DISABLE;
  }
}

const mayHaveGpu = (): boolean =>
  process.platform !== 'linux' ||
  GPU_DEVICES.some(existsSync) ||
  DRIVER_SETTINGS.some((name) => name in process.env);

/** The default adapter, or a sentence on why there is none. */
export async function dawnAdapter({ needsHardware = false } = {}): Promise<GPUAdapter | string> {
  let dawn: Dawn;
  try {
    dawn = await import('webgpu');
  } catch (error) {
    return describeLoadFailure(error);
  }
  // The Vulkan loader would print an error for drivers that find no device.
  if (needsHardware && !mayHaveGpu()) return NO_ADAPTER;
  const known = instances.length > 0 && (await withoutLavapipe(() => adapterFrom(dawn, '')));
  if (known) return known;
  const folder = findSwiftShaderFolder();
  // Dawn would find nothing either, and print its own stack of warnings.
  if (process.platform === 'linux' && !loadVulkan(folder)) return NO_ADAPTER;
  const manifest = offerSwiftShader(folder);
  const search = (): Promise<GPUAdapter | null> => adapterFrom(dawn, '', true);
  const isLavapipeLast = manifest !== undefined || mayHaveGpu();
  const adapter = (isLavapipeLast ? await withoutLavapipe(search) : null) ?? (await search());
  if (adapter || !manifest) return adapter ?? NO_ADAPTER;
  if (!isMainThread) {
    return (
      `${NO_ADAPTER_FOUND} A worker thread cannot show the Vulkan loader where SwiftShader is: start Node with ` +
      `VK_ICD_FILENAMES=${manifest} in its environment.`
    );
  }
  // Vulkan loaders before 1.3.207 can replace their drivers, but not add one.
  process.env.VK_ICD_FILENAMES = manifest;
  return (await search()) ?? NO_ADAPTER;
}

/** Dawn chooses by name alone, so of several adapters of one name it can give only the first. */
export async function dawnAdapters(): Promise<OfferedAdapter[] | string> {
  const first = await dawnAdapter();
  if (typeof first === 'string') return first;
  const dawn = await import('webgpu');
  // It has no call that lists them, but does so in the error for a name that matches none.
  const named = (name: string): Promise<GPUAdapter | null> =>
    /llvmpipe/.test(first.info.device)
      ? adapterFrom(dawn, `adapter=${name}`)
      : withoutLavapipe(() => adapterFrom(dawn, `adapter=${name}`));
  const listing = await named('\t').then(() => '', messageOf);
  const rows = [...listing.matchAll(/backend: '(.*?)', name: '(.*)'/g)];
  const names = rows.filter(([, backend]) => backend === rows[0][1]).map(([, , name]) => name);
  if (names.length === 0) return [{ adapter: first }];
  const found: OfferedAdapter[] = [];
  for (const [index, name] of names.entries()) {
    const adapter = await named(name);
    if (adapter)
      found.push({ adapter, isShadowed: names.findIndex((other) => other.includes(name)) < index });
  }
  return found;
}
