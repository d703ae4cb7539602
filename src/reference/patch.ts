// The notation of the reference: arrays over some rows of the grid, and formulas over neighbours.
//
//     nw │ ne       A corner takes the four cells around it,      nw ┌────┐ ne
//     ───●───       and a cell the four corners around it.           │cell│
//     sw │ se                                                     sw └────┘ se
//
// A corner has the index of the cell to its north-east. Values at the patch's rim lack neighbours, and are never used.

import { cellIndex, planeLength, type Block } from '../model/block.js';
import type { Axis, WeightedCorner } from '../model/geometry/corner.js';
import { equationOf, schemeSpacing, type Problem } from '../model/problem.js';

/** A number for each cell, or for each corner. */
export type Scalar = Float64Array;
/** One of those for each of the equation's fields. */
export type Vector = Scalar[];

export const QUADRANTS = ['sw', 'se', 'nw', 'ne'] as const;
export type Quadrant = (typeof QUADRANTS)[number];

/** (sx, sy): on which side of a corner each of its cells lies. */
export const SIGNS = { sw: [-1, -1], se: [1, -1], nw: [-1, 1], ne: [1, 1] } as const;

/** Gives a formula for each quadrant, in the indices of a corner and of its cell there. */
export type OfEachCell = (quadrant: Quadrant) => (corner: number, cell: number) => number;

type OfFour = (sw: number, se: number, nw: number, ne: number) => number;

export class Patch {
  /** Where cells have weights: those of each corner, and each cell's α. weighted-patch.ts has them. */
  readonly weights?: { readonly corners: readonly WeightedCorner[]; readonly cells: Scalar };
  readonly dx: number;
  readonly dy: number;
  /** From an index to its neighbour's, along x and along y. */
  readonly strides: readonly [number, number];
  /** From a corner's index to those of its cells. */
  readonly toCell: Readonly<Record<Quadrant, number>>;
  private readonly length: number;

  constructor(
    readonly problem: Problem,
    readonly block: Block,
  ) {
    ({ dx: this.dx, dy: this.dy } = schemeSpacing(problem));
    this.length = planeLength(block);
    this.strides = [1, block.pitch];
    this.toCell = { sw: -block.pitch - 1, se: -block.pitch, nw: -1, ne: 0 };
  }

  zeros(): Scalar {
    return new Float64Array(this.length);
  }

  vector(ofField: (k: number) => Scalar): Vector {
    return equationOf(this.problem).fields.map((_, k) => ofField(k));
  }

  /** A formula at every index. It may look this many indices behind and ahead. */
  each(formula: (at: number) => number, behind = 0, ahead = behind): Scalar {
    const values = this.zeros();
    for (let at = behind; at < values.length - ahead; at++) values[at] = formula(at);
    return values;
  }

  /** A formula of each cell's column and row. */
  atPlaces(formula: (i: number, j: number) => number): Scalar {
    const { first, depth, pitch } = this.block;
    return this.each((at) => formula((at % pitch) - depth, first - depth + Math.floor(at / pitch)));
  }

  /** A formula of the column, or with `axis` 1 of the row. */
  along(axis: 0 | 1, formula: (index: number) => number): Scalar {
    const { block, problem } = this;
    const { first, end, depth } = block;
    const values = this.zeros();
    const ofColumns = Array.from({ length: problem.grid.nx + 2 * depth }, (_, n) =>
      axis ? 0 : formula(n - depth),
    );
    for (let j = first - depth; j < end + depth; j++)
      values.set(axis ? ofColumns.fill(formula(j)) : ofColumns, cellIndex(block, -depth, j));
    return values;
  }

  /** A formula of each corner's four cells. */
  atCorners(formula: OfFour): Scalar {
    const [values, { pitch }] = [this.zeros(), this.block];
    for (let at = pitch + 1; at < values.length; at++)
      values[at] = formula(at - pitch - 1, at - pitch, at - 1, at);
    return values;
  }

  /** A formula of each cell's four corners. */
  atCells(formula: OfFour): Scalar {
    const [values, { pitch }] = [this.zeros(), this.block];
    for (let at = 0; at < values.length - pitch - 1; at++)
      values[at] = formula(at, at + 1, at + pitch, at + pitch + 1);
    return values;
  }

  // These take the four cells of each corner.

  mean(a: Scalar): Scalar {
    const [values, { sw, se, nw }] = [this.zeros(), this.toCell];
    for (let at = -sw; at < values.length; at++)
      values[at] = (a[at + sw] + a[at] + (a[at + se] + a[at + nw])) / 4;
    return values;
  }

  /** The mean of a source or a rate. */
  vectorMean(s: Vector): Vector {
    return s.map((field) => this.mean(field));
  }

  /** The gradient times the spacing. */
  rise(a: Scalar, axis: Axis): Scalar {
    return axis === 0
      ? this.atCorners((sw, se, nw, ne) => (a[se] - a[sw] + (a[ne] - a[nw])) / 2)
      : this.atCorners((sw, se, nw, ne) => (a[nw] - a[sw] + (a[ne] - a[se])) / 2);
  }

  /** Four times the mean of a formula. */
  sum(term: OfEachCell): Scalar {
    const [sw, se, nw, ne] = QUADRANTS.map(term);
    return this.atCorners((a, b, c, at) => sw(at, a) + ne(at, at) + (se(at, b) + nw(at, c)));
  }

  /** Along x and y, for the cell in a quadrant of each corner: σ, σ − N, or d. */
  geometry(quadrant: Quadrant, what: 'sides' | 'leans' | 'offsets'): Scalar[] {
    const scales = what === 'offsets' ? [this.dx / 2, this.dy / 2] : [1, 1];
    return SIGNS[quadrant].map((sign, axis) => this.zeros().fill(sign * scales[axis]));
  }

  largest(a: Scalar): Scalar {
    return this.atCorners((sw, se, nw, ne) => Math.max(a[sw], a[se], a[nw], a[ne]));
  }

  least(a: Scalar): Scalar {
    return this.atCorners((sw, se, nw, ne) => Math.min(a[sw], a[se], a[nw], a[ne]));
  }

  span(a: Scalar): Scalar {
    const [largest, least] = [this.largest(a), this.least(a)];
    return this.each((at) => largest[at] - least[at]);
  }
}
