// Where a shape covers the faces of a grid. Positions are in cells, from the domain's lower left corner.

import { SIDES_ACROSS, sourceIndex } from '../boundaries/ghosts.js';
import { cellSize, clamp, GHOSTS } from '../grid.js';
import type { Problem } from '../problem.js';
import { AXES, type Axis } from './corner.js';
import type { Point, Shape } from './solid.js';
import { coveredShare, merged, type Span } from './spans.js';

/** How far beside a grid line the shape is looked at. */
const OFFSET = 1e-9;
/** An edge this near to a grid line lies on it. */
const SNAP = 1e-6;
/** A curve that only touches a grid line still covers a little of it at that offset. */
const GRAZED = 1e-3;

/** The solid just below or left of a grid line, just above or right of it, and on either side. */
export interface GridLine {
  readonly before: readonly Span[];
  readonly after: readonly Span[];
  readonly closed: readonly Span[];
}

const snapped = (at: number): number => (Math.abs(at - Math.round(at)) < SNAP ? Math.round(at) : at);

function openShare(closed: readonly Span[], face: number): number {
  const covered = coveredShare(closed, face);
  return covered < GRAZED ? 1 : snapped(1 - covered);
}

export class Faces {
  /** Along each axis, the cells that the shape is sampled in: those of the grid and the `fixed` ghosts. */
  readonly sampled: readonly Span[];
  readonly counts: readonly number[];
  readonly spacing: readonly number[];
  readonly isPeriodic: readonly boolean[];
  private readonly origin: Point;
  private readonly lines: GridLine[][] = [[], []];

  constructor(
    private readonly shape: Shape,
    private readonly domain: Pick<Problem, 'grid' | 'boundaries'>,
  ) {
    const { grid, boundaries } = domain;
    const { dx, dy } = cellSize(grid);
    [this.counts, this.spacing, this.origin] = [
      [grid.nx, grid.ny],
      [dx, dy],
      [grid.x[0], grid.y[0]],
    ];
    this.isPeriodic = SIDES_ACROSS.map(([side]) => boundaries[side] === 'periodic');
    this.sampled = AXES.map((axis) => {
      const [low, high] = SIDES_ACROSS[axis].map((side) => (boundaries[side] === 'fixed' ? GHOSTS : 0));
      return [0 - low, this.counts[axis] + high];
    });
  }

  /** The sampled cell that a ghost copies. */
  sourceOf(axis: Axis, index: number): number {
    const [first, end] = this.sampled[axis];
    return clamp(sourceIndex(this.domain, axis, index), first, end - 1);
  }

  coordinate(axis: Axis, position: number): number {
    return this.origin[axis] + position * this.spacing[axis];
  }

  contains([i, j]: Point): boolean {
    return this.shape.contains(this.coordinate(0, i), this.coordinate(1, j));
  }

  /** The grid line along `axis` that is the lower side of the cells at `index` on the other axis. */
  line(axis: Axis, index: number): GridLine {
    return (this.lines[axis][index + GHOSTS] ??= this.trace(axis, index));
  }

  /** The open shares of the x faces in row j, from that of the first sampled cell on. */
  sharesAcrossX(j: number, out: Float64Array): void {
    const first = this.sampled[0][0];
    for (let n = 0; n < out.length; n++) {
      const { closed } = this.line(1, first + n);
      out[n] = closed.length === 0 ? 1 : openShare(closed, j);
    }
  }

  /** Likewise for the y faces below that row. */
  sharesAcrossY(j: number, out: Float64Array): void {
    const [{ closed }, [first]] = [this.line(0, j), this.sampled[0]];
    out.fill(1);
    for (const [from, to] of closed) {
      out.fill(0, Math.ceil(from) - first, Math.floor(to) - first);
      for (const i of [Math.floor(from), Math.ceil(to) - 1]) out[i - first] = openShare(closed, i);
    }
  }

  private trace(axis: Axis, index: number): GridLine {
    const [first, end] = this.sampled[1 - axis];
    const wraps = this.isPeriodic[1 - axis];
    const before = index > first || wraps ? this.beside(axis, index > first ? index : end, -1) : [];
    const after = index < end || wraps ? this.beside(axis, index < end ? index : first, 1) : [];
    return { before, after, closed: merged([...before, ...after]) };
  }

  private beside(axis: Axis, index: number, sign: number): Span[] {
    const other = (1 - axis) as Axis;
    const [first, end] = this.sampled[axis];
    // Far from the origin the offset must still be above the rounding of a position.
    const rounding = 8 * Number.EPSILON * Math.max(...this.domain.grid[other ? 'y' : 'x'].map(Math.abs));
    const spans = this.shape.spansOn({
      axis,
      position: this.coordinate(other, index) + sign * Math.max(OFFSET * this.spacing[other], rounding),
      extent: [this.coordinate(axis, first + OFFSET), this.coordinate(axis, end - OFFSET)],
      cell: this.spacing[axis],
    });
    const inCells = (at: number): number => snapped((at - this.origin[axis]) / this.spacing[axis]);
    return spans.map(([from, to]): Span => [inCells(from), inCells(to)]).filter(([from, to]) => from < to);
  }
}
