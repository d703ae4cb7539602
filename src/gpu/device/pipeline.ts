import { kernelSource, type Binding, type Kernel } from '../../../shaders/kernel.js';
import { host } from '../../host/host.js';
import { messageOf } from '../../model/messages/errors.js';
import type { BufferPool } from './buffers.js';
import { refusal } from './refusals.js';

const COMPUTE_STAGE = 0x4;
const BINDING_TYPES: Record<Binding['access'], GPUBufferBindingType> = {
  uniform: 'uniform',
  read: 'read-only-storage',
  read_write: 'storage',
};

/** One launch of a kernel, ready to be encoded any number of times. */
export interface Dispatch {
  readonly label: string;
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly workgroups: readonly [number, number];
}

export type Resources = Record<string, GPUBuffer | GPUBufferBinding | undefined>;

/** Binds buffers by the names that the kernel gave them. Others are ignored. */
export type Launcher = (resources: Resources, invocations: number) => Dispatch;

interface Compiled {
  readonly layout: GPUBindGroupLayout;
  readonly pipeline: GPUComputePipeline;
}

/** Enough for three schemes side by side. */
const MOST_KEPT_PIPELINES = 128;
/** Those of a run, whose stages share many, or of a device. By their source, with the one that was used last at the end. */
const keptPipelines = new WeakMap<BufferPool | GPUDevice, Map<string, Promise<Compiled>>>();

/** For a device that will set up the same shaders again and again. */
export function keepPipelines(device: GPUDevice): void {
  if (!keptPipelines.has(device)) keptPipelines.set(device, new Map());
}

async function compileAfresh(pool: BufferPool, { label, bindings }: Kernel, code: string): Promise<Compiled> {
  const { device } = pool;
  const [layout, compiled] = pool.watch(() => {
    const group = device.createBindGroupLayout({
      entries: Object.values(bindings).map(({ access }, binding) => ({
        binding,
        visibility: COMPUTE_STAGE,
        buffer: { type: BINDING_TYPES[access] },
      })),
    });
    const descriptor = {
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [group] }),
      compute: { module: device.createShaderModule({ label, code }) },
    };
    return [group, device.createComputePipelineAsync(descriptor)] as const;
  });
  const pipeline = await host()
    .waitFor(compiled)
    .catch(async (error: unknown) => {
      // The shader's own error says more than the pipeline's.
      await pool.check();
      throw refusal(messageOf(error));
    });
  return { layout, pipeline };
}

export async function compile(pool: BufferPool, kernel: Kernel): Promise<Launcher> {
  const { label, workgroupSize, bindings } = kernel;
  const { device } = pool;
  const [code, owner] = [kernelSource(kernel), keptPipelines.has(device) ? device : pool];
  const kept = keptPipelines.get(owner) ?? new Map<string, Promise<Compiled>>();
  const compiled = kept.get(code) ?? compileAfresh(pool, kernel, code);
  kept.delete(code);
  keptPipelines.set(owner, kept.set(code, compiled));
  if (kept.size > MOST_KEPT_PIPELINES) kept.delete(kept.keys().next().value!);
  // One that failed, as for want of memory, gets another try.
  compiled.catch(() => kept.delete(code));
  const { layout, pipeline } = await compiled;
  return (resources, invocations) => {
    const entries = Object.keys(bindings).map((name, binding) => {
      const resource = resources[name]!;
      return { binding, resource: 'buffer' in resource ? resource : { buffer: resource } };
    });
    const count = Math.max(Math.ceil(invocations / workgroupSize), 1);
    const rows = Math.ceil(count / device.limits.maxComputeWorkgroupsPerDimension);
    const bindGroup = pool.watch(() => device.createBindGroup({ layout, entries }));
    return { label, pipeline, bindGroup, workgroups: [Math.ceil(count / rows), rows] };
  };
}

export function encodePass(
  encoder: GPUCommandEncoder,
  dispatches: readonly Dispatch[],
  descriptor?: GPUComputePassDescriptor,
): void {
  const pass = encoder.beginComputePass(descriptor);
  for (const { pipeline, bindGroup, workgroups } of dispatches) {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(...workgroups);
  }
  pass.end();
}

export function submit(pool: BufferPool, dispatches: readonly Dispatch[]): void {
  pool.watch((device) => {
    const encoder = device.createCommandEncoder();
    encodePass(encoder, dispatches);
    device.queue.submit([encoder.finish()]);
  });
}
