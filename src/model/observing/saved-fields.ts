// Which fields a file of results holds, and how it reads them.

import type { Grid } from '../grid.js';
import type { Problem } from '../problem.js';
import type { Clock, RowSpan, Snapshot } from '../state.js';
import { deriveField, fieldRecipes, type FieldRecipe } from './derived.js';

const STORED_KINDS: FieldRecipe['kind'][] = ['conserved', 'layer', 'statistic', 'bed', 'delta'];
const CELLS_PER_BAND = 2 ** 18;

/** Those of an .npz file. */
export function usualFields(problem: Problem): string[] {
  const recipes = [...fieldRecipes(problem)];
  const stored = STORED_KINDS.flatMap((wanted) => recipes.filter(([, { kind }]) => kind === wanted));
  return [...stored.map(([name]) => name), ...(problem.formulaFields?.user ?? [])];
}

/** A state that is read a few rows at a time, so that a large one is never copied whole. */
export interface BandedFields extends Clock {
  /** From the lowest y up. */
  readonly bands: readonly RowSpan[];
  /** Gives each of these fields or expressions as `deriveField` does. The arrays are only lent. */
  read(band: RowSpan, names: readonly string[]): Promise<(name: string) => Float64Array>;
}

export function bandsOf({ nx, ny }: Grid): RowSpan[] {
  const height = Math.ceil(CELLS_PER_BAND / nx);
  return Array.from({ length: Math.ceil(ny / height) }, (_, n) => ({
    first: n * height,
    end: Math.min((n + 1) * height, ny),
  }));
}

export function asOneBand(
  problem: Problem,
  clock: Clock,
  snapshot: () => Snapshot | Promise<Snapshot>,
): BandedFields {
  return {
    time: clock.time,
    steps: clock.steps,
    bands: [{ first: 0, end: problem.grid.ny }],
    async read() {
      const whole = await snapshot();
      return (name) => deriveField(problem, whole, name);
    },
  };
}
