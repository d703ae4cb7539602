import { kernelSource, type Binding, type Kernel } from '../../shaders/kernel.js';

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

export async function compile(device: GPUDevice, kernel: Kernel): Promise<Launcher> {
  const { label, workgroupSize, bindings } = kernel;
  const layout = device.createBindGroupLayout({
    entries: Object.values(bindings).map(({ access }, binding) => ({
      binding,
      visibility: COMPUTE_STAGE,
      buffer: { type: BINDING_TYPES[access] },
    })),
  });
  const pipeline = await device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label, code: kernelSource(kernel) }) },
  });
  return (resources, invocations) => {
    const entries = Object.keys(bindings).map((name, binding) => {
      const resource = resources[name]!;
      return { binding, resource: 'buffer' in resource ? resource : { buffer: resource } };
    });
    const count = Math.ceil(invocations / workgroupSize);
    const rows = Math.ceil(count / device.limits.maxComputeWorkgroupsPerDimension);
    const bindGroup = device.createBindGroup({ layout, entries });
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

export function submit(device: GPUDevice, dispatches: readonly Dispatch[]): void {
  const encoder = device.createCommandEncoder();
  encodePass(encoder, dispatches);
  device.queue.submit([encoder.finish()]);
}
