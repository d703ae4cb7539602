import { countedSides, inflowsOf, addedVolume, type BySide } from '../../model/boundaries/crossings.js';
import { imposesFlux, isImposed } from '../../model/boundaries/edges.js';
import { SIDES } from '../../model/boundaries/kinds.js';
import { cellArea } from '../../model/grid.js';
import { hasLaterals, lateralsOf } from '../../model/laterals/lateral.js';
import { equationOf, type Problem } from '../../model/problem.js';
import { addsMass } from '../../model/sources/index.js';
import type { Totals } from '../../model/state.js';

/** Volumes of water. */
export interface WaterBudget {
  /** When the count began: 0, unless the run went on from a checkpoint that has no budget. */
  readonly since: number;
  readonly start: number;
  readonly end: number;
  /** What has come in through each side, less what has left. */
  readonly inflow: Readonly<BySide>;
  /** What each has added, in a run that has it. That of infiltration is negative. */
  readonly rain?: number;
  readonly infiltration?: number;
  readonly inlets?: Readonly<Record<string, number>>;
  /** By a source, a perturbation or `setState`. */
  readonly added: number;
  /** The end less the start and all of those: what rounding and the clipping of negative depths have made. */
  readonly remainder: number;
}

/** A remainder is notable beyond these shares. */
const TOLERANCE = { ofFeed: 1e-4, ofExchange: 1e-3, ofVolume: 1e-4, ofFedVolume: 2 ** -21 };

/** The part of a budget that a backend does not know of. */
export type Ledger = Pick<WaterBudget, 'since' | 'start' | 'added'>;

export const hasBudget = (problem: Problem): boolean => equationOf(problem).surface !== undefined;

export const volumeOf = ({ grid }: Problem, { fields }: Totals): number => fields[0] * cellArea(grid);

export function openLedger(problem: Problem, totals: Totals, since: number): Ledger {
  return { since, start: volumeOf(problem, totals), added: 0 };
}

export function budgetOf(problem: Problem, ledger: Ledger, totals: Totals): WaterBudget {
  const { since, start } = ledger;
  const added = ledger.added + addedVolume(problem, totals.crossed);
  const [end, inflow] = [volumeOf(problem, totals), inflowsOf(problem, totals.crossed)];
  const volumes = lateralsOf(problem).map((lateral, n) => ({
    ...lateral,
    volume: addedVolume(problem, totals.crossed, n),
  }));
  const byName = (isInlet: boolean): Record<string, number> =>
    Object.fromEntries(
      volumes.filter(({ kind }) => (kind === 'inlet') === isInlet).map(({ name, volume }) => [name, volume]),
    );
  const hasInlets = volumes.some(({ kind }) => kind === 'inlet');
  const changes = { inflow, ...byName(false), ...(hasInlets && { inlets: byName(true) }), added };
  const remainder = changesOf(changes).reduce((rest, [, volume]) => rest - volume, end - start);
  return { since, start, end, ...changes, remainder };
}

/** Each way in or out, with its name and its net volume. */
export function changesOf({
  inflow,
  rain = 0,
  infiltration = 0,
  inlets = {},
  added,
}: Omit<WaterBudget, 'since' | 'start' | 'end' | 'remainder'>): [string, number][] {
  return [
    ...SIDES.map((side): [string, number] => [`net inflow, ${side}`, inflow[side]]),
    ...Object.entries(inlets).map(([name, volume]): [string, number] => [`inlet ${name}`, volume]),
    ...Object.entries({ rain, infiltration, added }),
  ];
}

/** What has come in, or else gone out if that is more, as far as the net volumes show it. */
export function exchangeOf(budget: WaterBudget): number {
  const total = (sign: number): number =>
    changesOf(budget).reduce((sum, [, volume]) => sum + Math.max(sign * volume, 0), 0);
  return Math.max(total(1), total(-1));
}

export function closes(problem: Problem, budget: WaterBudget): boolean {
  const exchange = exchangeOf(budget);
  const sides = countedSides(problem);
  const isFed = exchange > 0 && (imposesFlux(problem) || addsMass(problem) || hasLaterals(problem));
  // A tide may come and go, and leave no net volume. What is only fed must arrive, however little it is.
  const isOnlyFed = isFed && sides.every((side) => isImposed(problem, side));
  const allowed = Math.max(
    exchange * (isFed ? TOLERANCE.ofFeed : TOLERANCE.ofExchange),
    Math.max(budget.start, budget.end) * (isOnlyFed ? TOLERANCE.ofFedVolume : TOLERANCE.ofVolume),
  );
  return Math.abs(budget.remainder) <= allowed;
}
