// A solid that the grid does not resolve lets fluid through, and the run still ends well.

import { AXES, type Axis } from '../geometry/corner.js';
import { fluidCellCount } from '../geometry/solid-cells.js';
import type { Span } from '../geometry/spans.js';
import { cellSize, countAlong, GHOSTS } from '../grid.js';
import type { Problem } from '../problem.js';
import { formatPosition } from './wording.js';

/** In cells. A sharp edge is thin too, but it is short, or else thickens by `taper` over the middle half of its length. */
const THIN = { thickness: 2 - 1e-3, length: 4, taper: 0.4 } as const;

/** A thin piece of solid, followed from one grid line to the next. */
interface Strip {
  readonly thicknesses: number[];
  readonly startsFree: boolean;
  last: Span;
}

const middleOf = ([from, to]: Span): number => (from + to) / 2;

/** The span of the next line that goes on from this one, at up to 45°. */
function sequelOf(span: Span, others: readonly Span[]): Span | undefined {
  let found: Span | undefined;
  const offset = (other: Span): number => Math.abs(middleOf(other) - middleOf(span));
  for (const other of others)
    if (other[0] < span[1] + 1.05 && other[1] > span[0] - 1.05 && !(found && offset(found) < offset(other)))
      found = other;
  return found;
}

function isWall({ thicknesses, startsFree }: Strip, endsFree: boolean, lines: number): boolean {
  const { length } = thicknesses;
  if (length < Math.min(THIN.length, lines)) return false;
  const growth = thicknesses[Math.floor((3 * length) / 4)] - thicknesses[Math.floor(length / 4)];
  return !(startsFree && growth > THIN.taper) && !(endsFree && -growth > THIN.taper);
}

/** A point, in cells, of a thin wall that the grid lines along `axis` cross. */
function findThinWall({ grid, boundaries, solid }: Problem, axis: Axis): number[] | undefined {
  const [count, lines] = axis === 0 ? [grid.nx, grid.ny] : [grid.ny, grid.nx];
  const isPeriodic = boundaries[axis === 0 ? 'left' : 'bottom'] === 'periodic';
  // A span that ends on a side has no fluid there, unless that side is periodic.
  const spansOn = (line: number): Span[] => {
    const spans = line < lines ? [...solid!.crossings(axis, line)] : [];
    const [first, last] = [spans[0], spans.at(-1)!];
    if (!isPeriodic)
      return spans.map(([from, to]) => [
        from > 0 ? from : -count - GHOSTS,
        to < count ? to : 2 * count + GHOSTS,
      ]);
    if (first?.[0] !== 0 || last[1] !== count) return spans;
    return [[last[0] - count - (first === last ? GHOSTS : 0), first[1]], ...spans.slice(1, -1)];
  };
  let [strips, before, spans] = [[] as Strip[], [] as Span[], spansOn(0)];
  for (let line = 0; line <= lines; line++) {
    const [after, open] = [
      spansOn(line + 1),
      new Map(strips.map((strip) => [sequelOf(strip.last, spans), strip])),
    ];
    const going: Strip[] = [];
    for (const span of spans) {
      if (span[1] - span[0] > Math.SQRT2 * THIN.thickness) continue;
      const previous = sequelOf(span, before);
      const slope = middleOf(sequelOf(span, after) ?? previous ?? span) - middleOf(span);
      const thickness = (span[1] - span[0]) / Math.hypot(1, Math.abs(slope) < 1.05 ? slope : 0);
      if (thickness > THIN.thickness) continue;
      const strip = open.get(span) ?? { thicknesses: [], startsFree: !previous, last: span };
      strip.thicknesses.push(thickness);
      strip.last = span;
      going.push(strip);
    }
    const wall = strips.find(
      (strip) => !going.includes(strip) && isWall(strip, !sequelOf(strip.last, spans), lines),
    );
    if (wall) return axis === 0 ? [middleOf(wall.last), line - 1] : [line - 1, middleOf(wall.last)];
    [strips, before, spans] = [going, spans, after];
  }
  return undefined;
}

export function thinSolid(problem: Problem): string[] {
  const { grid, solid } = problem;
  if (!solid) return [];
  const point = findThinWall(problem, 0) ?? findThinWall(problem, 1);
  if (point) {
    const { dx, dy } = cellSize(grid);
    const [x, y] = [
      formatPosition(grid.x[0] + point[0] * dx, dx),
      formatPosition(grid.y[0] + point[1] * dy, dy),
    ];
    return [
      `the solid is under two cells thick near x = ${x}, y = ${y}, and so may leak; make it thicker, or use more cells`,
    ];
  }
  if (fluidCellCount(problem) < grid.nx * grid.ny) return [];
  const cutsCells = AXES.some((axis) =>
    Array.from({ length: countAlong(grid, 1 - axis) }).some(
      (_, line) => solid.crossings(axis, line).length > 0,
    ),
  );
  const { polygons = [], others, hasErased } = solid.parts;
  const isEmptyOnPurpose = polygons.length === 0 && (!others || hasErased);
  if (!cutsCells && isEmptyOnPurpose) return [];
  return [
    cutsCells
      ? 'the solid covers no whole cell, so the grid does not resolve it; use more cells'
      : 'the solid cuts no cell, so it has no effect; check that it lies in the domain and is larger than a cell',
  ];
}
