// Turns a problem's fields into rows of numbers: point values at cell centres, in f64.

import { denseBlock, planeLength } from './block.js';
import { fillGhosts, ghostLines } from './boundaries/ghosts.js';
import { fillSolid, isSolidCell, standInsOf, type Cell } from './geometry/solid-cells.js';
import { isOpen, shapeOf } from './geometry/weights.js';
import { bedRow, centreX, centreY, clamp, GHOSTS, paddedRow, type Grid } from './grid.js';
import { InputError } from './messages/errors.js';
import { describeCell, describeViolation, findViolation } from './messages/faults.js';
import type { Pacer } from './pacer.js';
import {
  dries,
  equationOf,
  physicsOf,
  type Field,
  type FieldFunction,
  type Problem,
  type StateFields,
} from './problem.js';
import { SCHEMES } from './schemes.js';
import type { BedRows, RowSource, RowSpan } from './state.js';

/** Deeper `fixed` ghosts of the dye repeat this layer. */
const DYE_REACH = 2;

/** Cells `from` up to `to` of row `j`. They may be ghosts. */
interface Span {
  j: number;
  from: number;
  to: number;
}

/** For a value that fails only deep behind a `fixed` side, where few would expect it to be read. */
function ghostAdvice({ grid, scheme }: Problem, i: number, j: number): string {
  const layer = Math.max(-i, i + 1 - grid.nx, -j, j + 1 - grid.ny);
  const { ghosts } = SCHEMES[scheme];
  if (layer <= 2 || ghosts <= 2) return '';
  return `; ${scheme} reads ${ghosts} layers of ghost cells outside a fixed boundary, so keep the formula valid there, for example with max, or use a finer grid`;
}

/** A cut cell counts whole, so a value that is meant for the fluid alone may fail there. */
export function cutCellAdvice(problem: Problem, i: number, j: number): string {
  return isOpen(shapeOf(problem, i, j))
    ? ''
    : '; the cell is partly fluid and takes the value at its centre, so keep that valid up to a cell inside the solid';
}

/** The place of a value that has failed, which for a solid cell is that of its stand-in, and advice to follow it. */
function blamedCell(problem: Problem, cell: Cell): { where: string; advice: string } {
  const [i, j] = standInsOf(problem, cell[1])?.(cell[0]) ?? cell;
  return {
    where: describeCell(problem.grid, i, j),
    advice: ghostAdvice(problem, i, j) || cutCellAdvice(problem, i, j),
  };
}

/** Gives the place in an array, which has no ghosts, of the value for a cell of row j. */
function cellsOfArrays(problem: Problem, j: number): (i: number) => number {
  const { nx, ny } = problem.grid;
  const row = clamp(j, 0, ny - 1);
  const standIns = standInsOf(problem, row);
  return (i) => {
    const column = clamp(i, 0, nx - 1);
    const standIn = standIns?.(column);
    return standIn ? standIn[1] * nx + standIn[0] : row * nx + column;
  };
}

/** The rows of formulas of x alone. */
const commonRows = new WeakMap<FieldFunction, { grid: Grid; values: Float64Array }>();

/** A formula that varies along one axis at most needs no call for each cell. It gives one value, or one for each column. */
function valuesAlongRow(
  grid: Grid,
  { data, uses }: Field,
  y: number,
  time: number,
): Float64Array | undefined {
  if (typeof data !== 'function' || !uses || uses.has('b')) return undefined;
  if (!uses.has('x')) return Float64Array.of(data(0, y, 0, time));
  if (uses.size > 1) return undefined;
  if (commonRows.get(data)?.grid !== grid) {
    const values = Float64Array.from({ length: grid.nx }, (_, i) => data(centreX(grid, i), y, 0, time));
    commonRows.set(data, { grid, values });
  }
  return commonRows.get(data)!.values;
}

/** Writes every `stride`th value from `first`, and says whether all are finite. */
function spread(
  values: Float64Array,
  count: number,
  out: Float64Array,
  first: number,
  stride: number,
): boolean {
  const step = values.length > 1 ? 1 : 0;
  for (let i = 0; i < count; i++) {
    if (!Number.isFinite(values[i * step])) return false;
    out[first + i * stride] = values[i * step];
  }
  return true;
}

function sampleFields(
  problem: Problem,
  fields: readonly (Field | undefined)[],
  { j, from, to }: Span,
  bed: Float64Array,
  time: number,
  out: Float64Array,
  // Ghosts that the scheme never reads repeat the last that it does, so the case need not hold out there.
  reach: number = SCHEMES[problem.scheme].ghosts,
): void {
  const { grid } = problem;
  const row = clamp(j, -reach, grid.ny - 1 + reach);
  const standIns = standInsOf(problem, row);
  const storedAt = cellsOfArrays(problem, j);
  const rowY = centreY(grid, row);
  const isPlainRow = from === 0 && to === grid.nx && !standIns;
  const others = fields.map((field, k) => {
    const values = isPlainRow && field && valuesAlongRow(grid, field, rowY, time);
    return values && spread(values, grid.nx, out, k, fields.length) ? undefined : field;
  });
  if (!others.some(Boolean)) return;
  // Point by point, so that expressions can share the helpers that they evaluated there.
  for (let i = from, at = 0; i < to; i++) {
    const column = clamp(i, -reach, grid.nx - 1 + reach);
    const standIn = standIns?.(column);
    const x = centreX(grid, standIn ? standIn[0] : column);
    const y = standIn ? centreY(grid, standIn[1]) : rowY;
    for (let k = 0; k < fields.length; k++, at++) {
      const field = others[k];
      if (!field) continue;
      const { data } = field;
      const value = typeof data === 'function' ? data(x, y, bed[i + GHOSTS], time) : data[storedAt(i)];
      if (!Number.isFinite(value)) {
        const { where, advice } = blamedCell(problem, [i, j]);
        throw new InputError(`the value is ${value} ${where}${advice}`, field.location);
      }
      out[at] = value;
    }
  }
}

/** The ghosts of row `j` that take their value from the case and not from another cell. */
function fixedSpans({ grid, boundaries }: Problem, j: number): Span[] {
  const from = boundaries.left === 'fixed' ? -GHOSTS : 0;
  const to = boundaries.right === 'fixed' ? grid.nx + GHOSTS : grid.nx;
  if (j < 0) return boundaries.bottom === 'fixed' ? [{ j, from, to }] : [];
  if (j >= grid.ny) return boundaries.top === 'fixed' ? [{ j, from, to }] : [];
  return [
    { j, from, to: 0 },
    { j, from: grid.nx, to },
  ].filter((span) => span.from < span.to);
}

export async function sampleBed(problem: Problem, pacer: Pacer): Promise<BedRows> {
  const { nx, ny } = problem.grid;
  const flat = paddedRow(nx, 1);
  const rows = new Array<Float64Array>(ny + 2 * GHOSTS).fill(flat);
  if (!problem.bed) return rows;
  const block = denseBlock(nx, { first: 0, end: ny }, GHOSTS);
  const heights = new Float64Array(planeLength(block));
  for (let j = -GHOSTS, at = 0; j < ny + GHOSTS; j++) {
    const row = (rows[j + GHOSTS] = heights.subarray(at, (at += block.pitch)));
    const spans = fixedSpans(problem, j);
    if (j >= 0 && j < ny) spans.push({ j, from: 0, to: nx });
    for (const span of spans) {
      sampleFields(problem, [problem.bed], span, flat, 0, row.subarray(span.from + GHOSTS));
    }
    if (pacer.due) await pacer.pause((j + GHOSTS) / rows.length);
  }
  fillGhosts(ghostLines(problem, block), [heights]);
  return rows;
}

/** Samples initial data or an exact solution as conserved fields, and refuses unphysical ones. */
export class StateSampler {
  private readonly fields: Field[];
  private readonly isConserved: boolean[];
  private readonly givesSurface: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly bed: BedRows,
    given: StateFields = problem.initial,
    private readonly time = 0,
  ) {
    const { fields, primitives, surface } = equationOf(problem);
    this.isConserved = fields.map((name) => name in given);
    this.givesSurface = surface !== undefined && surface in given;
    this.fields = fields.map((name, k) => given[name] ?? given[primitives[k]] ?? given[surface!]);
  }

  readonly row: RowSource = (j, out) => this.sample({ j, from: 0, to: this.problem.grid.nx }, out);

  /** Writes the `fixed` ghosts of the padded row `j`, which may itself be a ghost row. */
  fixedGhosts(j: number, padded: Float64Array): void {
    const width = this.fields.length;
    for (const span of fixedSpans(this.problem, j)) {
      this.sample(span, padded.subarray((span.from + GHOSTS) * width, (span.to + GHOSTS) * width));
    }
  }

  /** The first layer of `fixed` ghosts that are not solid, in runs of points. They never change. */
  *fixedLayer(): Generator<Float64Array> {
    const { nx, ny } = this.problem.grid;
    for (let j = -1; j <= ny; j++) {
      for (const span of fixedSpans(this.problem, j)) {
        const [from, to] = [Math.max(span.from, -1), Math.min(span.to, nx + 1)];
        const q = new Float64Array((to - from) * this.fields.length);
        this.sample({ j, from, to }, q);
        yield this.problem.solid
          ? q.filter((_, at) => !isSolidCell(this.problem, from + Math.floor(at / this.fields.length), j))
          : q;
      }
    }
  }

  /** The largest λ in that layer, or 0. */
  fixedSpeed(): number {
    let fastest = 0;
    for (const q of this.fixedLayer()) {
      const speeds = new Float64Array(q.length / this.fields.length);
      physicsOf(this.problem).waveSpeeds(q, speeds);
      fastest = speeds.reduce((a, b) => Math.max(a, b), fastest);
    }
    return fastest;
  }

  sample(span: Span, out: Float64Array): void {
    const { problem, fields } = this;
    const bed = this.bed[span.j + GHOSTS];
    sampleFields(problem, fields, span, bed, this.time, out);
    if (this.givesSurface) {
      // A surface under the bed means dry land.
      const least = dries(problem) ? 0 : -Infinity;
      for (let i = span.from, k = 0; i < span.to; i++, k += fields.length)
        out[k] = Math.max(out[k] - bed[i + GHOSTS], least);
    }
    physicsOf(problem).conserve(out, this.isConserved);
    if (dries(problem))
      for (let k = 0; k < out.length; k += fields.length) if (out[k] === 0) out.fill(0, k, k + fields.length);
    const violation = findViolation(problem, out);
    if (!violation) return;
    const { where, advice } = blamedCell(problem, [span.from + violation.point, span.j]);
    throw new InputError(
      describeViolation(problem, violation, where) + advice,
      fields[violation.index].location,
    );
  }
}

/** The rows of one field that is no part of the state, such as the dye. */
export function scalarRows(problem: Problem, bed: BedRows, field: Field, time = 0): RowSource {
  return (j, out) =>
    sampleFields(problem, [field], { j, from: 0, to: problem.grid.nx }, bed[j + GHOSTS], time, out);
}

/** Writes the dye's `fixed` ghosts of the padded row `j`, which may itself be a ghost row. */
export function fixedDyeGhosts(problem: Problem, bed: BedRows, j: number, padded: Float64Array): void {
  for (const span of fixedSpans(problem, j)) {
    const out = padded.subarray(span.from + GHOSTS);
    sampleFields(problem, [problem.initial.dye], span, bed[j + GHOSTS], 0, out, DYE_REACH);
  }
}

/** The rows of the problem's exact solution at a time. */
export function exactRows(problem: Problem, bed: BedRows, time: number): RowSource {
  return new StateSampler(problem, bed, problem.exact, problem.exact === problem.initial ? 0 : time).row;
}

/** The rows of `source` with the problem's perturbation added. */
export function perturbedRows(problem: Problem, bed: BedRows, source: RowSource): RowSource {
  const { time, fields: given } = problem.perturbation!;
  const fields = equationOf(problem).fields.map((name): Field | undefined => given[name]);
  const { nx } = problem.grid;
  const added = new Float64Array(nx * fields.length);
  return (j, out) => {
    source(j, out);
    sampleFields(problem, fields, { j, from: 0, to: nx }, bed[j + GHOSTS], time, added);
    fillSolid(problem, j, added, 0);
    for (let k = 0; k < added.length; k++) out[k] += added[k];
    const violation = findViolation(problem, out);
    if (!violation) return;
    const where = `${describeCell(problem.grid, violation.point, j)} once the perturbation is added`;
    const { location } = fields[violation.index] ?? Object.values(given)[0];
    throw new InputError(describeViolation(problem, violation, where), location);
  };
}

/** The rows of a state that is held as one array per conserved field. */
export function rowsOf(fields: readonly ArrayLike<number>[], nx: number): RowSource {
  return (j, out) => {
    fields.forEach((field, k) => {
      for (let i = 0; i < nx; i++) out[i * fields.length + k] = field[j * nx + i];
    });
  };
}

/** The largest wave speed in every `stride`th row from `first` on. */
export function fastestWave(problem: Problem, rows: RowSource, first = 0, stride = 1): number {
  const { nx, ny } = problem.grid;
  const physics = physicsOf(problem);
  const [row, speeds] = [new Float64Array(nx * equationOf(problem).fields.length), new Float64Array(nx)];
  let fastest = 0;
  for (let j = first; j < ny; j += stride) {
    rows(j, row);
    physics.waveSpeeds(row, speeds);
    for (let i = 0; i < nx; i++) if (speeds[i] > fastest) fastest = speeds[i];
  }
  return fastest;
}

/** The bed as one array without ghosts. */
export function flattenBed(
  { grid }: Problem,
  bed: BedRows,
  { first = 0, end = grid.ny }: Partial<RowSpan> = {},
): Float64Array {
  const values = new Float64Array(grid.nx * (end - first));
  for (let j = first; j < end; j++) values.set(bedRow(bed, j), (j - first) * grid.nx);
  return values;
}
