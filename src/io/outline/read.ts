// The outlines of bodies, in the layouts that collections of airfoils use. docs/files.md lists them.

import type { Point, Polygon } from '../../model/geometry/solid.js';
import { InputError } from '../../model/messages/errors.js';
import { rangeOf, type Range } from '../pictures/colour-maps.js';
import { readText } from '../text.js';
import { layoutOf } from './layout.js';
import { readRows, type NumberRow } from './rows.js';

const MOST_POINTS = 100_000;
/** As shares of an outline's size: two points this close are one end of it, and a gap this wide was hardly meant. */
const GAP = { closed: 0.05, wide: 0.25 } as const;

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

const rangeAlong = (points: Polygon, axis: number): Range => rangeOf(points.map((point) => point[axis]));

const sizeOf = (points: Polygon): number =>
  Math.max(...[0, 1].map((axis) => rangeAlong(points, axis)).map(([low, high]) => high - low));

const isClosed = (points: Polygon): boolean =>
  points.length > 3 && distance(points[0], points.at(-1)!) <= GAP.closed * sizeOf(points);

/** One loop from two surfaces that both run from the same edge to the other, if that is what the points are. */
function joinedSurfaces(points: Polygon): Polygon | undefined {
  const size = sizeOf(points);
  const second = points.findIndex(
    (point, n) =>
      n > 2 &&
      n < points.length - 2 &&
      distance(point, points[0]) <= 2 * GAP.closed * size &&
      Math.abs(point[0] - points[n - 1][0]) > (1 - 2 * GAP.closed) * size &&
      Math.abs(points[n - 1][0] - points.at(-1)![0]) <= GAP.closed * size,
  );
  return second < 0 ? undefined : [...points.slice(0, second).reverse(), ...points.slice(second)];
}

const pointOf = ({ values: [x, y] }: NumberRow): Point => [x, y];

function splitBefore(rows: readonly NumberRow[], starts: (row: NumberRow) => boolean): NumberRow[][] {
  const parts: NumberRow[][] = [];
  for (const row of rows) {
    if (parts.length === 0 || starts(row)) parts.push([]);
    parts.at(-1)!.push(row);
  }
  return parts;
}

class OutlineReader {
  readonly notes: string[] = [];

  constructor(private readonly file: string) {}

  /** Without Lednicer's counts of points, and the box that MSES has above its first element. */
  withoutHeader(rows: readonly NumberRow[]): readonly NumberRow[] {
    const [{ values, line }, ...rest] = rows;
    if (rest.length < 3) return rows;
    if ([4, 5].includes(values.length) && rest.every((row) => row.values.length === 2)) return rest;
    if (values.length !== 2 || !values.every((value) => Number.isInteger(value) && value > 1)) return rows;
    const points = rest.map(pointOf);
    const isCount = values[0] + values[1] === points.length;
    const isFarOff = points.length > 5 && values[1] > rangeAlong(points, 1)[1] + 2 * sizeOf(points);
    if (joinedSurfaces(points) || (isCount && isFarOff)) return rest;
    if (!isFarOff) return rows;
    throw this.mistake(
      `it announces ${values[0]} and ${values[1]} points, but ${points.length} follow`,
      line,
    );
  }

  /** With x and y alone in each row. A table may number its rows, have a constant z, or hold both surfaces side by side. */
  inTwoColumns(rows: readonly NumberRow[]): readonly NumberRow[] {
    const { length: width } = rows[0].values;
    const tooWide = ({ values, line }: NumberRow): InputError => {
      const commas = '; if those are decimal commas, separate the columns with spaces or semicolons';
      const advice = values.every(Number.isInteger) ? commas : '';
      return this.mistake(`expected x and y, found ${values.length} numbers${advice}`, line);
    };
    if (rows.some(({ values }) => values.length !== width))
      throw tooWide(rows.find(({ values }) => values.length > 2)!);
    if (width === 2) return rows;
    const pick = (x: number, y: number): NumberRow[] =>
      rows.map((row) => ({ ...row, values: [row.values[x], row.values[y]] }));
    const layout = layoutOf(rows);
    if (layout?.doubt) this.note(layout.doubt);
    if (layout?.lower)
      return [...pick(...layout.columns).reverse(), ...pick(...layout.lower)].map((row) => ({
        ...row,
        followsBreak: false,
      }));
    if (layout) return pick(...layout.columns);
    throw tooWide(rows[0]);
  }

  /** Blank lines part bodies only if each of those is closed. They also part two surfaces, or mean nothing. */
  polygonsOf(rows: readonly NumberRow[]): Polygon[] {
    const blocks = splitBefore(rows, (row) => row.followsBreak).map((block) => block.map(pointOf));
    if (blocks.every(isClosed)) return blocks;
    const points = joinedSurfaces(blocks.flat()) ?? blocks.flat();
    const { line } = rows[0];
    if (points.length < 3)
      throw this.mistake(`an outline needs at least three points, not ${points.length}`, line);
    if (isClosed(points)) return [points];
    const gap = distance(points[0], points.at(-1)!);
    const isOddGap = points.every((point, n) => n === 0 || distance(point, points[n - 1]) < gap / 3);
    if (blocks.length > 1 && blocks.every(({ length }) => length > 2))
      this.note('its blocks of points are taken as one outline; put a line "999 999" between two bodies');
    else if (isOddGap && gap > GAP.wide * sizeOf(points))
      this.note(`the outline from line ${line} on is open, and is closed with a straight line`);
    return [points];
  }

  /** `declared` is the chord that the file states. */
  inChords(polygons: readonly Polygon[], declared?: number): Polygon[] {
    const [nose, tail] = rangeAlong(polygons.flat(), 0);
    const [low, high] = rangeAlong(polygons.flat(), 1);
    const isPercent = !declared && Math.abs(nose) < 1 && Math.abs(tail - 100) < 1 && high - low < 50;
    if (isPercent)
      this.note('its x runs from 0 to 100, and is taken as percent of the chord; scale = 100 undoes that');
    const chord = declared ?? (isPercent ? 100 : 1);
    return polygons.map((points) => points.map(([x, y]): Point => [x / chord, y / chord]));
  }

  mistake(reason: string, line?: number): InputError {
    return new InputError(reason, { file: this.file, line });
  }

  private note(remark: string): void {
    this.notes.push(`${this.file}: ${remark}`);
  }
}

/** MSES and XFOIL put it between two elements. */
const isSeparator = ({ values: [x, y] }: NumberRow): boolean => x === 999 && y === 999;

export function readOutline(bytes: Uint8Array, file: string): { polygons: Polygon[]; notes: string[] } {
  const reader = new OutlineReader(file);
  const { rows, chord } = readRows(readText(bytes, file), file);
  if (rows.every(isSeparator)) throw reader.mistake('the file holds no rows of numbers (x, y)');
  if (rows.length > MOST_POINTS) throw reader.mistake(`an outline may have ${MOST_POINTS} points at most`);
  const polygons = splitBefore(reader.withoutHeader(rows), isSeparator)
    .map((element) => element.filter((row) => !isSeparator(row)))
    .filter(({ length }) => length > 0)
    .flatMap((element) => reader.polygonsOf(reader.inTwoColumns(element)));
  return { polygons: reader.inChords(polygons, chord), notes: reader.notes };
}
