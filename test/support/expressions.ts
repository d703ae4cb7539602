import fc from 'fast-check';
import { FUNCTIONS } from '../../src/model/expressions/functions.js';
import { OPERATORS, UNARY } from '../../src/model/expressions/operators.js';

const EXACT = ['sqrt', 'abs', 'floor', 'sign', 'mod', 'min', 'max'];

/** An expression is a function that writes it, with `blur` around each value that may round differently. That is every one where `blur.all` is set. */
export function expressionsOf(depth, names, numbers) {
  const leaf = fc.constantFrom(...names, ...new Array(4).fill(undefined));
  const leaves = fc.tuple(leaf, fc.constantFrom(...numbers)).map(
    ([name, number]) =>
      (blur) =>
        name && blur.all ? blur(name) : (name ?? `(${number})`),
  );
  if (depth === 0) return leaves;
  const inner = fc.oneof(leaves, expressionsOf(depth - 1, names, numbers));
  const forms = [
    ...[...Object.keys(OPERATORS), '^', '^'].map((sign) => [(a, b) => `(${a} ${sign} ${b})`, sign !== '^']),
    ...Object.keys(UNARY).map((sign) => [(a) => `(${sign}${a})`, true]),
    [(a, b, c) => `(${a} ? ${b} : ${c})`, true],
    ...[...FUNCTIONS]
      .filter(([name]) => name !== 'random')
      .map(([name, { arity }]) => [
        (...args) => `${name}(${args.slice(0, arity === 'many' ? 3 : arity).join(', ')})`,
        EXACT.includes(name),
      ]),
  ];
  return fc
    .tuple(fc.constantFrom(...forms), inner, inner, inner)
    .map(([[write, isExact], ...args]) => (blur) => {
      const text = write(...args.map((arg) => arg(blur)));
      return isExact && !blur.all ? text : blur(text);
    });
}

/** The expression itself, and with its functions off by their slack in every pattern of three signs. */
export const variantsOf = (write, slack) => [
  write((text) => text),
  ...Array.from({ length: 8 }, (_, signs) => {
    let count = 0;
    return write((text) => `(${text} * ${1 + ((signs >> (count++ % 3)) & 1 ? slack : -slack)})`);
  }),
];
