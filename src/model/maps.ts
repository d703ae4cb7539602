// Maps: fixed fields beside the state, which a backend stores with their ghosts and never changes.

import { homeOf, sourceIndex } from './boundaries/ghosts.js';
import { rowEvaluator, type Points } from './expressions/evaluate.js';
import type { Id } from './expressions/graph.js';
import { manningOf } from './friction.js';
import { zonesInRow } from './geometry/near.js';
import { bedRow, centreX, centreY, clamp, countAlong, paddedRow, withGhosts } from './grid.js';
import { inletMapPairs, inletsIn, shareAt } from './laterals/lateral.js';
import type { Problem } from './problem.js';
import { SCHEMES } from './schemes.js';
import type { BedRows } from './state.js';

const SOLID_MAPS = ['zone', 'apertureX', 'apertureY', 'distance'] as const;
export type SolidMap = (typeof SOLID_MAPS)[number];

type Mapped = Pick<Problem, 'userProgram' | 'solid' | 'roughness' | 'laterals' | 'statisticProgram'>;

const solidMapsOf = ({ solid }: Mapped): SolidMap[] =>
  solid ? SOLID_MAPS.filter((name) => name !== 'distance' || !solid.slips) : [];

/** After the user's come those of a solid, or else those of shallow water, which has no solid. */
export function mapIndex({ userProgram }: Mapped, name: SolidMap | 'roughness'): number {
  return (userProgram?.maps.length ?? 0) + (name === 'roughness' ? 0 : SOLID_MAPS.indexOf(name));
}

/** The first of the inlets' maps. */
export const inletMapIndex = (problem: Mapped): number =>
  mapIndex(problem, 'roughness') + Number(Boolean(problem.roughness));

const mapsOfFlow = (problem: Mapped): number =>
  inletMapIndex(problem) + 2 * inletMapPairs(problem) + solidMapsOf(problem).length;

/** Those of the statistics come last. Each is followed by what f32 leaves out of it, for `extended`. */
export function statisticMapIndex(problem: Mapped, node: Id): number {
  return mapsOfFlow(problem) + 2 * problem.statisticProgram!.maps.indexOf(node);
}

export function mapCount(problem: Mapped): number {
  return mapsOfFlow(problem) + 2 * (problem.statisticProgram?.maps.length ?? 0);
}

/** Where along an axis a cell's maps and sources are taken. A ghost has those of the cell that it shows, unless it is `fixed`. */
export function sourcePosition(problem: Problem, axis: 0 | 1, index: number): number {
  const reach = SCHEMES[problem.scheme].ghosts;
  const source = clamp(sourceIndex(problem, axis, index), -reach, countAlong(problem.grid, axis) - 1 + reach);
  return (axis === 0 ? centreX : centreY)(problem.grid, source);
}

/** A ghost has the inlet of the cell that it shows, so that none of its water leaks through a side. */
function inletMaps(problem: Problem, pair: number, j: number, depth: number): Float64Array[] {
  const [shares, places] = [0, 1].map(() => new Float64Array(problem.grid.nx + 2 * depth));
  const row = homeOf(problem, 1, j);
  inletsIn(problem).forEach((inlet, place) => {
    if (inlet.map !== pair || row < inlet.rows.first || row >= inlet.rows.end) return;
    for (let n = 0; n < shares.length; n++) {
      const share = shareAt(inlet, homeOf(problem, 0, n - depth), row);
      if (share > 0) [shares[n], places[n]] = [share, place];
    }
  });
  return [shares, places];
}

/** Gives row j of each map, in f64 and with `depth` ghosts on each side. It may be a ghost row, and is only lent. */
export function mapRows(problem: Problem, bed: BedRows, depth: number): (j: number) => ArrayLike<number>[] {
  const { nodes = [], maps = [] } = problem.userProgram ?? {};
  const x = Float64Array.from({ length: problem.grid.nx + 2 * depth }, (_, n) =>
    sourcePosition(problem, 0, n - depth),
  );
  const evaluate = rowEvaluator(nodes, maps, x.length);
  const lent = solidMapsOf(problem).map(() => paddedRow(problem.grid.nx, 1));
  const { statisticProgram } = problem;
  const ofStatistics = rowEvaluator(statisticProgram?.nodes ?? [], statisticProgram?.maps ?? [], x.length);
  const pointsIn = (j: number): Points => ({
    x,
    y: sourcePosition(problem, 1, j),
    b: bedRow(bed, j, depth),
  });
  const manning = manningOf(problem);
  return (j) => [
    ...evaluate(pointsIn(j)),
    ...solidMapsOf(problem).map((name, k) => {
      lent[k].set(name === 'zone' ? zonesInRow(problem, j) : problem.solid!.row(j)[name]);
      return withGhosts(lent[k], 1, depth);
    }),
    ...(problem.roughness ? [x.map((_, n) => manning(n - depth, j))] : []),
    ...Array.from({ length: inletMapPairs(problem) }, (_, pair) => inletMaps(problem, pair, j, depth)).flat(),
    ...ofStatistics(pointsIn(j)).flatMap((row) => [row, row.map((value) => value - Math.fround(value))]),
  ];
}
