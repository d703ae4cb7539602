import { SIDES, type Boundaries, type Side } from './boundaries/kinds.js';
import type { BoundaryRecord } from './boundaries/record.js';
import { DRYING_CFL, type Coefficients } from './coefficients.js';
import type { Drive } from './drive.js';
import type { Constants, Equation, Physics } from './equations/equation.js';
import { EQUATIONS, type EquationName } from './equations/index.js';
import type { Polygon, Solid } from './geometry/solid.js';
import type { Georeference } from './georeference.js';
import { cellSize, centreX, centreY, type Geometry, type Grid, type Spacing } from './grid.js';
import type { Guide } from './guide.js';
import type { Lateral } from './laterals/lateral.js';
import type { InputLocation } from './messages/errors.js';
import type { FormulaFields } from './observing/formula-fields.js';
import type { Monitor } from './observing/monitor.js';
import {
  defaultCfl,
  INTEGRATORS,
  SCHEMES,
  sensingTermOf,
  stableLength,
  type Integrator,
  type SchemeName,
  type Stage,
} from './schemes.js';
import type { BySideAndName, UserFormula, UserFormulas, UserProgram } from './sources/user.js';
import type { LayerName } from './state.js';
import { GREATEST_DEPTH, type Statistic, type StatisticProgram } from './statistics/statistic.js';

/** A value at a point. `b` is the bed there, and `t` the time. */
export type FieldFunction = (x: number, y: number, b: number, t: number) => number;

/** A function of position, or one value per cell with row 0 at the lowest y. */
export type FieldData = FieldFunction | ArrayLike<number>;

export interface Field {
  readonly data: FieldData;
  /** The variables that its function reads, where they are known. */
  readonly uses?: ReadonlySet<string>;
  /** Where the user gave it, for messages. */
  readonly location: InputLocation;
}

/** One entry per conserved field, under its name, its primitive's name or the surface's, and perhaps `dye`. */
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
  readonly physics: Coefficients;
  /** Manning's n where it varies with the place. `physics.manning` is then 0. */
  readonly roughness?: Field;
  /** Inlets, rain and infiltration. */
  readonly laterals?: readonly Lateral[];
  /** What options gave in place of the case's own [physics], as it was written. */
  readonly physicsOverrides?: Readonly<Record<string, number | string>>;
  /** What [physics] adds to the parameters of these names, where that is constant. */
  readonly forces?: Constants;
  /** The rest of the case's own physics, if it has any. */
  readonly userFormulas?: UserFormulas;
  readonly userProgram?: UserProgram;
  readonly grid: Grid;
  /** Without one it is planar. */
  readonly geometry?: Geometry;
  readonly solid?: Solid;
  /** The points of the solid's file, before the case places them. */
  readonly outline?: readonly Polygon[];
  readonly boundaries: Boundaries;
  /** One for each side of shallow water that follows a value in time. */
  readonly drives: Partial<Record<Side, Drive>>;
  /** The values of the other sides, as the case wrote them. `userProgram` has them lowered. */
  readonly sideFormulas?: BySideAndName<UserFormula>;
  readonly scheme: SchemeName;
  readonly integrator: Integrator;
  readonly cfl: number;
  /** Whether slow flow takes longer steps than `cfl` gives: see stepping/longer-steps.ts. */
  readonly longerSteps?: boolean;
  /** A fixed time step, in place of the one from `cfl`. */
  readonly dt?: number;
  /** False lifts the limit that rotation puts on the step, for a run that began without it. */
  readonly coriolisLimit?: boolean;
  readonly endTime: number;
  /** The field that pictures show. */
  readonly mainField: string;
  readonly bed?: Field;
  /** From the bed's file. */
  readonly georeference?: Georeference;
  readonly initial: StateFields;
  /** For a steady solution, the same object as `initial`. */
  readonly exact?: StateFields;
  readonly perturbation?: Perturbation;
  /** Reads the fields that are given to `setState`, whose expressions may use the case's names. */
  readonly readChanges?: (fields: unknown) => StateFields;
  readonly monitors: readonly Monitor[];
  readonly formulaFields?: FormulaFields;
  /** The case's [statistic], apart from `h_max`. */
  readonly statistics?: readonly Statistic[];
  readonly asksGreatestDepth?: boolean;
  /** Their expressions by name, as the case wrote them and lowered. */
  readonly statisticFormulas?: ReadonlyMap<string, UserFormula>;
  readonly statisticProgram?: StatisticProgram;
  /** What in the case is valid, but probably not what was meant. */
  readonly notes?: readonly string[];
  readonly guide?: Guide;
}

export function equationOf(problem: Pick<Problem, 'equation'>): Equation {
  return EQUATIONS[problem.equation];
}

type Physical = Pick<Problem, 'equation' | 'parameters' | 'physics' | 'forces' | 'userProgram'>;

/** The parameters, as the equation takes them. */
export function constantsOf({ parameters, forces }: Pick<Problem, 'parameters' | 'forces'>): Constants {
  if (!forces) return parameters;
  const sums = Object.entries(forces).map(([name, value]): [string, number] => [
    name,
    parameters[name] + value,
  ]);
  return { ...parameters, ...Object.fromEntries(sums) };
}

export function physicsOf(problem: Physical): Physics {
  return equationOf(problem).physics(constantsOf(problem), problem.physics);
}

/** Whether a gas's acceleration varies with the place or the time: along `axis`, or else along either. */
export function accelerationVaries({ userProgram }: Physical, axis?: number): boolean {
  return (
    userProgram?.acceleration.some((id, along) => id !== undefined && along === (axis ?? along)) ?? false
  );
}

/** Whether it is a gas under gravity, or another acceleration: along `axis`, or else along either. */
export function accelerates(problem: Physical, axis?: number): boolean {
  const { acceleration = [] } = physicsOf(problem);
  return (
    acceleration.some((a, along) => a !== 0 && along === (axis ?? along)) || accelerationVaries(problem, axis)
  );
}

/** Whether it has a source other than friction. Forward Euler would amplify its oscillations. */
export function mayOscillate(problem: Physical & Pick<Problem, 'userFormulas'>): boolean {
  const { source = [], accel_x, accel_y, coriolis } = problem.userFormulas ?? {};
  return [physicsOf(problem).sources, accel_x, accel_y, coriolis, ...source].some(Boolean);
}

/** The fields that are above zero in any state that is sound. */
export function positiveFields(problem: Pick<Problem, 'equation' | 'physics'>): readonly string[] {
  const { positive, gasPressure } = equationOf(problem);
  return dries(problem) ? [] : [...positive, ...(gasPressure ? ['rhoE', 'temperature'] : [])];
}

/** The bed's height in a cell. */
export function bedAt({ grid, bed }: Pick<Problem, 'grid' | 'bed'>, i: number, j: number): number {
  const { data = () => 0 } = bed ?? {};
  return typeof data === 'function' ? data(centreX(grid, i), centreY(grid, j), 0, 0) : data[j * grid.nx + i];
}

/** Whether land can fall dry. */
export function dries({ physics }: Pick<Problem, 'physics'>): boolean {
  return physics.dry_depth > 0;
}

export function hasFriction({ physics, roughness }: Pick<Problem, 'physics' | 'roughness'>): boolean {
  return physics.manning > 0 || roughness !== undefined;
}

/** Whether a state in `double` holds the water's surface in place of its depth. */
export function holdsSurface(problem: Pick<Problem, 'physics' | 'bed'>): boolean {
  return problem.bed !== undefined && !dries(problem);
}

export type Bounded = Pick<Problem, 'equation' | 'boundaries'>;

export function recordOf(problem: Bounded, side: Side): BoundaryRecord {
  return equationOf(problem).sides?.[problem.boundaries[side]] ?? { values: [] };
}

/** Those whose ghosts follow a rule of the equation's. */
export function ruledSides(problem: Bounded): Side[] {
  return SIDES.filter((side) => recordOf(problem, side).ghost);
}

/** Those of them that follow one of `drives`. */
export function drivenSides(problem: Bounded): Side[] {
  return SIDES.filter((side) => recordOf(problem, side).drive);
}

export const isDriven = (problem: Bounded): boolean => drivenSides(problem).length > 0;

/** Whether its steps follow any value in time: a side's, or a lateral flow's. */
export function followsDrives(problem: Bounded & Pick<Problem, 'laterals'>): boolean {
  return isDriven(problem) || problem.laterals !== undefined;
}

export type Layered = Bounded &
  Pick<Problem, 'initial' | 'physics' | 'roughness' | 'statistics' | 'asksGreatestDepth'>;

/** Unasked, the greatest depth is kept only for coasts and rivers, so that other runs do not pay for it. */
export function builtInLayers(problem: Layered): ('dye' | 'h_max')[] {
  const layers: ('dye' | 'h_max')[] = hasDye(problem) ? ['dye'] : [];
  if (problem.asksGreatestDepth) return [...layers, 'h_max'];
  if (dries(problem) || isDriven(problem) || hasFriction(problem)) layers.push('h_max');
  return layers;
}

export function statisticsOf(problem: Layered): readonly Statistic[] {
  const { statistics = [] } = problem;
  return builtInLayers(problem).includes('h_max') ? [GREATEST_DEPTH, ...statistics] : statistics;
}

export function statisticNamed(problem: Layered, name: string): Statistic | undefined {
  return statisticsOf(problem).find((statistic) => statistic.name === name);
}

/** Whether any of these statistics reads the field. */
export function readsField(problem: Problem, statistics: readonly Statistic[], field: string): boolean {
  return statistics.some(({ name }) => problem.statisticFormulas?.get(name)?.fields.includes(field));
}

export function layersOf(problem: Layered): LayerName[] {
  return [...builtInLayers(problem), ...(problem.statistics ?? []).map(({ name }) => name)];
}

export function hasDye({ initial }: Pick<Problem, 'initial'>): boolean {
  return 'dye' in initial;
}

/** The layers of ghost cells that a run keeps up to date. */
export function ghostDepth(problem: Pick<Problem, 'scheme' | 'initial' | 'physics'>): number {
  // The dye's sweeps read three cells on either side, and a dry one of those reads its own neighbours.
  return Math.max(SCHEMES[problem.scheme].ghosts, hasDye(problem) ? 3 + Number(dries(problem)) : 0);
}

export function sensesShocks(problem: Problem): boolean {
  return sensingTermOf(problem.scheme) !== undefined && equationOf(problem).positive.length > 0;
}

export function stagesOf({ integrator }: Pick<Problem, 'integrator'>): readonly Stage[] {
  return INTEGRATORS[integrator].stages;
}

/** One cell through one stage is one update. */
export function updatesPerStep(problem: Problem): number {
  return problem.grid.nx * problem.grid.ny * stagesOf(problem).length;
}

/** The spacing that the schemes use: a periodic direction of one cell takes the other one's. */
export function schemeSpacing({ grid, boundaries }: Pick<Problem, 'grid' | 'boundaries'>): Spacing {
  const { dx, dy } = cellSize(grid);
  if (grid.ny === 1 && boundaries.bottom === 'periodic') return { dx, dy: dx };
  if (grid.nx === 1 && boundaries.left === 'periodic') return { dx: dy, dy };
  return { dx, dy };
}

/** Δt·λ: how far the fastest wave may travel in one step. */
export function stepLength(problem: Problem): number {
  return problem.cfl * stableLength(problem.scheme, schemeSpacing(problem));
}

/** The dye's diffusion takes one explicit step, whatever the integrator, and so cannot follow a scheme's longer steps. */
const DYE_DIFFUSION_CFL = 0.9;

/** What diffusion adds to λ, where that sets the time step. */
export function diffusiveSpeed(problem: Problem): number {
  const spacing = schemeSpacing(problem);
  const excess = Math.max(1, defaultCfl(problem.scheme, problem.integrator) / DYE_DIFFUSION_CFL);
  // A no-slip solid may lie close to a cell's centre.
  const atSolids = problem.solid?.slips === false ? 2 : 1;
  const diffusivity = Math.max(
    atSolids * (physicsOf(problem).diffusivity ?? 0),
    excess * problem.physics.dye_diffusion,
  );
  return (2 * diffusivity * stableLength(problem.scheme, spacing)) / Math.min(spacing.dx, spacing.dy) ** 2;
}

/** The most that a step may turn an inertial oscillation, in radians. `rk2` then adds 0.01% a period. */
export const LARGEST_TURN = 0.05;

/** The longest automatic Δt. */
export function longestStep(problem: Problem): number {
  return problem.coriolisLimit === false
    ? Infinity
    : LARGEST_TURN / Math.abs(physicsOf(problem).rotation ?? 0);
}

/** A limit Δt ≤ 1/rate counts as a wave of this times the rate. A cfl under the default tightens it in proportion. */
export function speedPerRate(problem: Problem): number {
  const usual = dries(problem) ? DRYING_CFL : defaultCfl(problem.scheme, problem.integrator);
  return stepLength(problem) * Math.max(1, usual / problem.cfl);
}

/** A cell that is fed at the rate r counts with a wave whose speed is the cube root of this times r. */
export function feedingWeight(problem: Pick<Problem, 'parameters' | 'grid' | 'boundaries'>): number {
  const { dx, dy } = schemeSpacing(problem);
  return problem.parameters.gravity * Math.min(dx, dy);
}

/** Gives Δt for the speed of the fastest wave. */
export function timeStepRule(problem: Problem): (speed: number) => number {
  const [length, diffusive, longest] = [stepLength(problem), diffusiveSpeed(problem), longestStep(problem)];
  return (speed) => problem.dt ?? Math.min(length / (speed + diffusive), longest);
}

export function timeStepAt(problem: Problem, speed: number): number {
  return timeStepRule(problem)(speed);
}

/** A step grows by up to this share to land on a target, so that round-off leaves no sliver of a step. */
export const LANDING_SLACK = 1e-6;
