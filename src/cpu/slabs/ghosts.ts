import { copyRow, fillRowGhosts, ghostRowsOf, rowOrigin, type CellLayout } from '../../model/sides/ghosts.js';
import type { RowAt } from '../schemes/scheme.js';
import type { DrivenGhosts } from './driven-ghosts.js';
import { Exchange } from './exchange.js';
import { spanOf, type SlabPlan } from './plan.js';

/** Fills a slab's ghosts, and meets the other slabs for theirs. It gives the largest of all their `speed`s. */
export type GhostFiller = (rows: RowAt, layout: CellLayout, speed: number, driven?: DrivenGhosts) => number;

export function ghostFiller(plan: SlabPlan): GhostFiller {
  const { problem } = plan;
  const { first, end } = spanOf(plan);
  const exchange = plan.exchange && new Exchange(plan);
  const ghostRows = ghostRowsOf({ first, end });
  const isForeign = (j: number): boolean => {
    const { kind, source } = rowOrigin(problem, j);
    return kind !== 'fixed' && (source < first || source >= end) && end - first < problem.grid.ny;
  };
  const [own, foreign] = [ghostRows.filter((j) => !isForeign(j)), ghostRows.filter(isForeign)];

  // Left and right along all rows, then bottom and top along all columns.
  return (rows, layout, speed, driven) => {
    for (let j = first - 2; j < end + 2; j++) {
      if ((j < first || j >= end) && rowOrigin(problem, j).kind !== 'fixed') continue;
      fillRowGhosts(problem, layout, rows(j));
      driven?.driveEnds(j, rows(j));
    }
    for (const j of own) {
      copyRow(problem, layout, j, rows(j), rows);
      driven?.driveRow(j, rows(j));
    }
    const fastest = Math.max(speed, driven?.takeMaxSpeed() ?? 0);
    if (!exchange) return fastest;
    const ofAll = exchange.meet(rows, fastest);
    for (const j of foreign)
      rows(j).set(exchange.row(rowOrigin(problem, j).source).subarray(0, rows(j).length));
    return ofAll;
  };
}
