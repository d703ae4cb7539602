import { GpuError } from '../model/errors.js';
import { host } from './host.js';

export interface AdapterSummary {
  /** For labelling figures. */
  readonly name: string;
  /** It runs on the CPU, so its speed says nothing about a real GPU's. */
  readonly isSoftware: boolean;
}

export function describeAdapter(info: GPUAdapterInfo): AdapterSummary {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  const details = [vendor, architecture, device, description].join(' ');
  if (/swiftshader/i.test(details)) return { name: 'SwiftShader (software)', isSoftware: true };
  const isSoftware = isFallbackAdapter || /llvmpipe|lavapipe|basic.render|\bwarp\b/i.test(details);
  const name = [vendor, device.startsWith('0x') ? '' : device, architecture].filter(Boolean).join(' ');
  return { name: `${name || description || 'unnamed GPU'}${isSoftware ? ' (software)' : ''}`, isSoftware };
}

export async function requestAdapter(): Promise<GPUAdapter> {
  const adapter = await host().requestAdapter();
  if (typeof adapter === 'string') throw new GpuError('unavailable', adapter);
  return adapter;
}

/** A device with the default limits: row bands make higher ones unnecessary. */
export async function requestDevice(adapter?: GPUAdapter): Promise<GPUDevice> {
  adapter ??= await requestAdapter();
  const requiredFeatures: GPUFeatureName[] = adapter.features.has('timestamp-query')
    ? ['timestamp-query']
    : [];
  return adapter.requestDevice({ requiredFeatures });
}
