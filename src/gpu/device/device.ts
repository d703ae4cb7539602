import { host, type OfferedAdapter } from '../../host/host.js';
import { GpuError, InputError, messageOf } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { adoptDevice, refusal } from './refusals.js';

export const SOFTWARE_MARK = ' (software)';

export interface AdapterSummary {
  /** For labelling figures. */
  readonly name: string;
  /** It runs on the CPU, so its speed says nothing about a real GPU's. */
  readonly isSoftware: boolean;
}

export function describeAdapter(info: GPUAdapterInfo): AdapterSummary {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  const details = [vendor, architecture, device, description].join(' ');
  if (/swiftshader/i.test(details)) return { name: `SwiftShader${SOFTWARE_MARK}`, isSoftware: true };
  const isSoftware = isFallbackAdapter || /llvmpipe|lavapipe|basic.render|\bwarp\b/i.test(details);
  // Some hosts give PCI numbers for the vendor and the device, and the name as the description.
  const words = [vendor, device, architecture].filter((word) => word && !/^(0x[\da-f]+|\d+)$/i.test(word));
  const name = words.join(' ') || description || 'unnamed GPU';
  return { name: `${name}${isSoftware ? SOFTWARE_MARK : ''}`, isSoftware };
}

export async function listAdapters(): Promise<(AdapterSummary & OfferedAdapter)[]> {
  const offered = await host().listAdapters();
  if (typeof offered === 'string') throw new GpuError('unavailable', offered);
  return offered.map((entry) => ({ ...entry, ...describeAdapter(entry.adapter.info) }));
}

async function findAdapter(wanted: number | string): Promise<GPUAdapter> {
  const adapters = await listAdapters();
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');
  // A small number is a place in the list, and a larger one such as 4090 a part of a name.
  const found = /^\d\d?$/.test(String(wanted))
    ? adapters[Number(wanted)]
    : adapters.find(
        ({ name }) => plain(String(wanted)) !== '' && plain(name).includes(plain(String(wanted))),
      );
  if (!found) {
    const choices = adapters.map(({ name }, index) => `${index}: ${name}`).join('; ');
    throw new InputError(`there is no adapter ${quote(String(wanted))} (valid: ${choices})`);
  }
  if (!found.isShadowed) return found.adapter;
  throw new InputError(
    `adapter ${wanted} has the same name as an earlier one, and WebGPU can choose only by name; ` +
      "hide the other GPUs from this process, as Slurm's ConstrainDevices=yes or a container does",
  );
}

/** `wanted` is a place in `listAdapters`, or a part of a name. */
export async function requestAdapter(wanted?: number | string): Promise<GPUAdapter> {
  if (wanted !== undefined) return findAdapter(wanted);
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
  return adapter.requestDevice({ requiredFeatures }).then(adoptDevice, (error: unknown) => {
    throw refusal(messageOf(error));
  });
}
