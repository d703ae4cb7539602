// Reads a case's [source], and the forces and the cooling under its [physics].

import type { Term } from '../../model/expressions/term.js';
import { fieldRecipes } from '../../model/observing/derived.js';
import { equationOf, physicsOf, type Problem } from '../../model/problem.js';
import type { ForceName, UserFormula } from '../../model/sources/user.js';
import { Entry } from '../entry.js';
import {
  FormulaReader,
  type FieldOptions,
  type FormulaRules,
  type FormulaSubject,
} from '../expression/formulas.js';
import { parseExpression } from '../expression/parse.js';
import { matchName } from '../names.js';

type Subject = FormulaSubject & Pick<Problem, 'parameters'>;
type Forces = Partial<Record<ForceName, Entry>>;

const PUSHES = ['accel_x', 'accel_y', 'coriolis'] as const;

export function isZero({ uses, evaluate, form }: Term): boolean {
  if (uses.size === 0) return evaluate() === 0;
  const [first, ...others] = form?.operands ?? [];
  if (!form || !['*', '/', 'unary -'].includes(form.steps[0])) return false;
  return isZero(first) || others.some((factor, n) => form.steps[n] === '*' && isZero(factor));
}

const needsNeighbours = (field: string): string =>
  `a source cannot depend on ${field}, but only on the state of its own cell`;

function read(
  entry: Entry,
  formulas: FormulaReader,
  refusal: NonNullable<FormulaRules['refusal']>,
): UserFormula | undefined {
  const text = String(entry.formula());
  const formula = entry.blame(() =>
    formulas.read(parseExpression(text), entry, {
      refusal: (field) => (formulas.forces.includes(field) ? needsNeighbours(field) : refusal(field)),
      refusesCapitalT: true,
    }),
  );
  const { uses, evaluate } = formula.term;
  if (uses.size === 0 && !Number.isFinite(evaluate()))
    throw entry.mistake(`must be finite, not ${evaluate()}`);
  // A run does not pay for one that a parameter has switched off.
  return isZero(formula.term) ? undefined : { ...formula, text, location: entry.location };
}

export class SourceReader {
  /** With a `total_energy` that suits the acceleration. */
  readonly formulas: FormulaReader;
  /** Those that are constant, and have a parameter of the equation to be added to. */
  private readonly forces: Record<string, number> = {};
  private readonly pushes: Partial<Record<ForceName, UserFormula>> = {};

  constructor(
    private readonly subject: Subject,
    private readonly given: Forces,
    readerWith: (options: FieldOptions) => FormulaReader,
  ) {
    const { hasMass, gasPressure, constants } = equationOf(subject);
    if (given.cooling && !gasPressure)
      throw given.cooling.mistake(`${subject.equation} has no cooling; write a loss under [source]`);
    for (const name of PUSHES) {
      const entry = given[name];
      if (entry && !hasMass)
        throw entry.mistake(`${subject.equation} has no ${name}; write a force under [source]`);
      const refusal = (field: string): string | undefined =>
        fieldRecipes(subject).has(field)
          ? `${name} cannot depend on the field ${field}; write such a force under [source]`
          : undefined;
      const formula = entry && read(entry, readerWith({}), refusal);
      if (formula?.term.uses.size === 0 && name in constants) this.forces[name] = formula.term.evaluate();
      else this.pushes[name] = formula;
    }
    this.formulas = readerWith(this.gravity);
  }

  /** What the field `total_energy` must know. */
  private get gravity(): FieldOptions {
    const { accel_x, accel_y } = this.pushes;
    const { acceleration } = physicsOf({ ...this.subject, forces: this.forces });
    if (!acceleration || !(accel_x ?? accel_y)) return { acceleration };
    return {
      whyNoTotalEnergy:
        'total_energy needs a constant acceleration; write rhoE + rho * potential, with your own potential',
    };
  }

  read(table?: Entry): Pick<Problem, 'forces' | 'userFormulas'> {
    const { subject, given, formulas } = this;
    const { fields, primitives } = equationOf(subject);
    const refusal = (field: string): string | undefined => {
      const kind = fieldRecipes(subject).get(field)?.kind ?? '';
      return ['layer', 'statistic', 'delta', 'vorticity'].includes(kind) ? needsNeighbours(field) : undefined;
    };
    for (const [key, entry] of table?.entries() ?? []) {
      const meant = matchName(key, fields) ? undefined : matchName(key, primitives);
      if (meant)
        throw entry.mistake(
          `a source adds to a conserved field, so write it for ${fields[primitives.indexOf(meant)]} (valid: ${fields.join(', ')})`,
        );
    }
    const entries = table?.table(fields) ?? {};
    const [cooling, ...source] = [given.cooling, ...fields.map((name) => entries[name])].map(
      (entry) => entry && read(entry, formulas, refusal),
    );
    const forces = Object.keys(this.forces).length > 0 ? { forces: this.forces } : {};
    if (![cooling, ...source, ...Object.values(this.pushes)].some(Boolean)) return forces;
    return { ...forces, userFormulas: { ...this.pushes, cooling, source } };
  }
}
