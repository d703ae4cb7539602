// A case's expressions as TeX. Only names and numbers come from the case, and a name has letters, digits and underscores alone.

import type { Expression, Operator } from '../../cases/expression/parse.js';

const GREEK = new Set(
  'alpha beta gamma delta epsilon eta theta kappa lambda mu nu pi rho sigma tau phi chi psi omega'.split(' '),
);
const MOMENTA = new Map([
  ['rhou', '\\rho u'],
  ['rhov', '\\rho v'],
  ['rhoE', '\\rho E'],
  ['hu', 'hu'],
  ['hv', 'hv'],
]);
const SYMBOLS: Partial<Record<Operator, string>> = {
  '||': '\\text{ or }',
  '&&': '\\text{ and }',
  '==': '=',
  '!=': '\\ne',
  '<=': '\\le',
  '>=': '\\ge',
};
/** How tightly an expression holds together. One that holds less tightly than its place needs gets brackets. */
const BINDING = { any: 0, sum: 5, product: 6, power: 8, atom: 9 };
const LEVELS: Record<Operator, number> = {
  '||': 1,
  '&&': 2,
  '==': 3,
  '!=': 3,
  '<': 4,
  '<=': 4,
  '>': 4,
  '>=': 4,
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '^': 8,
};

export function nameToTex(name: string): string {
  if (GREEK.has(name)) return `\\${name}`;
  return MOMENTA.get(name) ?? (/^[a-z]$/i.test(name) ? name : `\\mathrm{${name.replaceAll('_', '\\_')}}`);
}

export function numberToTex(value: number): string {
  const rounded = Number(value.toPrecision(10));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  if (isPlain || !Number.isFinite(rounded)) return String(rounded).replace('Infinity', '\\infty');
  const [digits, exponent] = rounded.toExponential().split('e');
  return `${digits === '1' ? '' : `${digits} \\times `}10^{${Number(exponent)}}`;
}

function bindingOf(expression: Expression): number {
  switch (expression.kind) {
    case 'conditional':
      return BINDING.any;
    case 'unary':
      return BINDING.sum;
    case 'chain':
      return LEVELS[expression.operators[0]];
    case 'number':
      return numberToTex(expression.value).includes('^') ? BINDING.product : BINDING.atom;
    case 'name':
      return MOMENTA.has(expression.name) ? BINDING.product : BINDING.atom;
    default:
      return BINDING.atom;
  }
}

/** A comparison that is used as a number is 1 or 0, which square brackets say. */
function bound(expression: Expression, least: number): string {
  const [binding, tex] = [bindingOf(expression), expressionToTex(expression)];
  if (binding >= least) return tex;
  return binding > BINDING.any && binding < BINDING.sum && least >= BINDING.sum
    ? `\\left[${tex}\\right]`
    : `\\left(${tex}\\right)`;
}

function productToTex(operands: readonly Expression[], operators: readonly Operator[]): string {
  const isBelow = (n: number): boolean => operators[n - 1] === '/';
  const [above, below] = [false, true].map((wanted) => operands.filter((_, n) => isBelow(n) === wanted));
  const factors = (all: Expression[]): string =>
    all.length === 1
      ? bound(all[0], bindingOf(all[0]) < BINDING.sum ? BINDING.sum : BINDING.any)
      : all
          .map((factor, n) =>
            bound(factor, n === 0 && factor.kind === 'unary' ? BINDING.sum : BINDING.product),
          )
          .reduce((product, tex) => `${product}${/^(\{?\d|\\frac)/.test(tex) ? ' \\cdot ' : '\\,'}${tex}`);
  return below.length > 0 ? `\\frac{${factors(above)}}{${factors(below)}}` : factors(above);
}

function callToTex(name: string, operands: readonly Expression[]): string {
  const inner = operands.map(expressionToTex).join(',\\,');
  if (name === 'sqrt') return `{\\sqrt{${inner}}}`;
  if (name === 'abs') return `\\left|${inner}\\right|`;
  if (name === 'hypot')
    return `{\\sqrt{${operands.map((operand) => `{${bound(operand, BINDING.atom)}}^2`).join(' + ')}}}`;
  return `\\operatorname{${name.replaceAll('_', '\\_')}}\\!\\left(${inner}\\right)`;
}

export function expressionToTex(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return numberToTex(expression.value);
    case 'name':
      return nameToTex(expression.name);
    case 'call':
      return callToTex(expression.name.toLowerCase(), expression.operands);
    case 'unary':
      return expression.operator === '!'
        ? `\\lnot ${bound(expression.operand, BINDING.atom)}`
        : `${expression.operator}${bound(expression.operand, BINDING.product)}`;
    case 'conditional': {
      const rows: string[] = [];
      let rest: Expression = expression;
      for (; rest.kind === 'conditional'; rest = rest.otherwise)
        rows.push(
          `${expressionToTex(rest.then)} & \\text{${rows.length > 0 ? 'else if' : 'if'} } ${expressionToTex(rest.condition)}`,
        );
      return `\\begin{cases} ${[...rows, `${expressionToTex(rest)} & \\text{otherwise}`].join(' \\\\ ')} \\end{cases}`;
    }
    case 'chain': {
      const { operands, operators } = expression;
      const level = LEVELS[operators[0]];
      if (level === BINDING.power)
        return `{${bound(operands[0], BINDING.atom)}}^{${expressionToTex(operands[1])}}`;
      if (level === BINDING.product) return productToTex(operands, operators);
      const rest = operators.map(
        (operator, n) => ` ${SYMBOLS[operator] ?? operator} ${bound(operands[n + 1], level + 1)}`,
      );
      return bound(operands[0], level === BINDING.sum ? level : level + 1) + rest.join('');
    }
  }
}
