import { paintShader } from '../../../shaders/picture/paint.js';
import type { BufferPool } from '../../gpu/device/buffers.js';
import { palette, PALETTE_SIZE, type ColourMap } from '../../io/pictures/colour-maps.js';
import { canSmooth } from '../../io/pictures/smoothing.js';
import type { Grid } from '../../model/grid.js';
import type { Painting } from './field-source.js';

interface Program {
  readonly pipeline: GPURenderPipeline;
  readonly bindGroup: GPUBindGroup;
}

/** Paints a buffer of one f32 per cell straight onto a canvas. */
export class GpuPainter {
  readonly canvas = document.createElement('canvas');
  private readonly context = this.canvas.getContext('webgpu')!;
  private readonly device: GPUDevice;
  private readonly format = navigator.gpu.getPreferredCanvasFormat();
  /** By whether it interpolates. */
  private readonly programs = new Map<boolean, Program>();
  private readonly view: GPUBuffer;
  private readonly colours: GPUBuffer;
  private map?: ColourMap;

  constructor(
    private readonly pool: BufferPool,
    private readonly values: GPUBuffer,
    private readonly grid: Grid,
    private readonly terrain?: GPUBuffer,
  ) {
    this.device = pool.device;
    this.context.configure({ device: this.device, format: this.format, alphaMode: 'opaque' });
    this.view = pool.uniform('view', new Float32Array(12));
    this.colours = pool.create('palette', 4 * PALETTE_SIZE);
  }

  private program(isSmooth: boolean): Program {
    const { device, format, terrain, programs } = this;
    if (programs.has(isSmooth)) return programs.get(isSmooth)!;
    const module = device.createShaderModule({
      label: 'paint',
      code: paintShader(terrain !== undefined, isSmooth),
    });
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    });
    const entries = [this.view, this.values, this.colours, ...(terrain ? [terrain] : [])].map(
      (buffer, binding) => ({ binding, resource: { buffer } }),
    );
    const program = {
      pipeline,
      bindGroup: device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
    };
    programs.set(isSmooth, program);
    return program;
  }

  /** The buffer holds the field less `offset`. */
  paint(painting: Painting, offset: number): void {
    this.pool.watch(() => this.draw(painting, offset));
  }

  private draw(
    { cells, width, height, range: [low, high], map, isLog, isSmooth }: Painting,
    offset: number,
  ): void {
    const { canvas, device, grid } = this;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (map !== this.map) device.queue.writeBuffer(this.colours, 0, palette((this.map = map)));
    const view = [
      cells.i,
      cells.j + cells.rows,
      cells.columns / width,
      cells.rows / height,
      grid.nx,
      grid.ny,
      low - offset,
      1 / (isLog ? Math.log(high / low) : high - low),
      isLog ? low : 0,
      offset,
    ];
    device.queue.writeBuffer(this.view, 0, Float32Array.from(view));
    const { pipeline, bindGroup } = this.program(isSmooth && canSmooth(cells, width, height));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [
        { view: this.context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' },
      ],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.draw(3);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  destroy(): void {
    this.context.unconfigure();
  }
}
