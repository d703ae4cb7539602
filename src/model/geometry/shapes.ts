// The shapes that a solid is made of. Each is known by where horizontal and vertical lines cross it.

import { Graph } from '../expressions/graph.js';
import { intervalEvaluator } from '../expressions/intervals.js';
import { Lowering } from '../expressions/lowering.js';
import { InputError } from '../messages/errors.js';
import { formatNumber } from '../messages/wording.js';
import type { UserFormula } from '../sources/user.js';
import type { Axis } from './corner.js';
import type { Line, Polygon, Shape } from './solid.js';
import { clipped, gapsOf, merged, type Span } from './spans.js';

export function unionOf(shapes: readonly Shape[]): Shape {
  return {
    spansOn: (line) => merged(shapes.flatMap((shape) => shape.spansOn(line))),
    contains: (x, y) => shapes.some((shape) => shape.contains(x, y)),
  };
}

export function differenceOf(shape: Shape, cut: Shape): Shape {
  return {
    spansOn(line) {
      const cuts = cut.spansOn(line);
      return shape.spansOn(line).flatMap((span) => gapsOf(cuts, ...span));
    },
    contains: (x, y) => shape.contains(x, y) && !cut.contains(x, y),
  };
}

/** Its last point is joined to its first. Where it crosses itself, the even-odd rule holds. */
export function polygonShape(points: Polygon): Shape {
  const coordinates = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const bounds = coordinates.map((values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ]);
  const crossings = (axis: Axis, position: number): number[] => {
    const [along, across, found] = [coordinates[axis], coordinates[1 - axis], [] as number[]];
    if (position < bounds[1 - axis][0] || position > bounds[1 - axis][1]) return found;
    for (let a = points.length - 1, b = 0; b < points.length; a = b++) {
      if (across[a] > position === across[b] > position) continue;
      found.push(along[a] + ((position - across[a]) / (across[b] - across[a])) * (along[b] - along[a]));
    }
    return found.sort((a, b) => a - b);
  };
  return {
    spansOn({ axis, position, extent }) {
      const ends = crossings(axis, position);
      const spans = ends.flatMap((from, n): Span[] => (n % 2 === 0 ? [[from, ends[n + 1]]] : []));
      return clipped(merged(spans), ...extent);
    },
    contains: (x, y) => crossings(0, y).filter((end) => end <= x).length % 2 === 1,
  };
}

/** In cells: a piece that the bounds leave open is sampled at this step, and halved down to `finest` while it may hide a sliver. */
const SEARCH = { step: 1 / 2, finest: 1 / 4096, mostPieces: 1024 } as const;

interface Region {
  readonly boundsIn: ReturnType<typeof intervalEvaluator>;
  readonly contains: (x: number, y: number, b?: number) => boolean;
}

/** Where a formula of the place is not 0. */
export function regionOf({ term, moveTo, location }: UserFormula): Region {
  const graph = new Graph();
  const root = new Lowering(graph, []).lower(term);
  const boundsIn = intervalEvaluator(graph.nodes, root);
  const contains: Region['contains'] = (x, y, b = 0) => {
    moveTo(x, y, b, 0);
    const value = term.evaluate();
    if (!Number.isNaN(value)) return value !== 0;
    throw new InputError(`the value is NaN at x = ${formatNumber(x)}, y = ${formatNumber(y)}`, location);
  };
  return { boundsIn, contains };
}

export function formulaShape(formula: UserFormula): Shape {
  const { boundsIn, contains } = regionOf(formula);

  function spansOn({ axis, position, extent, cell }: Line): Span[] {
    const isSolid = (at: number): boolean => (axis === 0 ? contains(at, position) : contains(position, at));
    const across: Span = [position, position];
    const spans: Span[] = [];
    let pieces = [extent];
    for (let length = extent[1] - extent[0]; pieces.length > 0; length /= 2) {
      const isLast = length <= SEARCH.finest * cell || pieces.length > SEARCH.mostPieces;
      const halves: Span[] = [];
      for (const piece of pieces) {
        const [low, high] = boundsIn(axis === 0 ? { x: piece, y: across } : { x: across, y: piece });
        const [from, to] = piece;
        if (low > 0 || high < 0) spans.push(piece);
        else if (low === 0 && high === 0) continue;
        else if (isLast || (length <= SEARCH.step * cell && isSolid(from) !== isSolid(to)))
          sample(isSolid, piece, Math.ceil(length / (SEARCH.step * cell)), spans);
        else halves.push([from, (from + to) / 2], [(from + to) / 2, to]);
      }
      pieces = halves;
    }
    return merged(spans);
  }
  return { spansOn, contains };
}

function sample(isSolid: (at: number) => boolean, [from, to]: Span, steps: number, spans: Span[]): void {
  let [start, before, wasSolid] = [from, from, isSolid(from)];
  for (let n = 1; n <= steps; n++) {
    const at = n === steps ? to : from + ((to - from) * n) / steps;
    if (isSolid(at) !== wasSolid) {
      const edge = wasSolid ? bisect(isSolid, before, at) : bisect(isSolid, at, before);
      if (wasSolid) spans.push([start, edge]);
      [start, wasSolid] = [edge, !wasSolid];
    }
    before = at;
  }
  if (wasSolid) spans.push([start, to]);
}

/** They leave 10⁻¹¹ of a cell, far below what f32 holds. */
const BISECTIONS = 36;

function bisect(isSolid: (at: number) => boolean, solid: number, fluid: number): number {
  for (let n = 0; n < BISECTIONS; n++) {
    const middle = (solid + fluid) / 2;
    if (isSolid(middle)) solid = middle;
    else fluid = middle;
  }
  return solid;
}
