// The totals and the monitors in one compiled sweep. The calling thread copies a few rows at a time to a memory of its
// own, in f64, and adds the results up in the host's order. So neither threads nor slabs can change a bit.

import { historyRowProgram, type RowPlanes } from '../../shaders/cpu/history-row.js';
import { FUNCTIONS } from '../model/expressions/functions.js';
import type { Id } from '../model/expressions/graph.js';
import { weightsInRow } from '../model/geometry/weights.js';
import { bedRow, clamp } from '../model/grid.js';
import { fieldRecipes, isOnHostOnly } from '../model/observing/derived.js';
import { weightsIfAny } from '../model/observing/fluid.js';
import { readsForce } from '../model/observing/forces.js';
import { Integrands, lookupValues, type Lookup } from '../model/observing/integrands.js';
import { COMBINE, reduceRow, type Measured, type Reduction } from '../model/observing/monitor.js';
import { Pacer } from '../model/pacer.js';
import { equationOf, type Problem } from '../model/problem.js';
import type { BedRows } from '../model/state.js';
import { compile } from './compiler/compile.js';
import type { Encoding } from './encoding.js';
import { addressOf, MARGIN, PAGE_BYTES, rowShape, type RowFunction, type RowProgram } from './rows.js';
import type { Store } from './store.js';

/** Few enough to stay in the cache. */
const WINDOW_ROWS = 16;
/** In steps, of which a function counts as many. An engine refuses a program that is much larger. */
const COST = { most: 1000, ofFunction: 10 };
const BYTES = Float64Array.BYTES_PER_ELEMENT;

type Kind = keyof typeof COMBINE;

/** The reductions that one program has room and functions for, with their integrands. */
function compilable(problem: Problem, integrands: Integrands): Map<Reduction, Id> {
  const recipes = fieldRecipes(problem);
  const taken = new Map<Reduction, Id>();
  for (const reduction of problem.monitors.flatMap(({ reductions }) => reductions)) {
    if (reduction.kind === 'at' || readsForce(reduction.integrand)) continue;
    const root = integrands.add(reduction.integrand);
    const roots = [...taken.values(), root];
    const parts = integrands.partsOf(roots);
    const cost = parts.reduce(
      (sum, { op }) => sum + (FUNCTIONS.has(op) || op === '^' ? COST.ofFunction : 1),
      roots.length + integrands.lookupsOf(roots).size,
    );
    const needsHost = parts.some(({ op, name }) => op === 'random' || isOnHostOnly(recipes.get(name!)));
    if (cost <= COST.most && !needsHost) taken.set(reduction, root);
  }
  return taken;
}

interface Layout extends RowPlanes {
  /** What each plane of the results is reduced to. */
  readonly kinds: readonly Kind[];
}

function layoutOf(
  { problem, dyeRange }: Encoding,
  cells: Store,
  lookups: Map<Id, Lookup>,
  reductions: Reduction[],
): Layout {
  const { length: width } = equationOf(problem).fields;
  let [planes, parameters] = [width, 0];
  const take = (count: number): number => (planes += count) - count;
  const totals = new Array<Kind>(width + (dyeRange ? 4 : 2)).fill('integral');
  return {
    bed: problem.bed && take(2),
    dye: dyeRange && take(2),
    h_max: cells.layout.layers.h_max && take(1),
    weights:
      problem.solid && reductions.some(({ integrand }) => integrand.fields.includes('vorticity'))
        ? take(1)
        : undefined,
    lookups: new Map([...lookups].map(([id, { axis }]) => [id, axis === 'x' ? take(1) : parameters++])),
    results: planes,
    kinds: [...reductions.map(({ kind }) => kind as Kind), ...totals],
  };
}

/** Its memory holds the parameters, the window, one row of results and the scratch. */
export class Meter {
  private readonly lookups: Map<Id, Lookup>;
  private readonly reductions: Reduction[];
  private readonly layout: Layout;
  private readonly program: RowProgram;
  private readonly bytes: Uint8Array<ArrayBuffer>;
  private readonly memory: WebAssembly.Memory;
  private readonly numbers: Float64Array;
  /** Positions, in bytes. */
  private readonly starts: Record<'window' | 'results' | 'scratch', number>;
  private run?: RowFunction;

  constructor(
    private readonly encoding: Encoding,
    private readonly cells: Store,
    private readonly bed: BedRows,
  ) {
    const { problem, codec } = encoding;
    const integrands = new Integrands();
    const taken = compilable(problem, integrands);
    this.reductions = [...taken.keys()];
    this.lookups = integrands.lookupsOf([...taken.values()]);
    const layout = (this.layout = layoutOf(encoding, cells, this.lookups, this.reductions));
    const wgsl = historyRowProgram({ ...encoding, reference: codec.reference }, layout, integrands, [
      ...taken.values(),
    ]);
    const shape = rowShape(problem.grid.nx, layout.results, 'double');
    const { bytes, programs } = compile({
      sources: { run: { wgsl, shape, isExact: true } },
      precision: 'double',
    });
    [this.bytes, this.program] = [bytes, programs.run];
    const window = (Math.ceil(this.lookups.size / MARGIN) + 1) * MARGIN * BYTES;
    const results = window + WINDOW_ROWS * shape.rowBytes;
    const scratch = results + layout.kinds.length * shape.planeBytes;
    this.starts = { window, results, scratch };
    this.memory = new WebAssembly.Memory({
      initial: Math.ceil((scratch + this.program.scratchBytes) / PAGE_BYTES),
    });
    this.numbers = new Float64Array(this.memory.buffer);
  }

  async measure(time: number, crossed: Float64Array): Promise<Measured> {
    const { problem, dyeRange } = this.encoding;
    const found = await this.sweep(time);
    const results = this.reductions.map((reduction, n) => [reduction, found[n]] as const);
    const sums = found.slice(results.length);
    const fields = sums.splice(0, equationOf(problem).fields.length);
    const [x, y, amount, hidden] = sums;
    return {
      totals: { fields, kinetic: [x / 2, y / 2], crossed, dye: dyeRange && { amount, hidden } },
      results: new Map(results.filter(([, total]) => Number.isFinite(total))),
    };
  }

  private async sweep(time: number): Promise<number[]> {
    const { layout, starts, memory } = this;
    const { lead, warmUp, shape } = this.program;
    const { problem, dyeRange } = this.encoding;
    const { grid } = problem;
    // The dye is held with its weights.
    const weighed = layout.kinds.length - (dyeRange ? 2 : 0);
    this.run ??= (await WebAssembly.instantiate(this.bytes, { host: { memory } })).instance.exports
      .run as RowFunction;
    const alongY = this.writeLookups(time);
    const rows = layout.kinds.map((_, n) => this.plane(starts.results, n));
    const totals = layout.kinds.map((kind) => COMBINE[kind].start);
    const [output, scratch] = [starts.results - shape.rowBytes, starts.scratch].map((start) =>
      addressOf(start, 'double'),
    );
    const pacer = new Pacer();
    for (let j = -warmUp, turn = 0; j < grid.ny; j++, turn++) {
      // The slot of the lowest row that it reads. At the window's end, the rows that are still needed are copied anew.
      const slot = turn % (WINDOW_ROWS - warmUp);
      for (let n = slot === 0 ? 0 : warmUp; n <= warmUp; n++) this.copyRow(j + lead - warmUp + n, slot + n);
      for (const [place, values] of alongY) this.numbers[place] = values[j];
      this.run(addressOf(this.rowStart(slot), 'double'), output, scratch, 0, turn, j);
      if (j < 0) continue;
      const weights = weightsIfAny(problem, j);
      layout.kinds.forEach((kind, n) => {
        totals[n] = COMBINE[kind].join(
          totals[n],
          reduceRow(kind, rows[n], n < weighed ? weights : undefined),
        );
      });
      if (pacer.due) await pacer.pause();
    }
    return totals;
  }

  /** Writes those along x to their planes, and gives those along y by their parameters. */
  private writeLookups(time: number): Map<number, Float64Array> {
    const alongY = new Map<number, Float64Array>();
    for (const [id, lookup] of this.lookups) {
      const [place, values] = [
        this.layout.lookups.get(id)!,
        lookupValues(lookup, this.encoding.problem.grid, time),
      ];
      if (lookup.axis === 'y') alongY.set(place, values);
      else for (let slot = 0; slot < WINDOW_ROWS; slot++) this.plane(this.rowStart(slot), place).set(values);
    }
    return alongY;
  }

  /** With one ghost on every side, which is the cell across a periodic side and otherwise the nearest one. */
  private copyRow(row: number, slot: number): void {
    const { cells, layout, numbers } = this;
    const { grid, boundaries } = this.encoding.problem;
    const cellFor = (index: number, count: number, side: 'left' | 'bottom'): number =>
      boundaries[side] === 'periodic' ? ((index % count) + count) % count : clamp(index, 0, count - 1);
    const j = cellFor(row, grid.ny, 'bottom');
    const copy = (values: ArrayLike<number>, plane: number): void => {
      const first = this.firstCell(this.rowStart(slot), plane);
      numbers.set(values, first);
      for (const i of [-1, grid.nx]) numbers[first + i] = values[cellFor(i, grid.nx, 'left')];
    };
    const copyHeld = (planes: readonly number[], first: number): void =>
      planes.forEach((plane, k) => copy(cells.heldRow(plane, j), first + k));
    copyHeld(cells.planesOf(), 0);
    if (layout.bed) {
      copy(bedRow(this.bed, j), layout.bed);
      copyHeld([cells.layout.bed!], layout.bed + 1);
    }
    if (layout.weights) copy(weightsInRow(this.encoding.problem, j), layout.weights);
    for (const layer of ['dye', 'h_max'] as const)
      if (layout[layer]) copyHeld(cells.planesOf(layer), layout[layer]);
  }

  private rowStart(slot: number): number {
    return this.starts.window + slot * this.program.shape.rowBytes;
  }

  private firstCell(rowStart: number, plane: number): number {
    return (rowStart + plane * this.program.shape.planeBytes) / BYTES + MARGIN;
  }

  private plane(rowStart: number, plane: number): Float64Array {
    const first = this.firstCell(rowStart, plane);
    return this.numbers.subarray(first, first + this.program.shape.columns);
  }
}
