import type { Pacer } from '../pacer.js';
import type { Span } from './spans.js';

export type Point = readonly [x: number, y: number];
export type Polygon = readonly Point[];

/** A piece of a line along `axis`, at `position` on the other axis. */
export interface Line {
  readonly axis: 0 | 1;
  readonly position: number;
  readonly extent: Span;
  /** The size of a cell along it. */
  readonly cell: number;
}

export interface Shape {
  spansOn(line: Line): Span[];
  contains(x: number, y: number): boolean;
}

/** One row of cells, with `GHOSTS` ghosts on each side. Its numbers are exact in f32, so that all backends have the same body. */
export interface SolidRow {
  /** The mean open share of each cell's two x faces, and of its two y faces. */
  readonly apertureX: ArrayLike<number>;
  readonly apertureY: ArrayLike<number>;
  /** From the centroid of a cell's fluid to a no-slip solid. Only the cells at a cut corner need it. */
  readonly distance: ArrayLike<number>;
}

/** How a case gives its solid. */
export interface SolidParts {
  readonly polygons?: readonly Polygon[];
  /** What its expression and its file give, less what is erased. */
  readonly others?: Shape;
  readonly hasErased: boolean;
}

/** A case's bodies, on its grid. */
export interface Solid {
  readonly slips: boolean;
  readonly parts: SolidParts;
  /** `j` may be a ghost row. Ghosts follow the bed's rule. A row never changes, and rows that are alike may be one object. */
  row(j: number): SolidRow;
  /** Works out the rows in slices. Without it, the first call of `row` does all of that. */
  prepare(pacer: Pacer): Promise<void>;
  /** Its parts within the domain on a line along x at y = `position` (axis 0), or along y. They are not cut to the grid. */
  spansAlong(axis: 0 | 1, position: number): Span[];
  /** The same in cells, just inside the lower side of a row (axis 0) or of a column. */
  crossings(axis: 0 | 1, index: number): readonly Span[];
  contains(x: number, y: number): boolean;
}
