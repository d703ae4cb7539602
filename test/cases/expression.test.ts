import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Scope } from '../../src/cases/expression/scope.js';
import { InputError } from '../../src/index.js';
import { expectWithin, seeded } from '../support/numbers.js';

const evaluate = (text, x = 3, y = 0.5) => new Scope(['x', 'y']).field(text)(x, y, 0, 0);

test.each([
  ['-x^2', -9],
  ['-x**2', -9],
  ['(-x)^2', 9],
  ['2^-1', 0.5],
  ['2^3^2', 512],
  ['2^-x^2', 2 ** -9],
  ['1e-3', 0.001],
  ['1.E+2 + .5', 100.5],
  ['2e1-1', 19],
  ['8 / 4 / 2 - 1 - 1', -1],
  ['1 + 2 * 3 < 8 == 1', 1],
  ['1 || 0 && 0', 1],
  ['!0 + !x', 1],
  ['x < 1 ? 10 : x < 2 ? 20 : x < 4 ? 30 : 40', 30],
  ['x > 1 ? y > 1 ? 1 : 2 : 3', 2],
  ['x < 0 && log(-x) > 0', 0],
  ['mod(-1, 3)', 2],
  ['max(1, x, 2) + min(1,2,0) + hypot(3, 4)', 8],
  ['atan2(0, -1) - PI', 0],
  ['−2 × π', -2 * Math.PI],
  ['SIN(0) + X', 3],
  ['sqrt(-x) > 0 ? 1 : 2', NaN],
])('%s is %f', (text, expected) => expect(evaluate(text)).toBe(expected));

test.each([
  ['erf(0.5)', 0.5204998778130465],
  ['erf(-2)', -0.9953222650189527],
  ['erfc(1.4)', 0.04771488023735118],
  ['erfc(1.5)', 0.033894853524689274],
  ['erfc(-3)', 1.9999779095030015],
  ['erfc(10)', 2.088487583762545e-45],
])('%s is right to f64', (text, expected) => expectWithin(evaluate(text), expected, 2e-14));

test.each([
  ['', 'ends where a number'],
  ['(1 + 2', 'ends where ")"'],
  ['2 x', 'expected an operator at character 3'],
  ['x = 1', 'compare with =='],
  ['0 < x < 1', 'cannot be chained'],
  ['sni(x)', 'did you mean "sin"'],
  ['sin(x, y)', 'takes one argument, not 2'],
  ['0,5 * x', 'write decimals with a point'],
  ['max(0,5, x)', 'ambiguous'],
  ['x; process.exit()', 'unexpected ";"'],
])('%j is refused: %s', (text, reason) => expect(() => evaluate(text)).toThrow(reason));

test.each(['constructor', '__proto__', 'toString', 'valueOf', 'hasOwnProperty', 'globalThis', 'eval'])(
  '%s is only a name',
  (name) => {
    expect(() => evaluate(name)).toThrow('unknown name');
    expect(() => evaluate(`${name}(1)`)).toThrow('unknown function');
    const scope = new Scope([]);
    scope.declare(name);
    scope.define(name, 4);
    expect(scope.number(`${name} + 1`)).toBe(5);
  },
);

describe('properties', () => {
  const OPERATORS = {
    '||': [1, (a, b) => Number(a !== 0 || b !== 0)],
    '&&': [2, (a, b) => Number(a !== 0 && b !== 0)],
    '==': [3, (a, b) => Number(a === b)],
    '<': [4, (a, b) => Number(a < b)],
    '+': [5, (a, b) => a + b],
    '-': [5, (a, b) => a - b],
    '*': [6, (a, b) => a * b],
    '/': [6, (a, b) => a / b],
    '^': [8, (a, b) => (b === 2 ? a * a : a ** b)],
  };
  const [CONDITIONAL, UNARY, ATOM] = [0, 7, 9];
  const at = (level, node) => (node.level < level ? `(${node.text})` : node.text);
  const node = (level, text, value, parts = []) => ({
    level,
    text,
    value,
    isFinite: Number.isFinite(value) && parts.every((part) => part.isFinite),
  });

  /** Random trees with their values, written with no more brackets than the grammar needs. */
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5, depthSize: 'xlarge' },
      fc
        .constantFrom(['x', 3], ['y', 0.5], ['2', 2], ['0', 0], ['1e-3', 0.001], ['1.5E1', 15])
        .map(([text, value]) => node(ATOM, text, value)),
      tie('tree').map((a) => node(UNARY, `-${at(UNARY, a)}`, -a.value, [a])),
      fc
        .tuple(tie('tree'), tie('tree'), tie('tree'))
        .map(([c, a, b]) =>
          node(CONDITIONAL, `${at(1, c)} ? ${a.text} : ${b.text}`, c.value ? a.value : b.value, [c, a, b]),
        ),
      {
        weight: 4,
        arbitrary: fc
          .tuple(fc.constantFrom(...Object.keys(OPERATORS)), tie('tree'), tie('tree'))
          .map(([operator, a, b]) => {
            const [level, apply] = OPERATORS[operator];
            const [left, right] =
              operator === '^' ? [ATOM, UNARY] : [operator === '<' ? level + 1 : level, level + 1];
            return node(level, `${at(left, a)}${operator}${at(right, b)}`, apply(a.value, b.value), [a, b]);
          }),
      },
    ),
  }));

  test('precedence and associativity', () =>
    fc.assert(
      fc.property(
        tree.filter(({ isFinite }) => isFinite),
        ({ text, value }) => void expect(evaluate(text), text).toBe(value),
      ),
      seeded(2000),
    ));

  test('every number reads back exactly', () =>
    fc.assert(
      fc.property(
        fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }),
        (value) => evaluate(value.toExponential()) === value,
      ),
      seeded(500),
    ));

  test('any text is a number or a worded mistake', () => {
    const pieces = fc.constantFrom(
      ...'x y 1 .5 e ( ) , ? : + - * / ^ ! < = & | max sin constructor π " \\ \0 😀'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => {
        try {
          return typeof evaluate(parts.join('')) === 'number';
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      seeded(5000),
    );
  });

  test('nesting stops at 200 levels, whatever it is made of', () => {
    const wrappers = fc.constantFrom(['(', ')'], ['abs(', ')'], ['max(0, ', ')']);
    fc.assert(
      fc.property(fc.array(wrappers, { minLength: 201, maxLength: 201 }), (layers) => {
        const nest = (some) => some.reduce((text, [open, close]) => open + text + close, 'x');
        expect(evaluate(nest(layers.slice(1)))).toBe(3);
        expect(() => evaluate(nest(layers))).toThrow('more than 200 levels');
      }),
      seeded(20),
    );
    for (const text of ['-'.repeat(9000), '1^'.repeat(4000), '0?0:'.repeat(2000)])
      expect(() => evaluate(`${text}1`)).toThrow('more than 200 levels');
  });

  test('length stops at 10,000 characters', () => {
    expect(evaluate(`${'x+'.repeat(4999)}x `)).toBe(15_000);
    expect(() => evaluate(`${'x+'.repeat(5000)}x`)).toThrow('the limit is 10000');
  });
});

test('helpers that double at each level are worked out once each', () => {
  const scope = new Scope(['x', 'y']);
  for (let n = 0; n <= 100; n++) {
    scope.declare(`h${n}`);
    scope.define(`h${n}`, n === 0 ? 'x + y' : `h${n - 1} + h${n - 1}`);
  }
  const field = scope.field('h100');
  expect([field(1, 0, 0, 0), field(2, 0, 0, 0), field(2, 1, 0, 0)]).toEqual(
    [1, 2, 3].map((sum) => sum * 2 ** 100),
  );
});
