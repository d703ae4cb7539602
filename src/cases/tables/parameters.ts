import { distance } from 'fastest-levenshtein';
import type { ConstantRule, Constants, Equation } from '../../model/equations/equation.js';
import { EQUATIONS } from '../../model/equations/index.js';
import { quote, unknownName } from '../../model/messages/wording.js';
import type { SchemeName } from '../../model/schemes.js';
import { FORCE_NAMES } from '../../model/sources/user.js';
import type { Entry } from '../entry.js';
import type { Scope } from '../expression/scope.js';
import { matchName } from '../names.js';
import { adviceOnIdle } from './idle-names.js';
import { readNumber } from './values.js';

const SCHEME_CONSTANTS: Record<string, ConstantRule> = { limiter_theta: { default: 1.3, above: 0 } };
export const TYPO_DISTANCE = 2;
const MOST_IDLE_NOTES = 20;

export function reservedParameters(equation: Equation): Record<string, ConstantRule> {
  return { ...equation.constants, ...SCHEME_CONSTANTS };
}

/** Defines the parameters, with their overrides, and then the helpers. */
export class CaseNames {
  readonly parameters: Constants;
  private readonly written = new Map<string, Entry>();
  private readonly helpers: Map<string, Entry>;
  private readonly reserved: Map<string, ConstantRule>;

  constructor(
    private readonly equation: Equation,
    private readonly scope: Scope,
    tables: { parameters?: Entry; overrides?: Entry; helpers?: Entry },
  ) {
    this.reserved = new Map(Object.entries(reservedParameters(equation)));
    const given = tables.parameters?.entries() ?? new Map<string, Entry>();
    for (const [name, entry] of given) {
      const reserved = matchName(name, [...this.reserved.keys()]);
      const canonical = reserved && !given.has(reserved) ? reserved : name;
      entry.blame(() => scope.declare(canonical));
      this.written.set(canonical, entry);
    }
    const defaults = [...this.reserved.keys()].filter((name) => !this.written.has(name));
    for (const name of defaults) scope.declare(name);
    const helpers = (this.helpers = tables.helpers?.entries() ?? new Map<string, Entry>());
    for (const [name, entry] of helpers) entry.blame(() => scope.declare(name));

    this.parameters = this.evaluate([...defaults, ...this.written.keys()], tables.overrides);
    for (const [name, entry] of helpers) entry.blame(() => scope.define(name, entry.formula()));
  }

  private evaluate(names: string[], overrides?: Entry): Constants {
    const entries = new Map(this.written);
    for (const [written, entry] of overrides?.entries() ?? []) {
      const name = matchName(written, names);
      if (!name) throw entry.mistake(unknownName('parameter', written, names));
      entries.set(name, entry);
    }
    const values = names.map((name): [string, number] => {
      const [entry, rule] = [entries.get(name), this.reserved.get(name)];
      // What an override replaces still counts as using the parameters that it names.
      const replaced = this.written.get(name);
      if (replaced && replaced !== entry) readNumber(replaced, this.scope, undefined, name);
      const value = entry ? readNumber(entry, this.scope, rule?.above, name) : rule!.default;
      this.scope.define(name, value);
      return [name, value];
    });
    return Object.fromEntries(values);
  }

  /** One for each name that has no effect. */
  notes(scheme: SchemeName, caseKeys: readonly string[]): string[] {
    const reserved = [...this.reserved.keys()];
    const effective = this.scope.effective(reserved);
    const own = [...this.written, ...this.helpers];
    const { fields, primitives, surface, hasMass, coefficients = [] } = this.equation;
    const vocabulary = {
      read: [...new Set([...reserved, ...own.map(([name]) => name).filter((name) => effective.has(name))])],
      caseKeys,
      fields: [...fields, ...primitives, ...(surface ? [surface] : []), ...(hasMass ? ['dye'] : [])],
      coefficients: hasMass ? [...coefficients, 'dye_diffusion' as const] : coefficients,
    };
    const idle = own.filter(([name]) => !effective.has(name));
    const notes = idle
      .slice(0, MOST_IDLE_NOTES)
      .map(
        ([name, entry]) =>
          entry.mistake(`nothing reads ${name}, so it has no effect: ${adviceOnIdle(name, vocabulary)}`)
            .message,
      );
    if (idle.length > notes.length) notes.push(`nothing reads ${idle.length - notes.length} more names`);
    const isThetaIdle = scheme !== 'fv2' && !this.scope.isUsed('limiter_theta');
    if (isThetaIdle && this.parameters.limiter_theta !== SCHEME_CONSTANTS.limiter_theta.default) {
      notes.push(`limiter_theta has no effect on ${scheme}: only fv2 reads it`);
    }
    return notes;
  }

  /** A parameter that no expression uses, and that looks reserved, would silently do nothing. */
  checkIdleParameters(equationName: string): void {
    const foreign = Object.values(EQUATIONS).flatMap(({ constants }) => Object.keys(constants));
    const reserved = [...this.reserved.keys()];
    for (const [name, entry] of this.written) {
      if (this.reserved.has(name) || this.scope.isUsed(name)) continue;
      if (matchName(name, foreign)) {
        const isForce = this.equation.hasMass && matchName(name, FORCE_NAMES);
        throw entry.mistake(
          `${name} has no effect on ${equationName}, which reads ${reserved.join(', ')}${isForce ? '; set it under [physics]' : ''}`,
        );
      }
      const resembles = (known: string): boolean =>
        distance(known, name.toLowerCase()) <= TYPO_DISTANCE || this.reserved.get(known)!.symbol === name;
      const meant = reserved.find((known) => !this.written.has(known) && resembles(known));
      if (meant)
        throw entry.mistake(`nothing uses the parameter ${quote(name)}; did you mean ${quote(meant)}?`);
    }
  }
}
