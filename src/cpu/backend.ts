import { LARGEST_STATE } from '../../shaders/schemes/advance.js';
import { host } from '../host/host.js';
import type { Batch, BatchResult } from '../loop/batch.js';
import { HostBackend } from '../loop/host-backend.js';
import { CROSSING_PARTS, faceCount } from '../model/boundaries/crossings.js';
import { widthOf } from '../model/layers.js';
import type { Measured } from '../model/observing/monitor.js';
import type { Pacer } from '../model/pacer.js';
import { BED_LANE, decodeFault } from '../model/precision/deviations.js';
import { LANES, type CpuPrecision } from '../model/precision/precision.js';
import { holdsSurface, layersOf, type Problem } from '../model/problem.js';
import type {
  CpuMemo,
  ExactState,
  LayerName,
  Reference,
  RowSource,
  RowSpan,
  StartingState,
} from '../model/state.js';
import type { Recipe } from './compiler/compile.js';
import { encodingOf, faintestFor, type Encoding } from './encoding.js';
import type { Meter } from './meter.js';
import type { ChangeOver, NativeHost } from './native.js';
import type { Executable } from './rows.js';
import { mailBytes } from './slabs/exchange.js';
import { cutIntoSlabs, placeSlabs, slabBytes, withoutFunctions, type SlabPlace } from './slabs/plan.js';
import type { Crew } from './slabs/threads.js';
import { tilesOf } from './slabs/tiles.js';
import { Store } from './store.js';

export function cpuMemoryBytes(problem: Problem, precision: CpuPrecision = 'double'): number {
  const { nx, ny } = problem.grid;
  return slabBytes(problem, precision, ny) + (problem.bed ? nx * ny * Float64Array.BYTES_PER_ELEMENT : 0);
}

export interface CpuOptions {
  /** For `single`: the state that its deviations count from. Without one it runs in `double`. */
  readonly atRest?: Reference;
  /** The backend stops it when it is destroyed. */
  readonly crew: Crew;
  /** Replaces the start, to the bit, if this backend wrote it in this precision. */
  readonly exact?: ExactState;
  /** The most that one slab's rows may take. */
  readonly slabBytes?: number;
  readonly native?: boolean;
}

/** The shaders' functions of a point, compiled to WebAssembly SIMD, on threads. */
export class CpuBackend extends HostBackend {
  readonly kind = 'cpu';
  readonly adapter: string;
  readonly precision: CpuPrecision;
  readonly threads: number;
  readonly memoryBytes: number;
  /** Where the host can run native code. */
  changeOver?: ChangeOver;
  protected readonly crossed: Float64Array;
  private cells!: Store;
  private writes = 0;
  private meter?: Promise<Meter>;
  private faintest: CpuMemo['faintest'] = { state: 0, dye: 0 };

  static async create(
    problem: Problem,
    start: StartingState,
    options: CpuOptions,
    pacer: Pacer,
  ): Promise<CpuBackend> {
    const backend = new CpuBackend(encodingOf(problem, start, options.atRest), start, options.crew);
    await backend.setUp(options);
    await backend.cells.writeMaps(pacer.part(0, 0));
    await backend.begin(start, pacer);
    if (options.exact) backend.restore(options.exact);
    return backend;
  }

  private constructor(
    private readonly encoding: Encoding,
    start: StartingState,
    private readonly crew: Crew,
  ) {
    super(encoding.problem, start);
    this.precision = encoding.precision;
    this.threads = Math.max(crew.workers, 1);
    const crossedBytes = Float64Array.BYTES_PER_ELEMENT * CROSSING_PARTS * faceCount(this.problem);
    this.crossed = new Float64Array(new (crew.workers > 0 ? SharedArrayBuffer : ArrayBuffer)(crossedBytes));
    this.crossed.set(start.crossed ?? []);
    this.adapter = `CPU (${this.precision === 'single' ? 'f32' : 'f64'})`;
    this.memoryBytes = cpuMemoryBytes(this.problem, this.precision);
  }

  /** The shaders and their compiler are loaded only by a run that needs them. */
  private async findPrograms(isShared: boolean, wantsNative: boolean): Promise<Executable> {
    const { changeOver } = host() as Partial<NativeHost>;
    const loadCompiler = (): Promise<typeof import('./compiler/compile.js')> =>
      import('./compiler/compile.js');
    // A page always compiles, so it fetches both at once.
    const [{ programSources }] = await Promise.all([import('./programs.js'), changeOver ?? loadCompiler()]);
    const recipe: Recipe = {
      sources: programSources(this.encoding, this.edges),
      precision: this.precision,
      isShared,
    };
    this.changeOver = await changeOver?.(recipe, this.crew, wantsNative);
    return this.changeOver?.kept ?? (await loadCompiler()).compileRun(recipe);
  }

  private async setUp({ slabBytes, native }: CpuOptions): Promise<void> {
    const { encoding, precision, threads, edges, crew } = this;
    const isShared = crew.workers > 0;
    const { module, programs } = await this.findPrograms(isShared, native ?? true);
    const problem = withoutFunctions(this.problem);
    const spans = cutIntoSlabs(problem, precision, threads, slabBytes);
    const common = {
      module,
      programs,
      problem,
      precision,
      reference: encoding.codec.reference,
      flatBed: encoding.flatBed,
      edges,
      tiles: tilesOf(this.problem),
      spans,
      threads,
    };
    const places = placeSlabs(common, isShared);
    const mail = new (isShared ? SharedArrayBuffer : ArrayBuffer)(mailBytes(common));
    const each = places.length / threads;
    const ownOf = (thread: number): SlabPlace[] => places.slice(thread * each, (thread + 1) * each);
    await crew.begin(
      Array.from({ length: threads }, (_, thread) => ({
        ...common,
        mail,
        crossed: this.crossed,
        thread,
        own: ownOf(thread),
      })),
    );
    this.cells = new Store(encoding, this.bed, places);
  }

  protected async take(batch: Batch): Promise<BatchResult> {
    const results = await (this.changeOver ?? this.crew).take({
      ...batch,
      faintest: this.faintest,
      writes: this.writes,
    });
    // The threads agree in all but their faults, of which the lowest is the one that a single sweep would meet.
    const result = results.find(({ fault }) => fault) ?? results[0];
    this.cells.home = result.home;
    if (!result.fault) return result;
    const { cell } = result.fault;
    const largest = this.precision === 'single' ? LARGEST_STATE : Infinity;
    const q = decodeFault(this.encoding.codec, this.bed, cell, result.fault.q, largest);
    return { ...result, fault: { cell, q } };
  }

  rows(layer?: LayerName): RowSource {
    return this.cells.rows(layer);
  }

  async measure(): Promise<Measured> {
    this.meter ??= import('./meter.js').then(({ Meter }) => new Meter(this.encoding, this.cells, this.bed));
    return (await this.meter).measure(this.clock.time, this.crossed.slice());
  }

  async writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<void> {
    const size = await this.cells.writeLayer(layer, rows, pacer);
    if (layer === 'dye') this.faintest = { ...this.faintest, dye: size * faintestFor(this.precision, 1) };
  }

  protected async store(rows: RowSource, pacer: Pacer): Promise<void> {
    this.writes++;
    this.faintest = {
      ...this.faintest,
      state: faintestFor(this.precision, await this.cells.writeState(rows, pacer)),
    };
  }

  async readExact(
    pacer: Pacer,
    span: RowSpan = { first: 0, end: this.problem.grid.ny },
  ): Promise<ExactState> {
    const { problem, cells, encoding } = this;
    const { bed } = cells.layout;
    const count = problem.grid.nx * (span.end - span.first);
    const memo = { maxSpeed: this.maxSpeed, faintest: this.faintest };
    if (this.precision === 'double') {
      const surface = holdsSurface(problem)
        ? cells.readPlanes([cells.home], new Float64Array(count), 1, span.first)
        : undefined;
      return { kind: 'cpu', ...(await this.readWhole(pacer, span)), surface, memo };
    }
    const deviations = new Float32Array(count * LANES);
    for (let at = BED_LANE; at < deviations.length; at += LANES) deviations[at] = encoding.flatBed;
    cells.readPlanes(
      [...cells.planesOf(), ...(bed === undefined ? [] : [bed])],
      deviations,
      LANES,
      span.first,
    );
    const held = layersOf(problem).map((name) => {
      const width = widthOf(problem, name);
      return [
        name,
        cells.readPlanes(cells.planesOf(name), new Float32Array(count * width), width, span.first),
      ] as const;
    });
    const device = {
      precision: 'single',
      deviations,
      layers: Object.fromEntries(held),
      reference: encoding.codec.reference,
    } as const;
    return { kind: 'cpu', device, memo };
  }

  private restore(exact: ExactState): void {
    const { cells } = this;
    if (exact.kind !== 'cpu' || !exact.memo || 'device' in exact !== (this.precision === 'single')) return;
    this.maxSpeed = this.peakSpeed = exact.memo.maxSpeed;
    this.faintest = exact.memo.faintest;
    if ('device' in exact) {
      cells.writePlanes(cells.planesOf(), exact.device.deviations, LANES);
      for (const name of layersOf(this.problem)) {
        const held = exact.device.layers[name];
        if (held) cells.writePlanes(cells.planesOf(name), held, widthOf(this.problem, name));
      }
    } else if (exact.surface) cells.writePlanes([cells.home], exact.surface, 1);
  }

  destroy(): void {
    this.crew.stop();
  }
}
