// Fields that follow from the conserved ones: for pictures, VTI files and the library's users.

import type { Equation } from '../equations/equation.js';
import { cellSize, clamp } from '../grid.js';
import { InputError } from '../messages/errors.js';
import { unknownName } from '../messages/wording.js';
import { builtInLayers, equationOf, physicsOf, type Layered, type Problem } from '../problem.js';
import { rowsOf } from '../sampling.js';
import type { Snapshot } from '../state.js';
import { hideSolid, solidMask } from './fluid.js';
import { FORCE_FIELDS, forceDensity } from './forces.js';
import { evaluateFormula } from './formula-fields.js';

type BuiltInLayer = ReturnType<typeof builtInLayers>[number];

/** How a named field is computed. `index` is a position in the equation's fields. */
export type FieldRecipe =
  | { kind: 'conserved' | 'primitive'; index: number }
  | { kind: 'temperature'; index: number }
  | { kind: 'delta'; index: number }
  | { kind: 'layer'; name: BuiltInLayer }
  | { kind: 'statistic'; name: string }
  | { kind: 'surface' | 'bed' | 'speed' | 'speed-ratio' | 'vorticity' };

type FieldOwner = Layered & Pick<Problem, 'bed' | 'perturbation'>;

/** What a problem may have beside its equation's fields. */
interface Extras {
  readonly hasBed: boolean;
  readonly layers: readonly BuiltInLayer[];
  readonly isPerturbed: boolean;
}

/** The fields of a problem that are no formulas, by name, the conserved ones first. */
export function fieldRecipes(problem: FieldOwner): Map<string, FieldRecipe> {
  const recipes = recipesOf(equationOf(problem), {
    hasBed: problem.bed !== undefined,
    layers: builtInLayers(problem),
    isPerturbed: problem.perturbation !== undefined,
  });
  for (const { name } of problem.statistics ?? []) recipes.set(name, { kind: 'statistic', name });
  return recipes;
}

/** Every field of a problem: the conserved ones first, and the user's last. */
export function fieldNames(problem: Problem): string[] {
  return [...fieldRecipes(problem).keys(), ...(problem.formulaFields?.names ?? [])];
}

/** The names that `fieldRecipes` has for any problem of this equation. */
export function possibleRecipeNames(equation: Equation): string[] {
  const hasBed = equation.surface !== undefined;
  const layers: BuiltInLayer[] = hasBed ? ['dye', 'h_max'] : equation.hasMass ? ['dye'] : [];
  return [...recipesOf(equation, { hasBed, layers, isPerturbed: true }).keys()];
}

function recipesOf(equation: Equation, { hasBed, layers, isPerturbed }: Extras): Map<string, FieldRecipe> {
  const { fields, primitives, vector, surface, speedRatio, gasPressure } = equation;
  const recipes = new Map<string, FieldRecipe>();
  fields.forEach((name, index) => recipes.set(name, { kind: 'conserved', index }));
  primitives.forEach((name, index) => {
    if (!recipes.has(name)) recipes.set(name, { kind: 'primitive', index });
  });
  if (surface) recipes.set(surface, { kind: 'surface' });
  if (hasBed) recipes.set('b', { kind: 'bed' });
  if (vector) recipes.set('speed', { kind: 'speed' });
  if (speedRatio) recipes.set(speedRatio, { kind: 'speed-ratio' });
  if (vector) recipes.set('vorticity', { kind: 'vorticity' });
  if (gasPressure) recipes.set('temperature', { kind: 'temperature', index: gasPressure });
  for (const name of layers) recipes.set(name, { kind: 'layer', name });
  if (isPerturbed) fields.forEach((name, index) => recipes.set(`delta_${name}`, { kind: 'delta', index }));
  return recipes;
}

/** No shader has the state before a perturbation, or knows where a user's statistic has a value. */
export function isOnHostOnly(
  recipe?: FieldRecipe,
): recipe is Extract<FieldRecipe, { kind: 'delta' | 'statistic' }> {
  return recipe?.kind === 'delta' || recipe?.kind === 'statistic';
}

/** Whether zero is the field's natural middle, so that it wants a diverging colour map. For a statistic its values decide. */
export function isSigned({ vector }: Equation, recipe: FieldRecipe): boolean | undefined {
  if (recipe.kind === 'statistic') return undefined;
  if (recipe.kind === 'conserved' || recipe.kind === 'primitive')
    return vector?.includes(recipe.index) ?? false;
  return recipe.kind === 'vorticity' || recipe.kind === 'delta';
}

/**
 * A field of a snapshot: a built-in one such as `p`, `mach`, `vorticity`, `eta` or `delta_rho`, one of the case's
 * `[field]`, or an expression such as `log(rho)`. Row 0 is at the lowest y, and solid cells are NaN.
 */
export function deriveField(problem: Problem, snapshot: Snapshot, name: string): Float64Array {
  const recipes = fieldRecipes(problem);
  const recipe = recipes.get(name);
  if (!recipe && problem.formulaFields) {
    const { formula } = problem.formulaFields.read(name);
    const inputs = formula.fields.map((field) =>
      FORCE_FIELDS.includes(field)
        ? forceDensity(problem, field, { ...snapshot, placeOf: (j) => j }, { first: 0, end: problem.grid.ny })
        : deriveField(problem, snapshot, field),
    );
    return hideSolid(problem, evaluateFormula(formula, inputs, snapshot));
  }
  if (!recipe) throw new InputError(unknownName('field', name, [...recipes.keys()]));
  const { fields, vector = [0, 0] } = equationOf(problem);
  const conserved = fields.map((field) => snapshot.fields[field]);
  const { bed, unperturbed } = snapshot;
  const speed = (w: Float64Array, at: number): number =>
    Math.sqrt(w[at + vector[0]] ** 2 + w[at + vector[1]] ** 2);
  switch (recipe.kind) {
    case 'conserved':
      return conserved[recipe.index];
    case 'layer':
    case 'statistic':
      return snapshot.fields[recipe.name];
    case 'bed':
      return bed!;
    case 'surface':
      return bed ? conserved[0].map((depth, cell) => depth + bed[cell]) : conserved[0];
    case 'delta': {
      const before = unperturbed?.[fields[recipe.index]] ?? conserved[recipe.index];
      return conserved[recipe.index].map((value, cell) => value - before[cell]);
    }
    case 'primitive':
      return fromPrimitives(problem, conserved, (w, at) => w[at + recipe.index]);
    case 'temperature':
      return fromPrimitives(problem, conserved, (w, at) => w[at + recipe.index] / w[at]);
    case 'speed':
      return fromPrimitives(problem, conserved, speed);
    case 'speed-ratio':
      return fromPrimitives(problem, conserved, (w, at, soundSpeed) => speed(w, at) / soundSpeed);
    case 'vorticity': {
      const [u, v] = vector.map((k) => fromPrimitives(problem, conserved, (w, at) => w[at + k]));
      const dvdx = derivative(problem, v, 'x');
      const dudy = derivative(problem, u, 'y');
      for (let cell = 0; cell < dvdx.length; cell++) dvdx[cell] -= dudy[cell];
      return dvdx;
    }
  }
}

function fromPrimitives(
  problem: Problem,
  conserved: Float64Array[],
  value: (primitives: Float64Array, at: number, soundSpeed: number) => number,
): Float64Array {
  const { nx, ny } = problem.grid;
  const physics = physicsOf(problem);
  const readRow = rowsOf(conserved, nx);
  const row = new Float64Array(nx * conserved.length);
  const primitives = new Float64Array(row.length);
  const soundSpeeds = new Float64Array(nx);
  const out = new Float64Array(nx * ny);
  for (let j = 0; j < ny; j++) {
    readRow(j, row);
    physics.primitives(row, primitives);
    physics.soundSpeeds(row, soundSpeeds);
    for (let i = 0; i < nx; i++) out[j * nx + i] = value(primitives, i * conserved.length, soundSpeeds[i]);
  }
  return out;
}

/** Central differences, which wrap at a periodic side and are one-sided at any other and beside a solid. */
export function derivative(problem: Problem, values: Float64Array, axis: 'x' | 'y'): Float64Array {
  const { grid, boundaries } = problem;
  const { dx, dy } = cellSize(grid);
  const [count, stride, spacing, side] =
    axis === 'x' ? [grid.nx, 1, dx, boundaries.left] : [grid.ny, grid.nx, dy, boundaries.bottom];
  const wraps = side === 'periodic';
  const neighbour = (index: number): number => (wraps ? (index + count) % count : clamp(index, 0, count - 1));
  const isSolid = solidMask(problem);
  const out = new Float64Array(values.length);
  const steps = Array.from({ length: count }, (_, index) => {
    const [low, high] = [neighbour(index - 1), neighbour(index + 1)];
    const distance = (wraps ? 2 : Math.max(high - low, 1)) * spacing;
    return { back: (low - index) * stride, ahead: (high - index) * stride, distance };
  });
  for (let j = 0, cell = 0; j < grid.ny; j++) {
    for (let i = 0; i < grid.nx; i++, cell++) {
      const { back, ahead, distance } = steps[axis === 'x' ? i : j];
      const low = cell + back;
      const high = cell + ahead;
      out[cell] =
        isSolid && isSolid[low] + isSolid[high] > 0
          ? (values[isSolid[high] ? cell : high] - values[isSolid[low] ? cell : low]) / spacing
          : (values[high] - values[low]) / distance;
    }
  }
  return hideSolid(problem, out);
}
