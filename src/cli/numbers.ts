// Numbers on the command line, which may be expressions as in a case file.

import { InvalidArgumentError } from 'commander';
import { parseExpression } from '../cases/expression/parse.js';
import { Scope } from '../cases/expression/scope.js';
import { decimalCommaHint, parseDecimal } from '../io/text.js';
import type { Constants } from '../model/equations/equation.js';
import { InputError, messageOf } from '../model/messages/errors.js';

export type Parser<T> = (text: string) => T;

type NumberParser = (text: string, parameters?: Constants) => number;

/** A flag's number that names a parameter, and so must wait for the case. */
export type Pending = (parameters: Constants) => number;

function evaluate(text: string, parameters: Constants): number {
  const scope = new Scope([]);
  for (const [name, value] of Object.entries(parameters)) scope.define(name, value);
  const plain = parseDecimal(text);
  return Number.isNaN(plain) ? scope.number(text) : plain;
}

function numberThat(rule: string, holds: (value: number) => boolean): NumberParser {
  return (text, parameters = {}) => {
    let detail = '';
    try {
      const value = evaluate(text, parameters);
      if (Number.isFinite(value) && holds(value)) return value;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      detail = `: ${error.message}`;
    }
    throw new InvalidArgumentError(`Expected ${rule}${decimalCommaHint(text) || detail}.`);
  };
}

const constant =
  (parse: NumberParser): Parser<number> =>
  (text) =>
    parse(text);

const POSITIVE = numberThat('a positive number', (value) => value > 0);
const TIME = numberThat('a time of 0 or more', (value) => value >= 0);
export const anyNumber = constant(numberThat('a number', () => true));
export const positiveNumber = constant(POSITIVE);
export const wholeNumber = constant(
  numberThat('a whole number', (value) => Number.isSafeInteger(value) && value >= 0),
);
export const positiveCount = constant(
  numberThat('a positive whole number', (value) => Number.isSafeInteger(value) && value > 0),
);

function namesParameter(text: string): boolean {
  try {
    parseExpression(text);
  } catch {
    return false;
  }
  try {
    evaluate(text, {});
    return false;
  } catch {
    return true;
  }
}

function ofTheCase(parse: NumberParser): Parser<number | Pending> {
  return (text) => (namesParameter(text) ? (parameters) => parse(text, parameters) : parse(text));
}

export const caseNumber = ofTheCase(POSITIVE);
export const caseTime = ofTheCase(TIME);

/** Flags as commander gives them, before `settle`. */
export type Unsettled<Flags> = { [Name in keyof Flags]: Flags[Name] | Pending | (number | Pending)[] };

/** Works out the flags that name a parameter. `parametersOf` is called only if one does. */
export function settle<Flags>(flags: Unsettled<Flags>, parametersOf: () => Constants): Flags {
  let parameters: Constants | undefined;
  const entries = Object.entries(flags).map(([name, given]) => {
    const valueOf = (value: unknown): unknown => {
      if (typeof value !== 'function') return value;
      parameters ??= parametersOf();
      try {
        return (value as Pending)(parameters);
      } catch (error) {
        throw new InputError(messageOf(error), { key: `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}` });
      }
    };
    return [name, Array.isArray(given) ? given.map(valueOf) : valueOf(given)];
  });
  return Object.fromEntries(entries) as Flags;
}
