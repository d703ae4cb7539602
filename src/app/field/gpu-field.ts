import type { Kernel } from '../../../shaders/kernel.js';
import { fieldKernel, GATHER_KERNEL, ROWS_PER_INVOCATION } from '../../../shaders/picture/field.js';
import { toPair } from '../../../shaders/precision/double-single.js';
import type { GpuBackend } from '../../gpu/backend.js';
import { BufferPool } from '../../gpu/device/buffers.js';
import { USAGE } from '../../gpu/device/usage.js';
import { compile, submit, type Launcher } from '../../gpu/device/pipeline.js';
import type { Range } from '../../io/pictures/colour-maps.js';
import { shownValues } from '../../io/pictures/picture.js';
import { shadeTerrain } from '../../io/pictures/terrain.js';
import { clamp } from '../../model/grid.js';
import { dries } from '../../model/problem.js';
import { flattenBed } from '../../model/sampling.js';
import type { Solver } from '../../simulation/solver.js';
import { Baseline } from './baseline.js';
import { formulaOf, isOnDevice, type Formula } from './field-formulas.js';
import type { FieldSource, Lattice, Painting } from './field-source.js';
import { GpuPainter } from './gpu-painter.js';
import { HostField } from './host-field.js';
import type { ViewField } from './view-fields.js';

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;
/** An offset may be this much further from a field than the field's range is wide, or its values are from zero. */
const OFFSET_SLACK = 1024;
/** Each gains the 24 bits of an f32. */
const MOST_OFFSET_MOVES = 2;

function fromSortKey(key: number): number {
  return new Float32Array(Uint32Array.of(key >= 0x8000_0000 ? key ^ 0x8000_0000 : ~key).buffer)[0];
}

/** Keeps the current field in a buffer of one f32 per cell, whatever the state's bands. */
export class GpuField implements FieldSource {
  readonly canvas: HTMLCanvasElement;
  private readonly gpu: GpuBackend;
  private readonly values: GPUBuffer;
  private readonly extremes: GPUBuffer;
  private readonly origin: GPUBuffer;
  /** Where land can fall dry: each cell's colour as land, which the field's kernel makes opaque or clear. */
  private readonly terrain?: GPUBuffer;
  private readonly painter: GpuPainter;
  /** A formula may hold any number and any function, so the host works it out in f64. It also shows the statistics. */
  private readonly formulas: HostField;
  private showsFormula = false;
  private readonly launchers = new Map<string, Launcher>();
  /** The range of a hurried frame, on its way back. */
  private reading?: Promise<void>;
  private baseline?: Baseline;
  private current = { name: '', steps: 0, offset: 0, range: [0, 0] as Range };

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
    private readonly pool: BufferPool,
    bytes: number,
  ) {
    this.gpu = solver.engine as GpuBackend;
    this.values = pool.create('field', bytes);
    this.extremes = pool.create('extremes', 2 * FLOAT_BYTES);
    this.origin = pool.uniform('origin', new Float32Array(4));
    const { problem } = solver;
    if (dries(problem)) {
      this.terrain = pool.create('terrain', bytes);
      pool.write(this.terrain, shadeTerrain(problem, flattenBed(problem, this.gpu.bed)));
    }
    this.painter = pool.watch(() => new GpuPainter(pool, problem));
    this.canvas = this.painter.canvas;
    this.formulas = new HostField(problem.grid, {
      get steps(): number {
        return solver.steps;
      },
      fieldValues: async ({ name }) => shownValues(problem, await solver.readSnapshot(), name),
    });
  }

  async load(field: ViewField, isHurried = false): Promise<Range> {
    const { name, recipe } = field;
    const { gpu, current } = this;
    const { steps } = gpu.clock;
    await this.reading;
    this.showsFormula = !isOnDevice(recipe);
    if (!isOnDevice(recipe)) return this.formulas.load(field);
    if (name === current.name && steps === current.steps) return current.range;
    const formula = formulaOf(name, recipe, gpu.context);
    if (recipe.kind === 'delta' || recipe.kind === 'error') {
      await (this.baseline ??= new Baseline(this.solver, this.pool)).load(recipe.kind, recipe.index);
    }
    const launch = await this.launcher(name, () => fieldKernel(gpu.context, formula));
    if (isHurried && name === current.name) {
      this.reading = this.evaluate(launch, formula, current.offset).then(
        (range) => void Object.assign(current, { steps, range }),
      );
      // The next load reports a failure.
      this.reading.catch(() => undefined);
      return current.range;
    }
    let offset = name === current.name ? current.offset : (formula.rest ?? 0);
    let range = await this.evaluate(launch, formula, offset);
    // The picture is f32. It keeps what the pairs know only if it counts from the field's value nearest to zero.
    const canMove = gpu.precision === 'extended' && formula.rest !== undefined;
    for (let moves = 0; canMove && moves < MOST_OFFSET_MOVES; moves++) {
      const nearest = clamp(0, ...range);
      if (Math.abs(nearest - offset) <= OFFSET_SLACK * Math.min(range[1] - range[0], Math.abs(nearest)))
        break;
      offset = nearest;
      range = await this.evaluate(launch, formula, offset);
    }
    this.current = { name, steps, offset, range };
    return range;
  }

  /** Fills `values` with the field less `offset`, and gives the field's range. */
  private async evaluate(
    launch: Launcher,
    { rest = 0, needsNeighbours, layer }: Formula,
    offset: number,
  ): Promise<Range> {
    const { gpu, pool, values, extremes, origin, terrain } = this;
    const [baseline, baselineLow] = this.baseline?.parts ?? [];
    const { nx } = gpu.context.problem.grid;
    const shared = { values, extremes, origin, baseline, baselineLow, terrain };
    const dispatches = gpu.state.bands.map(({ uniform, copies, rows }, n) =>
      launch(
        {
          ...shared,
          ...gpu.sourceBuffers(n),
          band: uniform,
          state: copies[gpu.state.current],
          ...(layer && { [layer]: gpu.layers[layer]!.bands[n].copies[0] }),
        },
        nx * Math.ceil(rows / ROWS_PER_INVOCATION),
      ),
    );
    pool.write(origin, Float32Array.from(toPair(offset - rest)));
    pool.write(extremes, Uint32Array.of(0xffff_ffff, 0));
    submit(pool, [...(needsNeighbours ? await gpu.ghostDispatches() : []), ...dispatches]);
    const [low, high] = new Uint32Array(await pool.read(extremes));
    // All may be land.
    return low > high ? [0, 0] : [offset + fromSortKey(low), offset + fromSortKey(high)];
  }

  private async launcher(name: string, kernel: () => Kernel): Promise<Launcher> {
    if (!this.launchers.has(name)) this.launchers.set(name, await compile(this.pool, kernel()));
    return this.launchers.get(name)!;
  }

  paint(painting: Painting): void {
    const { painter, values, terrain } = this;
    if (this.showsFormula) painter.paintFromHost(painting, this.formulas.shown);
    else painter.paint(painting, { values, terrain }, this.current.offset);
  }

  sample(lattice: Lattice): Promise<Float64Array> {
    return this.showsFormula ? this.formulas.sample(lattice) : this.gather(lattice);
  }

  private async gather({ i, j, columns, rows, strideX, strideY }: Lattice): Promise<Float64Array> {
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
      submit(scratch, [launch({ lattice, values: this.values, samples }, count)]);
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
