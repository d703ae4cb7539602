// What each format's reader gives: a file's own numbers, in its own order, and what it declares about them.

import type { CoordinateSystem } from '../../model/georeference.js';
import type { Raster, RasterAxis } from './raster.js';

/** A unit of length. Without `metres`, the file names one that is not known. */
export interface Unit {
  readonly name: string;
  readonly metres?: number;
  /** It is a unit of something else, such as a speed. */
  readonly isNoLength?: boolean;
}

export type KnownUnit = Unit & { readonly metres: number };

/** A projection of the world on a cylinder about its axis. */
export interface Cylinder {
  readonly kind: 'conformal' | 'equidistant' | 'equal-area';
  /** Of lengths along the equator. */
  readonly scale: number;
  /** The longitude of `origin`, which is on the equator and in the raster's coordinates. */
  readonly meridian: number;
  readonly origin: readonly [x: number, y: number];
}

export interface Declared {
  readonly x?: RasterAxis;
  readonly y?: RasterAxis;
  readonly isRotated?: boolean;
  /** A height is its stored value times `scale`, plus `offset`. */
  readonly scale?: number;
  readonly offset?: number;
  readonly noData?: number;
  readonly heightUnit?: Unit;
  readonly lengthUnit?: Unit;
  /** Whether values count downward. `perhaps` is for a file that only calls them depths. */
  readonly isDepth?: boolean | 'perhaps';
  readonly isGeographic?: boolean;
  readonly system?: CoordinateSystem;
  readonly cylinder?: Cylinder;
}

export type Span = readonly [first: number, end: number];

export interface Window {
  readonly columns: Span;
  readonly rows: Span;
}

export interface RasterSource {
  readonly columns: number;
  readonly rows: number;
  readonly declared: Declared;
  /** What its reader had to assume. */
  readonly doubts?: readonly string[];
  /** GDAL cannot read such a file. */
  readonly isGeoClaw?: boolean;
  /** The stored values row by row, with NaN where a mask or a mark other than `noData` says that there are none. */
  read(window: Window): Float64Array;
}

export const sizeOf = ([first, end]: Span): number => end - first;

/** Of a raster that has been read whole. */
export function sourceOf(raster: Raster, declared: Declared = {}): RasterSource {
  const { columns, rows, x0, y0, dx, dy, values } = raster;
  return {
    columns,
    rows,
    declared: {
      x: { count: columns, first: x0, step: dx },
      y: { count: rows, first: y0, step: dy },
      ...declared,
    },
    read(window) {
      const part = new Float64Array(sizeOf(window.columns) * sizeOf(window.rows));
      for (let row = window.rows[0], at = 0; row < window.rows[1]; row++, at += sizeOf(window.columns))
        part.set(values.subarray(row * columns + window.columns[0], row * columns + window.columns[1]), at);
      return part;
    },
  };
}

/** From GDAL's six numbers, which place the outer corner of the first cell. */
export function placement(
  [x, dx, xPerRow, y, yPerColumn, dy]: readonly number[],
  columns: number,
  rows: number,
): Declared {
  if (!dx && !xPerRow) return {};
  // A rotation that moves no cell by a millionth of its size is its writer's rounding.
  const isRotated =
    Math.abs(xPerRow * rows) > 1e-6 * Math.abs(dx) || Math.abs(yPerColumn * columns) > 1e-6 * Math.abs(dy);
  return {
    x: { count: columns, first: x + dx / 2, step: dx },
    y: { count: rows, first: y + dy / 2, step: dy },
    isRotated,
  };
}

/** Each later one replaces what it knows. */
export function merged(...all: readonly Declared[]): Declared {
  return Object.fromEntries(
    all.flatMap((one) => Object.entries(one).filter(([, value]) => value !== undefined)),
  );
}
