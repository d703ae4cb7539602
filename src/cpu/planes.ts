// What each plane of a row holds, and which of them the stages of a step read and write.

import { CARRIED } from '../model/dye.js';
import { lateralsOf } from '../model/laterals/lateral.js';
import { widthOf } from '../model/layers.js';
import { mapCount } from '../model/maps.js';
import type { CpuPrecision } from '../model/precision/precision.js';
import { dries, equationOf, hasDye, layersOf, type Problem } from '../model/problem.js';
import { sourcesOf } from '../model/sources/index.js';
import type { Layers } from '../model/state.js';
import { retakesSteps } from '../model/stepping/retakes.js';
import { copiesIn, routesOf, type Route } from '../model/stepping/routes.js';
import { rowShape, type RowShape } from './rows.js';

export const FACES = 4;

export interface Planes {
  /** The first plane of each copy of the state. */
  readonly states: readonly number[];
  readonly width: number;
  /** A step that may be taken again must spare its start. It ends in the other copy, and the two then swap their parts. */
  readonly swaps: boolean;
  readonly bed?: number;
  /** The first plane of each. */
  readonly layers: Layers<number>;
  /** Where there is a dye: the first of four, for the mass fluxes through a cell's faces. */
  readonly flows?: number;
  /** Where there is a solid: the first for the rates near it, of the state and then of any dye. */
  readonly near?: number;
  /** The first of them. */
  readonly maps: number;
  readonly shape: RowShape;
  /** For each stage, by the copies' first planes. It may write where it reads, since a sweep keeps what it still needs of the rows behind it. */
  readonly routes: readonly Route[];
}

/** The name of the program that runs before a stage's, near a solid. */
export const nearSolid = (name: string): string => `near ${name}`;

/** Whether the stages leave out dry land. A case's own physics may act there, and rain wets all of it. */
export function skipsDryLand(problem: Problem): boolean {
  const isWetted = lateralsOf(problem).some(({ kind, formula }) => kind === 'rain' || formula);
  return (
    dries(problem) &&
    !isWetted &&
    !sourcesOf(problem).includes('user') &&
    problem.userProgram?.rate === undefined
  );
}

export function planesOf(problem: Problem, precision: CpuPrecision): Planes {
  const width = equationOf(problem).fields.length;
  const skips = skipsDryLand(problem);
  const swaps = retakesSteps(problem) || skips;
  // Parts of a row that are swept one after another must not write where the next one reads.
  const copies = routesOf(problem, { isInPlace: !skips, sparesStart: swaps });
  const states = Array.from({ length: copiesIn(copies) }, (_, n) => n * width);
  let count = states.length * width;
  const take = (planes: number): number => (count += planes) - planes;
  const bed = problem.bed && take(1);
  const layers = Object.fromEntries(layersOf(problem).map((name) => [name, take(widthOf(problem, name))]));
  const flows = hasDye(problem) ? take(FACES) : undefined;
  const near = problem.solid && take(width + (hasDye(problem) ? CARRIED.width : 0));
  const maps = take(mapCount(problem));
  const routes = copies[0].map(({ from, to }) => ({ start: 0, from: from * width, to: to * width }));
  return {
    states,
    width,
    swaps,
    bed,
    layers,
    flows,
    near,
    maps,
    routes,
    shape: rowShape(problem.grid.nx, count, precision),
  };
}
