import { acoustics } from './acoustics.js';
import type { Equation } from './equation.js';
import { euler } from './euler.js';
import { shallowWater } from './shallow-water.js';

/** The registry. The GPU finds each equation's shader by the same name, in shaders/equations. */
export const EQUATIONS = {
  acoustics,
  euler,
  'shallow-water': shallowWater,
} satisfies Record<string, Equation>;

export type EquationName = keyof typeof EQUATIONS;

export const EQUATION_NAMES = Object.keys(EQUATIONS) as EquationName[];
