// Reads a case's [statistic]. Its names are fields, so they come first, and its expressions once the user's fields are known.

import { InputError } from '../../model/messages/errors.js';
import { fieldRecipes } from '../../model/observing/derived.js';
import { equationOf, statisticNamed, type Problem } from '../../model/problem.js';
import type { StepSubject } from '../../model/sources/cell.js';
import type { UserFormula } from '../../model/sources/user.js';
import { lowerStatistics } from '../../model/statistics/program.js';
import {
  GREATEST_DEPTH,
  STATISTIC_KINDS,
  takesCondition,
  type Statistic,
} from '../../model/statistics/statistic.js';
import type { Entry } from '../entry.js';
import type { FormulaReader } from '../expression/formulas.js';
import { COMPARISONS, parseExpression, type Expression } from '../expression/parse.js';
import type { Scope } from '../expression/scope.js';
import { matchName } from '../names.js';

const MOST_STATISTICS = 32;
/** Well inside the range of f32. */
const MARGINS = { least: 1e-30, most: 1e25 };

interface Written {
  readonly statistic: Statistic;
  readonly operand: Expression;
  readonly entry: Entry;
}

function readStart(expression: Expression, scope: Scope): number {
  const { uses, evaluate } = scope.termOf(expression);
  if (uses.size > 0) throw new InputError(`the start time cannot depend on ${[...uses][0]}`);
  if (evaluate() >= 0 && evaluate() < Infinity) return evaluate();
  throw new InputError(`the start time must be a finite number and not negative, but is ${evaluate()}`);
}

/** Positive where the condition holds. For one comparison it is the gap between the sides, which tells when in a step they met. */
function marginOf(condition: Expression): Expression {
  const number = (value: number): Expression => ({ kind: 'number', value });
  const call = (name: string, ...operands: Expression[]): Expression => ({ kind: 'call', name, operands });
  const isComparison =
    condition.kind === 'chain' && COMPARISONS.some((sign) => sign === condition.operators.join());
  const size = isComparison
    ? call('min', call('abs', { ...condition, operators: ['-'] }), number(MARGINS.most))
    : number(1);
  const otherwise: Expression = { kind: 'unary', operator: '-', operand: size };
  return { kind: 'conditional', condition, then: call('max', size, number(MARGINS.least)), otherwise };
}

function readCall(name: string, entry: Entry, scope: Scope): Written {
  const call = parseExpression(String(entry.formula()));
  const kind = call.kind === 'call' && matchName(call.name, STATISTIC_KINDS);
  if (!kind)
    throw new InputError(
      'a statistic is one of greatest(e), least(e), mean(e), first(condition) and duration(condition), with nothing around it; to compute from a statistic, use it under [field]',
    );
  const { operands } = call;
  if (operands.length < 1 || operands.length > 2)
    throw new InputError(
      `${kind}() takes an expression and an optional start time, not ${operands.length} arguments`,
    );
  const start = operands.length > 1 ? readStart(operands[1], scope) : 0;
  const statistic = { name, kind, start };
  return { statistic, operand: takesCondition(statistic) ? marginOf(operands[0]) : operands[0], entry };
}

function isGreatestDepth({ statistic: { name, kind, start }, operand }: Written): boolean {
  const isDepth = operand.kind === 'name' && operand.name === 'h';
  return name === GREATEST_DEPTH.name && kind === GREATEST_DEPTH.kind && start === 0 && isDepth;
}

export class StatisticReader {
  /** What the problem needs in order to have them among its fields. */
  readonly declared: Pick<Problem, 'statistics' | 'asksGreatestDepth'>;
  /** The entries that take a name of their own. */
  readonly named: Map<string, Entry>;
  private readonly written: Written[];

  constructor(subject: Pick<Problem, 'equation'>, scope: Scope, table?: Entry) {
    const all = [...(table?.entries() ?? [])].map(([name, entry], n) => {
      if (n === MOST_STATISTICS) throw entry.mistake(`a case may have ${MOST_STATISTICS} statistics at most`);
      return entry.blame(() => readCall(name, entry, scope));
    });
    const depth = equationOf(subject).surface && !scope.has('h') ? all.find(isGreatestDepth) : undefined;
    this.written = all.filter((each) => each !== depth);
    this.named = new Map(this.written.map(({ statistic, entry }) => [statistic.name, entry]));
    this.declared = {
      ...(this.written.length > 0 && { statistics: this.written.map(({ statistic }) => statistic) }),
      ...(depth && { asksGreatestDepth: true }),
    };
  }

  read(
    subject: StepSubject,
    formulas: FormulaReader,
  ): Pick<Problem, 'statisticFormulas' | 'statisticProgram'> {
    if (this.written.length === 0) return {};
    const refusal = (field: string): string | undefined => {
      if (statisticNamed(subject, field))
        return `a statistic cannot read the statistic ${field}; combine the two under [field]`;
      const isForOutput =
        fieldRecipes(subject).get(field)?.kind === 'delta' || formulas.forces.includes(field);
      return isForOutput ? `a statistic cannot read ${field}, which is computed only for output` : undefined;
    };
    const call = (name: string): undefined => {
      if (matchName(name, STATISTIC_KINDS))
        throw new InputError(
          `${name}() cannot stand inside another statistic; combine the two under [field]`,
        );
    };
    const statisticFormulas = new Map<string, UserFormula>();
    for (const { statistic, operand, entry } of this.written) {
      const formula = entry.blame(() =>
        formulas.read(operand, entry, { refusal, call, refusesCapitalT: true }),
      );
      statisticFormulas.set(statistic.name, { ...formula, text: entry.text(), location: entry.location });
    }
    return { statisticFormulas, statisticProgram: lowerStatistics(subject, statisticFormulas) };
  }

  notes(endTime: number): string[] {
    return this.written
      .filter(({ statistic }) => statistic.start > endTime)
      .map(
        ({ statistic, entry }) =>
          entry.mistake(
            `it starts at t = ${statistic.start}, after the end time ${endTime}, and is NaN until then`,
          ).message,
      );
  }
}
