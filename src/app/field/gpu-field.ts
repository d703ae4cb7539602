import { fieldKernel, GATHER_KERNEL, ROWS_PER_INVOCATION } from '../../../shaders/display.js';
import { float } from '../../../shaders/wgsl.js';
import type { GpuBackend } from '../../gpu/backend.js';
import { BufferPool, USAGE } from '../../gpu/buffers.js';
import { compile, submit, type Launcher } from '../../gpu/pipeline.js';
import type { Range } from '../../io/colour-maps.js';
import { GHOSTS, interior } from '../../model/grid.js';
import { Pacer } from '../../model/pacer.js';
import { equationOf } from '../../model/problem.js';
import { DeviationCodec, LANES, restProperties } from '../../model/reference.js';
import { exactRows, rowsOf, type RowSource } from '../../model/sampling.js';
import type { Solver } from '../../simulation/solver.js';
import type { FieldSource, Lattice, Painting } from './field-source.js';
import { GpuPainter } from './gpu-painter.js';
import { residualScale, type ViewField, type ViewRecipe } from './view-fields.js';

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;
const NEEDS_NEIGHBOURS = ['vorticity', 'schlieren', 'residual'];

/** The WGSL for a field's deviation, and the constant that the host adds back in f64. */
function formulaOf(recipe: ViewRecipe, { problem, reference }: GpuBackend['context']): [string, number] {
  switch (recipe.kind) {
    case 'conserved':
      return [`conserved(q)[${recipe.index}]`, reference.rest[recipe.index]];
    case 'primitive':
      return [`primitive(q)[${recipe.index}]`, restProperties(problem, reference).primitives[recipe.index]];
    case 'surface':
      return ['q.x', reference.rest[0] + reference.bed];
    case 'bed':
      return ['q.w', reference.bed];
    case 'speed':
      return ['speed(q)', 0];
    case 'speed-ratio':
      return ['speed(q) / soundSpeed(q)', 0];
    case 'vorticity':
      return ['dot(LANE_Y, slopeX(i, j)) - dot(LANE_X, slopeY(i, j))', 0];
    case 'schlieren':
      return [`length(vec2f(slopeX(i, j)[${recipe.index}], slopeY(i, j)[${recipe.index}]))`, 0];
    case 'residual':
      return [`length(${float(residualScale(problem))} * northEastResidual(i, j))`, 0];
    case 'delta':
    case 'error':
      return [`q[${recipe.index}]`, 0];
  }
}

function fromSortKey(key: number): number {
  return new Float32Array(Uint32Array.of(key >= 0x8000_0000 ? key ^ 0x8000_0000 : ~key).buffer)[0];
}

/** Keeps the current field in a buffer of one f32 per cell, whatever the state's bands. */
export class GpuField implements FieldSource {
  readonly canvas: HTMLCanvasElement;
  private readonly gpu: GpuBackend;
  private readonly pool: BufferPool;
  private readonly values: GPUBuffer;
  private readonly extremes: GPUBuffer;
  private readonly painter: GpuPainter;
  private readonly launchers = new Map<string, Launcher>();
  private baseline?: { buffer: GPUBuffer; key: string };
  private current = { key: '', offset: 0, range: [0, 0] as Range };

  static async create(solver: Solver): Promise<GpuField> {
    const pool = new BufferPool((solver.engine as GpuBackend).device);
    const bytes = solver.problem.grid.nx * solver.problem.grid.ny * FLOAT_BYTES;
    try {
      return await pool.allocating('The picture', bytes, () => new GpuField(solver, pool, bytes));
    } catch (error) {
      pool.destroy();
      throw error;
    }
  }

  private constructor(
    private readonly solver: Solver,
    pool: BufferPool,
    bytes: number,
  ) {
    this.gpu = solver.engine as GpuBackend;
    this.pool = pool;
    this.values = pool.create('field', bytes);
    this.extremes = pool.create('extremes', 2 * FLOAT_BYTES);
    this.painter = new GpuPainter(pool, this.values, solver.problem.grid);
    this.canvas = this.painter.canvas;
  }

  async load({ name, recipe }: ViewField): Promise<Range> {
    const { gpu, pool, values, extremes } = this;
    const key = `${name} ${gpu.clock.steps}`;
    if (key === this.current.key) return this.current.range;
    const [expression, offset] = formulaOf(recipe, gpu.context);
    const baseline =
      recipe.kind === 'delta' || recipe.kind === 'error'
        ? await this.loadBaseline(recipe.kind, recipe.index)
        : undefined;
    const launch = await this.launcher(name, () =>
      fieldKernel(gpu.context, expression, baseline !== undefined),
    );
    const { nx } = gpu.context.problem.grid;
    const dispatches = gpu.state.bands.map(({ uniform, copies, rows }) =>
      launch(
        { band: uniform, state: copies[gpu.state.current], values, extremes, baseline },
        nx * Math.ceil(rows / ROWS_PER_INVOCATION),
      ),
    );
    pool.device.queue.writeBuffer(extremes, 0, Uint32Array.of(0xffff_ffff, 0));
    submit(pool.device, [
      ...(NEEDS_NEIGHBOURS.includes(recipe.kind) ? gpu.ghostDispatches : []),
      ...dispatches,
    ]);
    const [low, high] = [...new Uint32Array(await pool.read(extremes))].map(
      (sortKey) => offset + fromSortKey(sortKey),
    );
    this.current = { key, offset, range: [low, high] };
    return this.current.range;
  }

  /** The exact or unperturbed state as the GPU would store it, so that equal states differ by exactly zero. */
  private async loadBaseline(kind: 'delta' | 'error', index: number): Promise<GPUBuffer> {
    const { gpu, pool, solver } = this;
    const { problem, reference } = gpu.context;
    const { nx, ny } = problem.grid;
    const key = `${kind} ${index} ${kind === 'error' && problem.exact !== problem.initial ? solver.time : ''}`;
    this.baseline ??= { buffer: pool.create('baseline', this.values.size), key: '' };
    if (this.baseline.key === key) return this.baseline.buffer;
    const rows: RowSource =
      kind === 'error'
        ? exactRows(problem, gpu.bed, solver.time)
        : rowsOf(Object.values(solver.unperturbed!), nx);
    const codec = new DeviationCodec(problem, reference);
    const row = new Float64Array(nx * equationOf(problem).fields.length);
    const deviations = new Float32Array(nx * LANES);
    const lane = new Float32Array(nx);
    const pacer = new Pacer();
    for (let j = 0; j < ny; j++) {
      rows(j, row);
      codec.encode(row, interior(gpu.bed[j + GHOSTS], 1), deviations);
      for (let i = 0; i < nx; i++) lane[i] = deviations[i * LANES + index];
      pool.device.queue.writeBuffer(this.baseline.buffer, j * lane.byteLength, lane);
      if (pacer.due) await pacer.pause();
    }
    this.baseline.key = key;
    return this.baseline.buffer;
  }

  private async launcher(name: string, kernel: () => Parameters<typeof compile>[1]): Promise<Launcher> {
    if (!this.launchers.has(name)) this.launchers.set(name, await compile(this.pool.device, kernel()));
    return this.launchers.get(name)!;
  }

  paint(painting: Painting): void {
    const [low, high] = painting.range.map((value) => value - this.current.offset);
    this.painter.paint({ ...painting, range: [low, high] });
  }

  async sample({ i, j, columns, rows, strideX, strideY }: Lattice): Promise<Float64Array> {
    const { nx } = this.solver.problem.grid;
    const count = columns * rows;
    const launch = await this.launcher('', () => GATHER_KERNEL);
    const scratch = new BufferPool(this.pool.device);
    try {
      const lattice = scratch.uniform(
        'lattice',
        Int32Array.of(j * nx + i, strideX, strideY * nx, columns, count, 0, 0, 0),
      );
      const samples = scratch.create('samples', count * FLOAT_BYTES, USAGE.storage | USAGE.copySource);
      submit(scratch.device, [launch({ lattice, values: this.values, samples }, count)]);
      const { offset } = this.current;
      return new Float64Array(new Float32Array(await scratch.read(samples))).map(
        (deviation) => offset + deviation,
      );
    } finally {
      scratch.destroy();
    }
  }

  destroy(): void {
    this.painter.destroy();
    this.pool.destroy();
  }
}
