// The L2 errors in the five convergence tables of Barsukow, Ciallella, Ricchiuto and Torlo (J. Comput. Phys. 550, 114633).

import type { Problem } from '../model/problem.js';
import type { SchemeName } from '../model/schemes.js';
import tables from './published-errors.json' with { type: 'json' };

type Errors = Record<string, number>;

/** By case, scheme and cells a side. */
const TABLES: Partial<Record<string, Partial<Record<string, Partial<Record<string, Errors>>>>>> = tables;

export const PAPER = 'Barsukow, Ciallella, Ricchiuto and Torlo (2026), J. Comput. Phys. 550, 114633';
export const TABULATED_CASES: readonly string[] = Object.keys(TABLES);

/** The paper gives no CFL number. These come closest to its tables. */
export const PAPER_STEPPING: Partial<Record<SchemeName, Pick<Problem, 'integrator' | 'cfl'>>> = {
  gf: { integrator: 'euler', cfl: 0.1 },
  fv1: { integrator: 'euler', cfl: 0.2 },
  fv2: { integrator: 'rk2', cfl: 0.9 },
};

/** For a built-in case with its own parameters and end time. */
export function publishedErrors({ name, scheme, grid }: Problem): Errors | undefined {
  return grid.nx === grid.ny ? TABLES[name]?.[scheme]?.[grid.nx] : undefined;
}
