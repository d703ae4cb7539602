import type { FieldFormula } from '../../../shaders/display.js';
import type { ShaderContext } from '../../../shaders/prelude.js';
import { float } from '../../../shaders/wgsl.js';
import { depthBehind, shallowestDrawn } from '../../io/pictures/terrain.js';
import { BED_LANE, deviationCodec } from '../../model/precision/deviations.js';
import { restProperties } from '../../model/precision/reference.js';
import { dries } from '../../model/problem.js';
import { residualScale, type ViewField, type ViewRecipe } from './view-fields.js';

export interface Formula extends FieldFormula {
  /** What the field is where its WGSL gives zero. */
  readonly rest?: number;
  readonly needsNeighbours?: boolean;
}

export function formulaOf({ name, recipe }: ViewField, context: ShaderContext): Formula {
  const { problem } = context;
  const formula = plainFormula(recipe, context);
  if (!dries(problem)) return formula;
  const depth = depthBehind(problem, name);
  const isLand = depth
    ? `${depth === 'h' ? 'conserved(q).x' : formula.code} < ${float(shallowestDrawn(problem))}`
    : 'false';
  return { ...formula, isLand };
}

function plainFormula(recipe: ViewRecipe, { problem, reference, precision }: ShaderContext): Formula {
  const { origins } = deviationCodec(problem, reference);
  switch (recipe.kind) {
    case 'conserved':
      return { code: 'conservedState(q)', lane: recipe.index, rest: origins.fields[recipe.index] };
    case 'primitive':
      return {
        code: 'primitivesOf(q)',
        lane: recipe.index,
        rest: restProperties(problem, reference).primitives[recipe.index],
      };
    case 'surface':
      return { code: 'primitivesOf(q)', lane: 0, rest: reference.rest[0] + reference.bed };
    case 'bed':
      return { code: 'q', lane: BED_LANE, rest: origins.bed };
    case 'layer': {
      const stored = 'layer[layerIndex(i, j)]';
      const stillDepth = precision === 'extended' ? '(REST.high.x - q.high.w)' : 'stillDepth(q)';
      const dye = precision === 'extended' ? `round1(${stored})` : stored;
      return { code: recipe.name === 'dye' ? dye : `${stored} + ${stillDepth}`, layer: recipe.name };
    }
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
