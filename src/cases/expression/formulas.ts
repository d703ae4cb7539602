// Reads expressions of x, y, t and the fields of a cell.

import type { CellFormula } from '../../model/expressions/term.js';
import { InputError } from '../../model/messages/errors.js';
import { fieldRecipes } from '../../model/observing/derived.js';
import { equationOf } from '../../model/problem.js';
import { Entry } from '../entry.js';
import { compile, input, type CompiledTerm, type Resolver } from './compile.js';
import { parseExpression, type Expression } from './parse.js';
import { Scope } from './scope.js';

/** A name that a gas has beside its fields. */
const TOTAL_ENERGY = 'total_energy';

export type FormulaSubject = Parameters<typeof fieldRecipes>[0];

/** What a table adds to the rules of an expression. */
export interface FormulaRules {
  /** More names that it knows, only to refuse them. */
  readonly names?: readonly string[];
  /** Why it cannot read this name or field, if it cannot. */
  readonly refusal?: (name: string) => string | undefined;
  readonly call?: Resolver['call'];
}

export class FormulaReader {
  readonly notes: string[] = [];
  readonly fields: readonly string[];

  constructor(
    subject: FormulaSubject,
    private readonly scope: Scope,
  ) {
    this.fields = [
      ...fieldRecipes(subject).keys(),
      ...(equationOf(subject).gasPressure ? [TOTAL_ENERGY] : []),
    ];
  }

  read(expression: Expression, entry: Entry, { names = [], refusal, call }: FormulaRules = {}): CellFormula {
    const fields: string[] = [];
    const values = new Float64Array(this.fields.length);
    const resolve = (name: string): CompiledTerm => {
      const reason = refusal?.(name);
      if (reason) throw new InputError(reason);
      if (name === TOTAL_ENERGY) return this.totalEnergy(resolve);
      return input(name, values, fields.includes(name) ? fields.indexOf(name) : fields.push(name) - 1);
    };
    const onHidden = (name: string): void => {
      const { message } = entry.mistake(
        `${name} here is the case's own name, and not the field; to use the field, rename the case's parameter or definition`,
      );
      if (!this.notes.includes(message)) this.notes.push(message);
    };
    const term = this.scope.termOf(
      expression,
      { names: [...this.fields, ...names], resolve, onHidden },
      call,
    );
    return { term, fields, values, moveTo: this.scope.moveTo };
  }

  /** Of the fields themselves, even where a name of the case hides one. */
  private totalEnergy(field: (name: string) => CompiledTerm): CompiledTerm {
    const own = { names: [], resolve: field };
    return compile(parseExpression('rhoE - rho * (accel_x * x + accel_y * y)'), {
      name: (name) =>
        this.fields.includes(name) ? field(name) : this.scope.termOf({ kind: 'name', name }, own),
    });
  }
}
