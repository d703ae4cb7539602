import { takeBatch, type Batch, type BatchResult } from '../loop/batch.js';
import { HostBackend } from '../loop/host-backend.js';
import { denseBlock, planeLength } from '../model/block.js';
import { CROSSING_PARTS, faceCount } from '../model/boundaries/crossings.js';
import { widthOf } from '../model/layers.js';
import { yieldToEventLoop, type Pacer } from '../model/pacer.js';
import { equationOf, ghostDepth, hasDye, layersOf, type Problem } from '../model/problem.js';
import type { ExactState, LayerName, RowSource, RowSpan, StartingState } from '../model/state.js';
import { copiesIn } from '../model/stepping/routes.js';
import type { Vector } from './patch.js';
import { Region } from './region.js';
import { referenceRoutes, ReferenceStepper } from './stepper.js';

export function referenceMemoryBytes(problem: Problem): number {
  const { nx, ny } = problem.grid;
  const copies = copiesIn(referenceRoutes(problem));
  const planes =
    equationOf(problem).fields.length * copies +
    (problem.bed ? 1 : 0) +
    layersOf(problem).reduce((sum, layer) => sum + widthOf(problem, layer), 0) +
    (hasDye(problem) ? 6 : 0);
  return (
    planes *
    planeLength(denseBlock(nx, { first: 0, end: ny }, ghostDepth(problem))) *
    Float64Array.BYTES_PER_ELEMENT
  );
}

/** The method in plain f64, on one thread. The fast backends are checked against it. */
export class ReferenceBackend extends HostBackend {
  readonly kind = 'reference';
  readonly adapter = 'CPU (f64 reference)';
  readonly precision = 'double';
  readonly threads = 1;
  readonly memoryBytes: number;
  protected readonly crossed: Float64Array;
  private readonly grid: Region;
  private readonly stepper: ReferenceStepper;

  static async create(
    problem: Problem,
    start: StartingState,
    pacer: Pacer,
    exact?: ExactState,
  ): Promise<ReferenceBackend> {
    const backend = new ReferenceBackend(problem, start);
    await backend.begin(start, pacer);
    if (exact?.kind === 'reference' && exact.memo) backend.maxSpeed = exact.memo.maxSpeed;
    return backend;
  }

  private constructor(problem: Problem, start: StartingState) {
    super(problem, start);
    this.memoryBytes = referenceMemoryBytes(problem);
    this.grid = new Region(problem, start.bed, this.edges, { first: 0, end: problem.grid.ny });
    this.crossed = start.crossed?.slice() ?? new Float64Array(CROSSING_PARTS * faceCount(problem));
    this.stepper = new ReferenceStepper(problem, start.bed, this.grid, this.crossed, start.dyeRange);
  }

  protected async take(batch: Batch): Promise<BatchResult> {
    const result = takeBatch(this.problem, this.edges, this.stepper, batch);
    await yieldToEventLoop();
    return result;
  }

  rows(layer?: LayerName): RowSource {
    return this.grid.rowsOf(layer ? this.stepper.layers[layer]! : this.stepper.state);
  }

  async readExact(pacer: Pacer, span?: RowSpan): Promise<ExactState> {
    // The speed behind a longer step does not follow from the state alone.
    const memo = this.problem.longerSteps
      ? { maxSpeed: this.maxSpeed, faintest: { state: 0, dye: 0 } }
      : undefined;
    return { kind: 'reference', ...(await this.readWhole(pacer, span)), memo };
  }

  writeLayer(layer: LayerName, rows: RowSource, pacer: Pacer): Promise<void> {
    return this.load(
      (this.stepper.layers[layer] ??= this.grid.allocate(widthOf(this.problem, layer))),
      rows,
      pacer,
      layer,
    );
  }

  protected store(rows: RowSource, pacer: Pacer): Promise<void> {
    return this.load(this.stepper.state, rows, pacer);
  }

  private async load(fields: Vector, rows: RowSource, pacer: Pacer, layer?: LayerName): Promise<void> {
    const { ny } = this.problem.grid;
    for (const j of this.grid.load(fields, rows, layer))
      if (pacer.due) await pacer.pause(Math.min(Math.max(j / ny, 0), 1));
  }

  destroy(): void {
    // It holds nothing but arrays.
  }
}
