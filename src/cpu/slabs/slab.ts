// A slab of rows, and the compiled programs that sweep it.
// Every cell goes through the same operations wherever the slabs are cut, so their number cannot change a bit.

import { PARAMETER, parameterCount } from '../../../shaders/cpu/parameters.js';
import type { FaultyCell } from '../../loop/batch.js';
import { cellIndex, type Block, type Plane } from '../../model/block.js';
import type { Moment } from '../../model/boundaries/edges.js';
import { fillGhosts, ghostLines, type GhostLine } from '../../model/boundaries/ghosts.js';
import { equationOf } from '../../model/problem.js';
import { planesOf, skipsDryLand } from '../planes.js';
import { addressOf, FLOATS, MARGIN, type RowFunction } from '../rows.js';
import { BoundaryLine } from './boundary-line.js';
import { rowsBelow, viewOf, type SlabPlace, type WorkPlan } from './plan.js';
import type { Tile } from './tiles.js';
import { WetParts } from './wet-parts.js';

export class Slab {
  readonly block: Block;
  readonly planes: readonly Plane[];
  /** The block that its programs read. */
  readonly parameters: Float64Array;
  readonly wet?: WetParts;
  /** The cell at which a sweep stopped. */
  private faulty?: [number, number];
  /** What each cell of the last row reported. */
  private readonly reports: Plane;
  private readonly lines: readonly GhostLine[];
  private readonly ruled = new Map<GhostLine, BoundaryLine>();

  constructor(
    private readonly plan: WorkPlan,
    private readonly place: SlabPlace,
    /** Native code may take their place between two sweeps. */
    readonly functions: Record<string, RowFunction>,
  ) {
    const { problem, precision } = plan;
    ({ block: this.block, planes: this.planes } = viewOf(problem, precision, place));
    this.reports = new FLOATS[precision](
      place.memory.buffer,
      place.scratch,
      MARGIN + problem.grid.nx,
    ).subarray(MARGIN);
    this.parameters = new Float64Array(place.memory.buffer, place.parameters, parameterCount(problem));
    const { bed } = planesOf(problem, precision);
    if (skipsDryLand(problem))
      this.wet = new WetParts(
        problem,
        this.block,
        bed === undefined ? FLOATS[precision].of(plan.flatBed)[0] : this.planes[bed],
      );
    this.lines = ghostLines(problem, this.block);
    let start = place.boundaryLines;
    for (const ghosts of this.lines.filter(({ hasRule }) => hasRule)) {
      const line = new BoundaryLine(plan, ghosts, (...args) => functions[ghosts.side](...args), place, start);
      this.ruled.set(ghosts, line);
      start = line.end;
    }
  }

  /** Gives the largest value that a cell reported. It stops at the first row that reports ∞. */
  sweep(name: string): number {
    this.faulty = undefined;
    return this.sweepPart(name, { column: 0, first: this.place.first, end: this.place.end });
  }

  /** The same for a stage that reads the state from this plane on. It may skip dry land. */
  sweepStage(name: string, from: number): number {
    if (!this.wet) return this.sweep(name);
    this.faulty = undefined;
    let largest = 0;
    for (const part of this.wet.before(this.planes[from])) {
      this.parameters[PARAMETER.columns] = part.columns;
      largest = Math.max(largest, this.sweepPart(name, part));
    }
    return largest;
  }

  private sweepPart(name: string, { column, first, end }: Tile): number {
    const { problem, precision, programs } = this.plan;
    const { rows, parameters } = this.place;
    const { lead, warmUp, shape } = programs[name];
    const run = this.functions[name];
    const scratch = addressOf(this.place.scratch, precision);
    const spare = addressOf(rows, precision) + column * this.reports.BYTES_PER_ELEMENT;
    const toInput = (lead - warmUp) * shape.rowBytes;
    let row = spare + (rowsBelow(problem) + first - this.place.first - warmUp) * shape.rowBytes;
    let largest = 0;
    for (let j = first - warmUp, turn = 0; j < end; j++, turn++, row += shape.rowBytes) {
      const reported = run(row + toInput, j < first ? spare : row, scratch, parameters, turn, j, column);
      if (j < first || reported <= largest) continue;
      largest = reported;
      if (largest < Infinity) continue;
      const [i, [earlierI, earlierJ] = [0, Infinity]] = [
        column + this.reports.indexOf(Infinity),
        this.faulty,
      ];
      if (j < earlierJ || (j === earlierJ && i < earlierI)) this.faulty = [i, j];
      break;
    }
    return largest;
  }

  /** Runs a program on as much of a tile as the slab has. `visit` is lent each row's reports. */
  sweepTile(name: string, tile: Tile, visit?: (j: number, reports: Plane) => void): void {
    const { problem, precision, programs } = this.plan;
    const { place } = this;
    const { lead, warmUp, shape } = programs[name];
    const [first, end] = [Math.max(tile.first, place.first), Math.min(tile.end, place.end)];
    if (first >= end) return;
    const run = this.functions[name];
    const scratch = addressOf(place.scratch, precision);
    const start = addressOf(place.rows, precision) + tile.column * this.reports.BYTES_PER_ELEMENT;
    for (let j = first - warmUp, turn = 0; j < end; j++, turn++) {
      const row = start + (rowsBelow(problem) + j - place.first) * shape.rowBytes;
      run(row + (lead - warmUp) * shape.rowBytes, row, scratch, place.parameters, turn, j, tile.column);
      if (j >= first) visit?.(j, this.reports.subarray(0, shape.columns));
    }
  }

  sweepNearSolid(name: string): void {
    for (const tile of this.plan.tiles) this.sweepTile(name, tile);
  }

  /** With the state that starts at this plane. */
  faultIn(state: number, width: number): FaultyCell | undefined {
    const { faulty: cell, block, planes } = this;
    return (
      cell && {
        cell,
        q: Float64Array.from(planes.slice(state, state + width), (plane) => plane[cellIndex(block, ...cell)]),
      }
    );
  }

  /** All but those in other slabs. It gives the largest λ of those that follow a rule. */
  fillGhosts(state: readonly Plane[], moment: Moment): number {
    let fastest = 0;
    fillGhosts(this.lines, state, equationOf(this.plan.problem).vector, (ghosts) => {
      fastest = Math.max(fastest, this.ruled.get(ghosts)!.applyRule(state, moment));
    });
    return fastest;
  }

  fillLayerGhosts(first: number, count: number): void {
    fillGhosts(this.lines, this.planes.slice(first, first + count));
  }
}
