import { cellIndex, denseBlock, gather, planeLength, scatter, type Block } from '../model/block.js';
import type { Edge, Moment } from '../model/boundaries/edges.js';
import { fillGhosts, ghostLines, type GhostLine } from '../model/boundaries/ghosts.js';
import { bedRow } from '../model/grid.js';
import { widthOf } from '../model/layers.js';
import { paddedRows } from '../model/padded-rows.js';
import { equationOf, ghostDepth, type Problem } from '../model/problem.js';
import type { BedRows, LayerName, RowSource, RowSpan } from '../model/state.js';
import { applyRule } from './boundaries/ghost-rules.js';
import type { Patch, Scalar, Vector } from './patch.js';
import { patchOf } from './weighted-patch.js';

/** A scheme makes dozens of arrays, so it gets a large grid in patches of about this size. */
const PATCH = { cells: 2 ** 14, leastRows: 12 };

/** Some rows of the grid, or all of them: how its fields are read, written and given their ghosts. */
export class Region {
  readonly block: Block;
  private readonly lines: readonly GhostLine[];
  private parts?: readonly Patch[];

  constructor(
    private readonly problem: Problem,
    private readonly bed: BedRows,
    readonly edges: readonly Edge[],
    span: RowSpan,
  ) {
    this.block = denseBlock(problem.grid.nx, span, ghostDepth(problem));
    this.lines = ghostLines(problem, this.block);
  }

  allocate(fields = widthOf(this.problem)): Vector {
    return Array.from({ length: fields }, () => new Float64Array(planeLength(this.block)));
  }

  /** Writes `rows` and the `fixed` ghosts into `fields`, and yields after each row. */
  *load(fields: Vector, rows: RowSource, layer?: LayerName): Generator<number> {
    const { problem, bed, block } = this;
    for (const { j, values } of paddedRows(problem, bed, block, rows, { layer, isAlone: true })) {
      scatter(values, fields, cellIndex(block, -block.depth, j));
      yield j;
    }
  }

  rowsOf(fields: Vector): RowSource {
    return (j, row) => gather(fields, cellIndex(this.block, 0, j), row);
  }

  /** It gives the largest λ of those that follow a rule. */
  fillGhosts(q: Vector, moment: Moment): number {
    const { problem, edges } = this;
    let fastest = 0;
    fillGhosts(this.lines, q, equationOf(problem).vector, (line) => {
      fastest = Math.max(fastest, applyRule(problem, edges, moment, line, q));
    });
    return fastest;
  }

  fillLayerGhosts(layer: Vector): void {
    fillGhosts(this.lines, layer);
  }

  patches(): readonly Patch[] {
    const { problem, block } = this;
    const rows = Math.max(Math.ceil(PATCH.cells / block.pitch), PATCH.leastRows);
    return (this.parts ??= Array.from({ length: Math.ceil((block.end - block.first) / rows) }, (_, n) => {
      const first = block.first + n * rows;
      return patchOf(
        problem,
        denseBlock(problem.grid.nx, { first, end: Math.min(first + rows, block.end) }, block.depth),
      );
    }));
  }

  /** The part of `fields` that a patch covers. It is a view, and no copy. */
  within({ block }: Patch, fields: Vector): Vector {
    const start = (block.first - this.block.first) * block.pitch;
    return fields.map((field) => field.subarray(start, start + planeLength(block)));
  }

  bedWithin(patch: Patch): Scalar {
    const { first, end, depth, pitch } = patch.block;
    const heights = patch.zeros();
    for (let j = first - depth, at = 0; j < end + depth; j++, at += pitch)
      heights.set(bedRow(this.bed, j, depth), at);
    return heights;
  }
}
