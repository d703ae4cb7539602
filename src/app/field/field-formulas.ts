import type { FieldFormula } from '../../../shaders/display.js';
import type { ShaderContext } from '../../../shaders/prelude.js';
import { float } from '../../../shaders/wgsl.js';
import { BED_LANE, restProperties } from '../../model/reference.js';
import { residualScale, type ViewRecipe } from './view-fields.js';

export interface Formula extends FieldFormula {
  /** What the field is where its WGSL gives zero. */
  readonly rest?: number;
  readonly needsNeighbours?: boolean;
}

export function formulaOf(recipe: ViewRecipe, { problem, reference }: ShaderContext): Formula {
  switch (recipe.kind) {
    case 'conserved':
      return { code: 'conservedState(q)', lane: recipe.index, rest: reference.rest[recipe.index] };
    case 'primitive':
      return {
        code: 'primitivesOf(q)',
        lane: recipe.index,
        rest: restProperties(problem, reference).primitives[recipe.index],
      };
    case 'surface':
      return { code: 'q', lane: 0, rest: reference.rest[0] + reference.bed };
    case 'bed':
      return { code: 'q', lane: BED_LANE, rest: reference.bed };
    case 'speed':
      return { code: 'speed(pointOf(q))' };
    case 'speed-ratio':
      return { code: 'speed(pointOf(q)) / soundSpeed(pointOf(q))' };
    case 'vorticity':
      return { code: 'alongY(slopeX(i, j)) - alongX(slopeY(i, j))', needsNeighbours: true };
    case 'schlieren':
      return {
        code: `length(vec2f(slopeX(i, j)[${recipe.index}], slopeY(i, j)[${recipe.index}]))`,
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
  }
}
