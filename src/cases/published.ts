// The L2 errors in the five convergence tables of Barsukow, Ciallella, Ricchiuto and Torlo (J. Comput. Phys. 550, 114633).

import type { Problem } from '../model/problem.js';
import tables from './published-errors.json' with { type: 'json' };

type Errors = Record<string, number>;

/** By case, scheme and cells a side. */
const TABLES: Partial<Record<string, Partial<Record<string, Partial<Record<string, Errors>>>>>> = tables;

export const PAPER = 'Barsukow, Ciallella, Ricchiuto and Torlo (2026), J. Comput. Phys. 550, 114633';
export const TABULATED_CASES: readonly string[] = Object.keys(TABLES);

/** For a built-in case with its own parameters and end time. */
export function publishedErrors({ name, scheme, grid }: Problem): Errors | undefined {
  return grid.nx === grid.ny ? TABLES[name]?.[scheme]?.[grid.nx] : undefined;
}
