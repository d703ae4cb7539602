import type { FieldFormula } from '../../../shaders/picture/field.js';
import { fieldCode } from '../../../shaders/fields.js';
import type { ShaderContext } from '../../../shaders/prelude.js';
import { float } from '../../../shaders/wgsl.js';
import { depthBehind, shallowestDrawn } from '../../io/pictures/terrain.js';
import { dries } from '../../model/problem.js';
import { residualScale, type ViewRecipe } from './view-fields.js';

export interface Formula extends FieldFormula {
  /** What the field is where its WGSL gives zero. */
  readonly rest?: number;
  readonly needsNeighbours?: boolean;
}

/** The host works out the other fields. */
type DeviceRecipe = Exclude<ViewRecipe, { kind: 'formula' | 'statistic' }>;

export const isOnDevice = (recipe: ViewRecipe): recipe is DeviceRecipe =>
  recipe.kind !== 'formula' && recipe.kind !== 'statistic';

export function formulaOf(name: string, recipe: DeviceRecipe, context: ShaderContext): Formula {
  const { problem } = context;
  const formula = plainFormula(recipe, context);
  if (!dries(problem)) return formula;
  const depth = depthBehind(problem, name);
  const isLand = depth
    ? `${depth === 'h' ? 'conserved(q)' : formula.code}.x < ${float(shallowestDrawn(problem))}`
    : 'false';
  return { ...formula, isLand };
}

function plainFormula(recipe: DeviceRecipe, context: ShaderContext): Formula {
  const { problem } = context;
  switch (recipe.kind) {
    case 'schlieren':
      return {
        code: `sizeOf(slopeX(i, j, ${recipe.index}), slopeY(i, j, ${recipe.index}))`,
        needsNeighbours: true,
      };
    case 'residual':
      return {
        code: `length(${float(residualScale(problem))} * northEastResidual(i, j))`,
        needsNeighbours: true,
      };
    case 'delta':
    case 'error':
      return { code: 'q', lane: recipe.index, hasBaseline: true };
    default:
      return { ...fieldCode(context, recipe), layer: recipe.kind === 'layer' ? recipe.name : undefined };
  }
}
