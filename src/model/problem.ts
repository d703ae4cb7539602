import type { Boundaries } from './boundaries.js';
import type { Constants, Equation, Physics } from './equations/equation.js';
import { EQUATIONS, type EquationName } from './equations/index.js';
import type { InputLocation } from './errors.js';
import { cellSize, type Grid, type Spacing } from './grid.js';
import { SCHEMES, stableLength, STAGES, type Integrator, type SchemeName } from './schemes.js';

/** A value at a point. `b` is the bed there, and `t` the time. */
export type FieldFunction = (x: number, y: number, b: number, t: number) => number;

/** A function of position, or one value per cell with row 0 at the lowest y. */
export type FieldData = FieldFunction | ArrayLike<number>;

export interface Field {
  readonly data: FieldData;
  /** Where the user gave it, for messages. */
  readonly location: InputLocation;
}

/** One entry per conserved field, under its name, its primitive's name or the surface's. */
export type StateFields = Readonly<Record<string, Field>>;

export interface Perturbation {
  readonly time: number;
  /** Added to the conserved fields of these names. */
  readonly fields: StateFields;
}

/** A case with every choice made. Get one from `loadCase` or `parseCase`. */
export interface Problem {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly equation: EquationName;
  /** The case's own parameters and the reserved ones, defaults included. */
  readonly parameters: Constants;
  readonly grid: Grid;
  readonly boundaries: Boundaries;
  readonly scheme: SchemeName;
  readonly integrator: Integrator;
  readonly cfl: number;
  /** A fixed time step, in place of the one from `cfl`. */
  readonly dt?: number;
  /** False lifts the limit that rotation puts on the step, for a run that began without it. */
  readonly coriolisLimit?: boolean;
  readonly endTime: number;
  /** The field that pictures show. */
  readonly mainField: string;
  readonly bed?: Field;
  readonly initial: StateFields;
  /** For a steady solution, the same object as `initial`. */
  readonly exact?: StateFields;
  readonly perturbation?: Perturbation;
  /** What in the case is valid, but probably not what was meant. */
  readonly notes?: readonly string[];
}

export function equationOf(problem: Pick<Problem, 'equation'>): Equation {
  return EQUATIONS[problem.equation];
}

export function physicsOf(problem: Problem): Physics {
  return equationOf(problem).physics(problem.parameters);
}

export function sensesShocks(problem: Problem): boolean {
  const scheme = SCHEMES[problem.scheme];
  return scheme.family === 'corner' && scheme.term !== undefined && equationOf(problem).positive.length > 0;
}

/** One cell through one stage is one update. */
export function updatesPerStep({ grid, integrator }: Problem): number {
  return grid.nx * grid.ny * STAGES[integrator];
}

/** The spacing that the schemes use: a periodic direction of one cell takes the other one's. */
export function schemeSpacing({ grid, boundaries }: Problem): Spacing {
  const { dx, dy } = cellSize(grid);
  if (grid.ny === 1 && boundaries.bottom === 'periodic') return { dx, dy: dx };
  if (grid.nx === 1 && boundaries.left === 'periodic') return { dx: dy, dy };
  return { dx, dy };
}

/** Δt·λ: how far the fastest wave may travel in one step. */
export function stepLength(problem: Problem): number {
  return problem.cfl * stableLength(problem.scheme, schemeSpacing(problem));
}

/** The most that a step may turn an inertial oscillation, in radians. `rk2` then adds 0.01% a period. */
export const LARGEST_TURN = 0.05;

/** The longest automatic Δt. */
export function longestStep(problem: Problem): number {
  return problem.coriolisLimit === false
    ? Infinity
    : LARGEST_TURN / Math.abs(physicsOf(problem).rotation ?? 0);
}

/** Δt, where the fastest wave has `speed`. */
export function timeStepAt(problem: Problem, speed: number): number {
  return problem.dt ?? Math.min(stepLength(problem) / speed, longestStep(problem));
}

/** A step grows by up to this share to land on a target, so that round-off leaves no sliver of a step. */
export const LANDING_SLACK = 1e-6;
