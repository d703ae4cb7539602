// The fields that the app can show: the library's, and a few that are only for looking at.

import { fieldLabel, labelOf } from '../../io/pictures/labels.js';
import { hasWeights } from '../../model/geometry/weights.js';
import { fieldRecipes, isSigned, type FieldRecipe } from '../../model/observing/derived.js';
import { equationOf, schemeSpacing, type Problem } from '../../model/problem.js';
import { isGlobalFlux } from '../../model/schemes.js';

export type ViewRecipe =
  | FieldRecipe
  | { kind: 'formula'; isUsers: boolean }
  | { kind: 'schlieren'; index: number }
  | { kind: 'error'; index: number }
  | { kind: 'residual' };

export interface ViewField {
  readonly name: string;
  readonly label: string;
  readonly recipe: ViewRecipe;
  /** For a formula or a statistic, its values decide. */
  readonly signed?: boolean;
}

/** The fields that every one of the compared problems has. */
export function viewFields(problems: readonly Problem[]): ViewField[] {
  const [problem] = problems;
  const equation = equationOf(problem);
  const symbol = (index: number): string => labelOf(equation.fields[index]).split(' ').at(-1)!;
  const fields = [...fieldRecipes(problem)].map(([name, recipe]): ViewField => ({
    name,
    label: recipe.kind === 'delta' ? `${symbol(recipe.index)} − unperturbed` : fieldLabel(problem, name),
    recipe,
    signed: isSigned(equation, recipe),
  }));
  const { names = [], user = [] } = problem.formulaFields ?? {};
  for (const name of names)
    fields.push({
      name,
      label: fieldLabel(problem, name),
      recipe: { kind: 'formula', isUsers: user.includes(name) },
    });
  const index = equation.fields.findIndex((_, k) => !equation.vector?.includes(k));
  fields.push({ name: 'schlieren', label: 'schlieren', recipe: { kind: 'schlieren', index }, signed: false });
  // The picture has only the plain Φ, which leaves out the weights.
  if (problems.every((each) => isGlobalFlux(each.scheme) && !hasWeights(each))) {
    fields.push({
      name: 'residual',
      label: 'residual |Φ| / ΔxΔy',
      recipe: { kind: 'residual' },
      signed: false,
    });
  }
  const errors = equation.fields.map((name, k): ViewField => ({
    name: `error_${name}`,
    label: `${symbol(k)} − exact`,
    recipe: { kind: 'error', index: k },
    signed: true,
  }));
  return problem.exact ? [...fields, ...errors] : fields;
}

/** |Φ| is shown per area, where it is a rate of change and does not shrink with the cells. */
export function residualScale(problem: Problem): number {
  const { dx, dy } = schemeSpacing(problem);
  return 1 / (dx * dy);
}
