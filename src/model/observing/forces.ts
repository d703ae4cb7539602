// The force of the fluid on the solid, as densities whose integrals are the drag and the lift. A corner that touches the
// solid has 2N/Δ · (the viscous stress − ⟨p⟩), and a fluid cell a quarter of the sum over its corners.

import { homeOf, SIDES_ACROSS } from '../boundaries/ghosts.js';
import { isWall } from '../boundaries/kinds.js';
import { sideValuesAt } from '../boundaries/values.js';
import type { CellFormula, Term } from '../expressions/term.js';
import { AXES, WeightedCorner, type Axis, type Four } from '../geometry/corner.js';
import type { Solid } from '../geometry/solid.js';
import { radiusOf, shapeOf, type CellShape } from '../geometry/weights.js';
import { GHOSTS, runsWhere } from '../grid.js';
import { equationOf, physicsOf, schemeSpacing, type Problem } from '../problem.js';
import type { RowSpan, Snapshot } from '../state.js';

/** By axis. Among the fields that a formula reads, these names never mean a user's own. */
export const FORCE_FIELDS = ['force_x', 'force_y'];

export const readsForce = ({ fields }: CellFormula): boolean =>
  fields.some((name) => FORCE_FIELDS.includes(name));

const HAS = { fluid: 1, solid: 2, both: 3 };
const foundCorners = new WeakMap<Solid, number[][]>();

/** For each row of corners, those that have both fluid and solid. Corner (i, j) is at the lower left of that cell. */
function wallCorners(problem: Problem): number[][] {
  const { solid, grid } = problem;
  if (foundCorners.has(solid!)) return foundCorners.get(solid!)!;
  const columns = Int32Array.from({ length: grid.nx + 2 }, (_, n) => homeOf(problem, 0, n - 1) + GHOSTS);
  const contents = (j: number): Int32Array => {
    const { apertureX: x, apertureY: y } = solid!.row(homeOf(problem, 1, j));
    return columns.map((at) =>
      x[at] + y[at] === 0 ? HAS.solid : x[at] + y[at] === 2 ? HAS.fluid : HAS.both,
    );
  };
  const corners: number[][] = [];
  for (let j = 0, below = contents(-1); j <= grid.ny; j++) {
    const above = contents(j);
    corners.push([]);
    for (let i = 0; i <= grid.nx; i++)
      if ((below[i] | below[i + 1] | above[i] | above[i + 1]) === HAS.both) corners[j].push(i);
    below = above;
  }
  foundCorners.set(solid!, corners);
  return corners;
}

/** Outside these rows the densities are 0. */
export function rowsWithForce(problem: Problem): RowSpan[] {
  const corners = wallCorners(problem);
  return runsWhere(problem.grid.ny, (j) => corners[j].length + corners[j + 1].length > 0);
}

const KEEP_ZERO = ['+', '-', 'unary +', 'unary -', 'abs', 'hypot', 'min', 'max'];

/** Whether a term is 0 wherever the densities are, as `x * force_y - y * force_x` is. */
export function vanishesWithForce(term: Term, known = new Map<Term, boolean>()): boolean {
  const decide = ({ uses, form, evaluate }: Term): boolean => {
    if (!form) return uses.size === 0 ? evaluate() === 0 : FORCE_FIELDS.some((name) => uses.has(name));
    const [first, ...others] = form.operands.map((operand) => vanishesWithForce(operand, known));
    if (form.steps[0] === '?:') return others.every(Boolean);
    return form.steps.reduce((left, step, n) => {
      const right = others[n] ?? true;
      return step === '*' ? left || right : step === '/' ? left : left && right && KEEP_ZERO.includes(step);
    }, first);
  };
  if (!known.has(term)) known.set(term, decide(term));
  return known.get(term)!;
}

/** A state, of which `fields` may hold only some rows. */
export interface StoredRows extends Pick<Snapshot, 'fields' | 'time'> {
  /** Where a row of the grid is among them. */
  readonly placeOf: (j: number) => number;
}

/** Gives the shape and the primitive variables of a cell, which may be a ghost. */
function cellReader(
  problem: Problem,
  { fields, time, placeOf }: StoredRows,
): (i: number, j: number) => { shape: CellShape; w: Float64Array } {
  const { fields: names, vector } = equationOf(problem);
  const physics = physicsOf(problem);
  const q = new Float64Array(names.length);
  return (...index) => {
    const shown = AXES.map((axis) => homeOf(problem, axis, index[axis]));
    names.forEach((name, k) => (q[k] = fields[name][placeOf(shown[1]) * problem.grid.nx + shown[0]]));
    const w = new Float64Array(q.length);
    physics.primitives(q, w);
    for (const axis of AXES) {
      const side = SIDES_ACROSS[axis][Number(index[axis] > 0)];
      if (shown[axis] === index[axis] || !isWall(problem.boundaries[side])) continue;
      const [across, along] = [vector![axis], vector![1 - axis]];
      w[across] = -w[across];
      if (problem.boundaries[side] === 'no-slip')
        w[along] = 2 * (sideValuesAt(problem, side, shown[1 - axis], time).speed ?? 0) - w[along];
    }
    const shape = shapeOf(problem, shown[0], shown[1]);
    const weight = Math.max(shape.apertureX, shape.apertureY) * radiusOf(problem, index[1]);
    return { shape: { ...shape, weight }, w };
  };
}

/** Row `axis` of ρν(∇u + ∇uᵀ − ⅔(∇·u)I), with the harmonic mean of ρ. */
function viscousStress(corner: WeightedCorner, [rho, ...velocity]: Four[], nu: number, axis: Axis): number[] {
  const gradient = velocity.map((component) => corner.velocityGradient(component, false));
  const viscosity = nu / corner.mean(rho.map((density) => 1 / density));
  const bulk = (2 / 3) * (gradient[0][0] + gradient[1][1]);
  return AXES.map((k) => viscosity * (gradient[axis][k] + gradient[k][axis] - (k === axis ? bulk : 0)));
}

/** One of `FORCE_FIELDS` in the rows of `span`, laid out as the state is. It needs one more row on either side. */
export function forceDensity(problem: Problem, name: string, state: StoredRows, span: RowSpan): Float64Array {
  const { grid, physics, solid } = problem;
  const { fields, primitives } = equationOf(problem);
  const axis = FORCE_FIELDS.indexOf(name) as Axis;
  const [spacing, corners, cellAt] = [
    schemeSpacing(problem),
    wallCorners(problem),
    cellReader(problem, state),
  ];
  const atCorner = (i: number, j: number): number => {
    const cells = [cellAt(i - 1, j - 1), cellAt(i, j - 1), cellAt(i - 1, j), cellAt(i, j)];
    const corner = new WeightedCorner(
      cells.map(({ shape }) => shape),
      spacing,
    );
    const four = (variable: string): Four => cells.map(({ w }) => w[primitives.indexOf(variable)]);
    const stress =
      physics.viscosity > 0 && !solid!.slips
        ? viscousStress(corner, ['rho', 'u', 'v'].map(four), physics.viscosity, axis)
        : [0, 0];
    stress[axis] -= corner.mean(four('p'));
    return (2 * corner.normal[0] * stress[0]) / spacing.dx + (2 * corner.normal[1] * stress[1]) / spacing.dy;
  };
  const densities = new Float64Array(state.fields[fields[0]].length);
  for (let j = span.first; j <= span.end; j++) {
    for (const i of corners[j]) {
      const quarter = atCorner(i, j) / 4;
      for (let row = Math.max(j - 1, span.first); row < Math.min(j + 1, span.end); row++)
        for (let column = Math.max(i - 1, 0); column < Math.min(i + 1, grid.nx); column++)
          densities[state.placeOf(row) * grid.nx + column] += quarter;
    }
  }
  return densities;
}
