// From the loosest binding to the tightest:   ?:   ||   &&   == !=   < <= > >=   + -   * /   unary + - !   ^

import { DECIMAL_COMMA_ADVICE } from '../../io/text.js';
import { InputError } from '../../model/messages/errors.js';
import { quote } from '../../model/messages/wording.js';
import { tokenize, type Token } from './tokens.js';

const MAX_LENGTH = 10_000;
const MAX_DEPTH = 200;

export const COMPARISONS = ['<', '<=', '>', '>='] as const;
const LEVELS = [['||'], ['&&'], ['==', '!='], COMPARISONS, ['+', '-'], ['*', '/']] as const;

export type Operator = (typeof LEVELS)[number][number] | '^';

export type Expression =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'unary'; operator: '+' | '-' | '!'; operand: Expression }
  | { kind: 'conditional'; condition: Expression; then: Expression; otherwise: Expression }
  // Operators of one level, applied from the left. A long sum is then wide, and not deep.
  | { kind: 'chain'; operands: Expression[]; operators: Operator[] };

export function parseExpression(text: string): Expression {
  if (text.length > MAX_LENGTH) {
    throw new InputError(`the expression has ${text.length} characters, and the limit is ${MAX_LENGTH}`);
  }
  return new Parser(tokenize(text)).whole();
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  whole(): Expression {
    const expression = this.conditional();
    if (this.tokens[this.at].kind !== 'end') throw this.unexpected('an operator');
    return expression;
  }

  private conditional(): Expression {
    const condition = this.chain(0);
    if (!this.accept(['?'])) return condition;
    return this.nested(() => {
      const then = this.conditional();
      this.expect(':');
      return { kind: 'conditional', condition, then, otherwise: this.conditional() };
    });
  }

  private chain(level: number): Expression {
    if (level === LEVELS.length) return this.unary();
    const operands = [this.chain(level + 1)];
    const operators: Operator[] = [];
    for (let operator; (operator = this.accept(LEVELS[level]));) {
      operators.push(operator);
      operands.push(this.chain(level + 1));
    }
    if (LEVELS[level] === COMPARISONS && operators.length > 1) {
      throw new InputError('comparisons cannot be chained; write a < x && x < b');
    }
    return operators.length === 0 ? operands[0] : { kind: 'chain', operands, operators };
  }

  private unary(): Expression {
    const operator = this.accept(['+', '-', '!']);
    if (operator) return { kind: 'unary', operator, operand: this.nested(() => this.unary()) };
    const base = this.primary();
    if (!this.accept(['^'])) return base;
    return { kind: 'chain', operands: [base, this.nested(() => this.unary())], operators: ['^'] };
  }

  private primary(): Expression {
    if (this.accept(['('])) {
      const inner = this.nested(() => this.conditional());
      this.expect(')');
      return inner;
    }
    const { kind, text } = this.tokens[this.at];
    if (kind !== 'number' && kind !== 'name') throw this.unexpected('a number, a name or "("');
    this.at++;
    if (kind === 'number') return { kind, value: Number(text) };
    return this.accept(['(']) ? this.nested(() => this.call(text)) : { kind, name: text };
  }

  private call(name: string): Expression {
    const operands = [this.conditional()];
    const commas: number[] = [];
    while (this.accept([','])) {
      commas.push(this.at - 1);
      operands.push(this.conditional());
    }
    this.expect(')');
    // max(0,5, x) is valid with three arguments, and almost surely meant with two.
    const isSpaced = (at: number): boolean => this.tokens[at + 1].column > this.tokens[at].column + 1;
    if (commas.some((at) => this.isDecimalComma(at)) && commas.some(isSpaced)) {
      throw new InputError(
        `a comma between digits in ${name}() is ambiguous; ${DECIMAL_COMMA_ADVICE}, or add a space`,
      );
    }
    return { kind: 'call', name, operands };
  }

  private isDecimalComma(at: number): boolean {
    const [before, comma, after] = [this.tokens[at - 1], this.tokens[at], this.tokens[at + 1]];
    const isWhole = comma.text === ',' && /^\d+$/.test(before?.text ?? '');
    return isWhole && /^\d+(e|$)/i.test(after.text) && after.column === comma.column + 1;
  }

  private nested(parse: () => Expression): Expression {
    if (++this.depth > MAX_DEPTH)
      throw new InputError(`the expression is more than ${MAX_DEPTH} levels deep`);
    const expression = parse();
    this.depth--;
    return expression;
  }

  private accept<const T extends string>(symbols: readonly T[]): T | undefined {
    const symbol = symbols.find((candidate) => candidate === this.tokens[this.at].text);
    if (symbol) this.at++;
    return symbol;
  }

  private expect(symbol: string): void {
    if (!this.accept([symbol])) throw this.unexpected(quote(symbol));
  }

  private unexpected(wanted: string): InputError {
    const { kind, text, column } = this.tokens[this.at];
    if (kind === 'end') return new InputError(`the expression ends where ${wanted} should follow`);
    const advice = this.isDecimalComma(this.at) ? `; ${DECIMAL_COMMA_ADVICE}` : '';
    return new InputError(`expected ${wanted} at character ${column}, found ${quote(text)}${advice}`);
  }
}
