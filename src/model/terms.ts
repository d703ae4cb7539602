// What a problem adds to the plain corner of `gf`. Each term is one file in src/reference/terms and one of the
// same name in shaders/terms. A run makes and compiles only those that it needs.

import { isWall, normalOf, SIDES, type BoundaryKind, type Side } from './boundaries/kinds.js';
import { imposesFlux } from './boundaries/edges.js';
import { functionOf } from './boundaries/knots.js';
import { cellsAlongSide, variesInTime } from './boundaries/values.js';
import { hasWeights } from './geometry/weights.js';
import { anyNeeds, presentIn, type Needs, type Registry } from './needs.js';
import {
  accelerates,
  dries,
  equationOf,
  physicsOf,
  schemeSpacing,
  sensesShocks,
  type Bounded,
  type Problem,
} from './problem.js';
import { isOneDimensional, termOf, type SchemeTerm } from './schemes.js';
import { SOURCE_NEEDS, sourcesOf } from './sources/index.js';

export function hasObliqueGravity(problem: Problem): boolean {
  return accelerates(problem, 0) && accelerates(problem, 1);
}

/** The factor on δ²T in the term `obliqueGravity` under `gf4`. It gives the least growth of short waves in a Fourier analysis. */
export const OBLIQUE_BEND = -0.9 / 4;

/** The size of the potential's fall over half a cell, under a constant acceleration. */
export function halfCellDrop(problem: Problem): number {
  const [{ dx, dy }, [ax, ay] = [0, 0]] = [schemeSpacing(problem), physicsOf(problem).acceleration];
  return Math.hypot(ax * dx, ay * dy) / 2;
}

/** The term `coldGas` starts where ρ̄/p times that drop reaches this, and acts in full at twice as much. */
export const COLD_GAS_ONSET = 2;

/** In the term `wallDissipation`, the least speed of the Lax–Friedrichs term beside a solid, as a share of the flow's. */
export const CUT_CELL_DAMPING = 1 / 4;

/** The greatest speed of the term `calmCutCells`, as a share of the speed of sound. */
export const MOST_CALMING = 1 / 8;

/** The place among the primitives of what pushes on a wall. */
export const pressureLane = (problem: Problem): number => equationOf(problem).primitives.indexOf('p');

export function sidesOfKind({ boundaries }: Bounded, kind: BoundaryKind): Side[] {
  return SIDES.filter((side) => boundaries[side] === kind);
}

/** The `discharge` sides along which the flow could zigzag from cell to cell. */
export function dampedInflows(problem: Problem): Side[] {
  if (isOneDimensional(problem.scheme)) return [];
  return sidesOfKind(problem, 'discharge').filter((side) => cellsAlongSide(problem.grid, side) > 1);
}

/** How far the bed falls from a cell to the ghost behind a `slope` side, at the slope that the side starts with. */
export function outletDrop(problem: Problem, side: Side): number {
  const { dx, dy } = schemeSpacing(problem);
  return functionOf(problem.drives[side]!)(0) * [dx, dy][normalOf(side).axis];
}

/** In the order in which they act. */
const TERM_NEEDS = {
  wallPressure: hasWeights,
  sources: (problem) => sourcesOf(problem).length > 0,
  gravityWork: accelerates,
  obliqueGravity: hasObliqueGravity,

  bed: (problem) => equationOf(problem).surface !== undefined,
  shocks: (problem) => termOf(problem.scheme) === 'shocks' && sensesShocks(problem),
  secondOrder: (problem) => termOf(problem.scheme) === 'secondOrder',
  fourthOrder: (problem) => termOf(problem.scheme) === 'fourthOrder' && { readsClock: true },
  upwind: (problem) => termOf(problem.scheme) === 'upwind',
  inflowCorners: (problem) => dampedInflows(problem).length > 0,
  wallDissipation: hasWeights,
  gravityDissipation: accelerates,
  calmCutCells: (problem) => accelerates(problem) && problem.solid !== undefined,
  coldGas: (problem) => accelerates(problem) && sensesShocks(problem),
  viscosity: (problem) =>
    (problem.physics.viscosity > 0 || problem.physics.conduction > 0) && {
      readsClock: variesInTime(problem, 'speed', 'temperature'),
    },
  outletBed: (problem) => sidesOfKind(problem, 'slope').length > 0,
  drying: dries,
  imposedFlux: (problem) => imposesFlux(problem) && { readsClock: true },
} satisfies Registry & Record<SchemeTerm, Registry[string]>;

/** What acts in each cell by itself, once the stages are done. */
const AFTER_STEP_NEEDS: Registry = {
  cooling: ({ userProgram: program }) =>
    program?.cooling !== undefined && { readsClock: program.signals.length > 0 },
};

export type TermName = keyof typeof TERM_NEEDS;

export function termsOf(problem: Problem): TermName[] {
  return presentIn(TERM_NEEDS, problem);
}

/** Whether any of its terms or sources has this need. */
export function needs(problem: Problem, need: keyof Needs): boolean {
  return [TERM_NEEDS, SOURCE_NEEDS, AFTER_STEP_NEEDS].some((registry) => anyNeeds(registry, problem, need));
}

/** Whether `gf4` leaves the flux across a side uncorrected, since the ghosts there do not continue it smoothly. */
export function hasKink(problem: Problem, side: Side): boolean {
  const kind = problem.boundaries[side];
  if (!isWall(kind)) return kind !== 'periodic' && kind !== 'fixed';
  const { axis } = normalOf(side);
  const isPushed = problem.userProgram?.source[equationOf(problem).vector?.[axis] ?? -1] !== undefined;
  return (
    problem.bed !== undefined ||
    Boolean(physicsOf(problem).rotation) ||
    accelerates(problem, axis) ||
    isPushed
  );
}
