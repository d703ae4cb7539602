export type Binary = (a: number, b: number) => number;

/** A comparison with NaN is NaN, and not quietly false. */
function truth(holds: boolean, a: number, b: number): number {
  return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds);
}

export const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => (b === 2 ? a * a : a ** b),
  '<': (a, b) => truth(a < b, a, b),
  '<=': (a, b) => truth(a <= b, a, b),
  '>': (a, b) => truth(a > b, a, b),
  '>=': (a, b) => truth(a >= b, a, b),
  '==': (a, b) => truth(a === b, a, b),
  '!=': (a, b) => truth(a !== b, a, b),
  // The left side guards the right, as in x > 0 && log(x) < 1.
  '&&': (a, b) => (a === 0 ? 0 : truth(b !== 0, a, b)),
  '||': (a, b) => (a ? 1 : truth(b !== 0, a, b)),
} satisfies Record<string, Binary>;

export const UNARY = {
  '+': (a: number) => a,
  '-': (a: number) => -a,
  '!': (a: number) => truth(a === 0, a, 0),
};
