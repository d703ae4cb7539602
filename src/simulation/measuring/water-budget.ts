import { inflowsOf, sourcedVolume, type BySide } from '../../model/boundaries/crossings.js';
import { SIDES } from '../../model/boundaries/kinds.js';
import { cellArea } from '../../model/grid.js';
import { equationOf, type Problem } from '../../model/problem.js';
import type { Totals } from '../../model/state.js';

/** Volumes of water. */
export interface WaterBudget {
  /** When the count began: 0, unless the run went on from a checkpoint that has no budget. */
  readonly since: number;
  readonly start: number;
  readonly end: number;
  /** What has come in through each side, less what has left. */
  readonly inflow: Readonly<BySide>;
  /** By a source, a perturbation or `setState`. */
  readonly added: number;
  /** end − start − inflow − added: what rounding and the clipping of negative depths have made. */
  readonly remainder: number;
}

/** The part of a budget that a backend does not know of. */
export type Ledger = Pick<WaterBudget, 'since' | 'start' | 'added'>;

export const hasBudget = (problem: Problem): boolean => equationOf(problem).surface !== undefined;

export const volumeOf = ({ grid }: Problem, { fields }: Totals): number => fields[0] * cellArea(grid);

export function openLedger(problem: Problem, totals: Totals, since: number): Ledger {
  return { since, start: volumeOf(problem, totals), added: 0 };
}

export function budgetOf(problem: Problem, ledger: Ledger, totals: Totals): WaterBudget {
  const { since, start } = ledger;
  const added = ledger.added + sourcedVolume(problem, totals.crossed);
  const [end, inflow] = [volumeOf(problem, totals), inflowsOf(problem, totals.crossed)];
  const remainder = SIDES.reduce((rest, side) => rest - inflow[side], end - start - added);
  return { since, start, end, inflow, added, remainder };
}
