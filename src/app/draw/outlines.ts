// Strokes as polygons with few points and few digits, and what an eraser leaves of a polygon.

import { Clipper, EndType, FillRule, JoinType, type Path64, type Paths64 } from 'clipper2-ts';
import type { Point, Polygon } from '../../model/geometry/solid.js';
import { cellSize, type Grid } from '../../model/grid.js';
import type { Stroke } from './stroke.js';

const DISC_POINTS = 20;
/** A stroke is a loop if its ends are this near, as a share of its size. */
const LOOP_GAP = 0.25;
/** By this share of its radius an outline may stray from the stroke. */
const TOLERANCE = 0.12;
/** In cells. What an eraser leaves is dropped if it is thinner than this on average. */
const THINNEST = 0.75;

const distance = (a: Path64[0], b: Path64[0]): number => Math.hypot(a.x - b.x, a.y - b.y);
const perimeterOf = (path: Path64): number =>
  path.reduce((sum, point, n) => sum + distance(point, path.at(n - 1)!), 0);

function isLoop(path: Path64): boolean {
  const { left, right, top, bottom } = Clipper.getBounds(path);
  return (
    path.length > 2 && distance(path[0], path.at(-1)!) < LOOP_GAP * Math.hypot(right - left, bottom - top)
  );
}

/** A case's polygons have no holes, so a shape with one is cut in two through it. */
function withoutHoles(paths: Paths64): Paths64 {
  const hole = paths.find((path) => !Clipper.isPositive(path) && widthOf(path) > 1);
  if (!hole) return paths.filter((path) => Clipper.isPositive(path));
  const { left, right, top, bottom } = Clipper.getBoundsPaths(paths);
  const cut = Clipper.getBounds(hole).left + Math.floor(widthOf(hole) / 2);
  return [left, right].flatMap((side) => {
    const half = Clipper.makePath([cut, top, side, top, side, bottom, cut, bottom]);
    return withoutHoles(Clipper.intersect(paths, [half], FillRule.EvenOdd));
  });
}

function widthOf(path: Path64): number {
  const { left, right } = Clipper.getBounds(path);
  return right - left;
}

/** Clipper works in whole numbers. Here they count the last decimal that a point is written with. */
export class Outlines {
  private readonly exponent: number;
  private readonly unit: number;
  private readonly cell: number;

  constructor(grid: Grid) {
    const { dx, dy } = cellSize(grid);
    this.exponent = Math.floor(Math.log10(Math.min(dx, dy) / 6));
    this.unit = 10 ** this.exponent;
    this.cell = Math.min(dx, dy) / this.unit;
  }

  /** All that a stroke covers or encloses. */
  of({ points, radius }: Stroke): Polygon {
    const [reach, tolerance] = [radius / this.unit, (TOLERANCE * radius) / this.unit];
    const path = Clipper.stripDuplicates(this.toPath(points), false);
    if (path.length === 1) return this.toPolygon(Clipper.ellipse(path[0], reach, reach, DISC_POINTS));
    const line = Clipper.ramerDouglasPeucker(path, 2 * tolerance);
    const ends = isLoop(line) ? EndType.Joined : EndType.Round;
    const [outer] = Clipper.inflatePaths([line], reach, JoinType.Round, ends, 2, tolerance).sort(
      (a, b) => Math.abs(Clipper.area(b)) - Math.abs(Clipper.area(a)),
    );
    return this.toPolygon(Clipper.ramerDouglasPeucker(outer, tolerance));
  }

  /** The pieces that are left, or nothing if `cut` misses the polygon. */
  remainder(polygon: Polygon, cut: Polygon): Polygon[] | undefined {
    const [subject, clip] = [[this.toPath(polygon)], [this.toPath(cut)]];
    if (Clipper.intersect(subject, clip, FillRule.EvenOdd).length === 0) return undefined;
    const isKept = (path: Path64): boolean =>
      (2 * Math.abs(Clipper.area(path))) / perimeterOf(path) > THINNEST * this.cell;
    const pieces = Clipper.difference(subject, clip, FillRule.EvenOdd).filter(isKept);
    return withoutHoles(pieces).map((path) => this.toPolygon(path));
  }

  private toPath(points: readonly Point[]): Path64 {
    return points.map(([x, y]) => ({ x: Math.round(x / this.unit), y: Math.round(y / this.unit) }));
  }

  private toPolygon(path: Path64): Polygon {
    const written = (count: number): number => Number(`${Math.round(count)}e${this.exponent}`);
    return path.map(({ x, y }) => [written(x), written(y)]);
  }
}
