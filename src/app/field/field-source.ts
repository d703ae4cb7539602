import type { Range } from '../../io/pictures/colour-maps.js';
import type { Block } from '../../io/pictures/smoothing.js';
import { cellSize, type Grid } from '../../model/grid.js';
import type { ColourScale } from '../stage/colour-bar.js';
import type { ViewField } from './view-fields.js';

/** The cells (i + m·strideX, j + n·strideY), for m below `columns` and n below `rows`. */
export interface Lattice extends Block {
  readonly strideX: number;
  readonly strideY: number;
}

export function block(i: number, j: number, columns: number, rows: number): Lattice {
  return { i, j, columns, rows, strideX: 1, strideY: 1 };
}

/** A block of cells, as a grid of its own. */
export function gridOf(whole: Grid, { i, j, columns, rows }: Lattice): Grid {
  const { dx, dy } = cellSize(whole);
  const [left, bottom] = [whole.x[0] + i * dx, whole.y[0] + j * dy];
  return { nx: columns, ny: rows, x: [left, left + columns * dx], y: [bottom, bottom + rows * dy] };
}

/** Evenly spread cells, `most` of them at most. */
export function sparseLattice({ nx, ny }: Grid, most: number): Lattice {
  let stride = 1;
  while (Math.ceil(nx / stride) * Math.ceil(ny / stride) > most) stride++;
  return {
    i: 0,
    j: 0,
    columns: Math.ceil(nx / stride),
    rows: Math.ceil(ny / stride),
    strideX: stride,
    strideY: stride,
  };
}

/** The indices of a lattice's cells in a row-major field. */
export function latticeCells({ i, j, columns, rows, strideX, strideY }: Lattice, nx: number): Int32Array {
  return new Int32Array(columns * rows).map(
    (_, n) => (j + Math.floor(n / columns) * strideY) * nx + i + (n % columns) * strideX,
  );
}

export interface Painting extends ColourScale {
  /** A block of cells, and the pixels to fit it into. */
  readonly cells: Lattice;
  readonly width: number;
  readonly height: number;
  readonly isSmooth: boolean;
}

/** One run's fields, for looking at. Nothing here changes the run. Calls must not overlap with it. */
export interface FieldSource {
  readonly canvas: HTMLCanvasElement;
  /** Makes `field` of the present state the current one, and gives its range: in a hurry, that of an earlier state. */
  load(field: ViewField, isHurried?: boolean): Promise<Range>;
  paint(painting: Painting): void;
  sample(lattice: Lattice): Promise<Float64Array>;
}
