// A shape on a grid: the apertures of its cells, and their distances from a no-slip wall.

import { GHOSTS } from '../grid.js';
import { InputError, type InputLocation } from '../messages/errors.js';
import type { Pacer } from '../pacer.js';
import type { Problem } from '../problem.js';
import type { Axis } from './corner.js';
import { wallDistances } from './distances.js';
import { Faces } from './faces.js';
import type { Shape, Solid, SolidParts, SolidRow } from './solid.js';
import { clipped, type Span } from './spans.js';

function areEqual(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function average(
  a: Float64Array,
  b: Float64Array,
  columns: Int32Array,
  first: number,
  out: Float32Array,
): void {
  for (let at = 0; at < out.length; at++) out[at] = (a[columns[at] - first] + b[columns[at] - first]) / 2;
}

function hasFluid({ apertureX, apertureY }: SolidRow): boolean {
  for (let at = GHOSTS; at < apertureX.length - GHOSTS; at++)
    if (apertureX[at] + apertureY[at] > 0) return true;
  return false;
}

/** The outermost ghosts only copy, or are never read. */
function markNearCut({ apertureX, apertureY }: SolidRow, marks: Uint8Array): void {
  for (let at = 1; at < marks.length - 1; at++)
    if (apertureX[at] < 1 || apertureY[at] < 1) marks[at - 1] = marks[at] = marks[at + 1] = 1;
}

export class GridSolid implements Solid {
  private readonly faces: Faces;
  /** For each cell of a padded row, the sampled cell that it is or copies. */
  private readonly columns: Int32Array;
  private readonly rows: SolidRow[] = [];
  /** The work on `rows` that is left. It is done on first use, since many a problem is never run. */
  private work?: Generator<void>;
  private isBuilt = false;

  constructor(
    private readonly shape: Shape,
    private readonly domain: Pick<Problem, 'grid' | 'boundaries'>,
    readonly slips: boolean,
    private readonly location: InputLocation,
    readonly parts: SolidParts,
  ) {
    this.faces = new Faces(shape, domain);
    this.columns = Int32Array.from({ length: domain.grid.nx + 2 * GHOSTS }, (_, at) =>
      this.faces.sourceOf(0, at - GHOSTS),
    );
  }

  row(j: number): SolidRow {
    while (!this.isBuilt) this.advance();
    return this.rows[this.faces.sourceOf(1, j) + GHOSTS];
  }

  async prepare(pacer: Pacer): Promise<void> {
    while (!this.isBuilt) {
      this.advance();
      if (pacer.due) await pacer.pause();
    }
  }

  spansAlong(axis: Axis, position: number): Span[] {
    const extent = this.domain.grid[axis === 0 ? 'x' : 'y'];
    return this.shape.spansOn({ axis, position, extent, cell: this.faces.spacing[axis] });
  }

  crossings(axis: Axis, index: number): Span[] {
    return clipped(this.faces.line(axis, index).after, 0, this.faces.counts[axis]);
  }

  contains(x: number, y: number): boolean {
    return this.shape.contains(x, y);
  }

  private advance(): void {
    // Work that has thrown must start again, and not pass for done.
    const work = this.work ?? this.build();
    this.work = undefined;
    this.isBuilt = work.next().done === true;
    this.work = work;
  }

  private *build(): Generator<void> {
    const { faces, rows, columns } = this;
    const [[left, right], [first, end]] = faces.sampled;
    for (let i = left; i <= right; i++) yield void faces.line(1, i);
    const [sides, below, above] = [0, 1, 2].map(() => new Float64Array(right - left + 1));
    const [apertureX, apertureY, distance] = [0, 1, 2].map(() => new Float32Array(columns.length));
    faces.sharesAcrossY(first, above);
    for (let j = first; j < end; j++) {
      below.set(above);
      faces.sharesAcrossX(j, sides);
      faces.sharesAcrossY(j + 1, above);
      average(sides, sides.subarray(1), columns, left, apertureX);
      average(below, above, columns, left, apertureY);
      const last = rows[j + GHOSTS - 1];
      const isAlike = j > first && areEqual(apertureX, last.apertureX) && areEqual(apertureY, last.apertureY);
      rows[j + GHOSTS] = isAlike
        ? last
        : { apertureX: apertureX.slice(), apertureY: apertureY.slice(), distance };
      yield;
    }
    if (!rows.slice(GHOSTS, GHOSTS + this.domain.grid.ny).some(hasFluid))
      throw new InputError('the solid fills the whole domain, and leaves no fluid', this.location);
    if (!this.slips) yield* this.addDistances();
  }

  private *addDistances(): Generator<void> {
    const { faces, rows, columns } = this;
    const [first, end] = faces.sampled[1];
    const distanceAt = wallDistances(faces);
    const isNearCut = new Uint8Array(columns.length);
    for (let j = first; j < end; j++) {
      const row = rows[j + GHOSTS];
      isNearCut.fill(0);
      for (const near of new Set([-1, 0, 1].map((n) => rows[faces.sourceOf(1, j + n) + GHOSTS])))
        markNearCut(near, isNearCut);
      let distance: Float32Array | undefined;
      for (let at = 0; at < columns.length; at++) {
        if (!isNearCut[columns[at] + GHOSTS] || row.apertureX[at] + row.apertureY[at] === 0) continue;
        (distance ??= new Float32Array(columns.length))[at] = distanceAt(columns[at], j);
      }
      if (distance) rows[j + GHOSTS] = { ...row, distance };
      yield;
    }
  }
}
