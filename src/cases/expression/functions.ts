const SERIES_LIMIT = 1.5;
const SERIES_TERMS = 40;
const FRACTION_TERMS = 120;

/** From the series with only positive terms: erf x = 2/√π·e^(−x²)·Σ 2ⁿx²ⁿ⁺¹/(2n+1)!!. */
function erf(x: number): number {
  if (Math.abs(x) >= SERIES_LIMIT) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  let sum = 0;
  for (let n = 0, term = x; n < SERIES_TERMS; n++) {
    sum += term;
    term *= (2 * x * x) / (2 * n + 3);
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** From Laplace's continued fraction, which keeps its relative accuracy in the tail. */
function erfc(x: number): number {
  if (!(Math.abs(x) >= SERIES_LIMIT)) return 1 - erf(x);
  if (x < 0) return 2 - erfc(-x);
  const gaussian = Math.exp(-x * x);
  if (gaussian === 0) return 0;
  let denominator = x;
  for (let n = FRACTION_TERMS; n > 0; n--) denominator = x + n / 2 / denominator;
  return gaussian / (Math.sqrt(Math.PI) * denominator);
}

export interface MathFunction {
  /** `many` is two or more, folded from the left. */
  readonly arity: 1 | 2 | 'many';
  readonly apply: (a: number, b: number) => number;
}

const FROM_MATH = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'exp',
  'log',
  'sqrt',
  'abs',
  'floor',
  'sign',
] as const;

export const FUNCTIONS = new Map<string, MathFunction>([
  ...FROM_MATH.map((name): [string, MathFunction] => [name, { arity: 1, apply: Math[name].bind(Math) }]),
  ['erf', { arity: 1, apply: erf }],
  ['erfc', { arity: 1, apply: erfc }],
  ['atan2', { arity: 2, apply: Math.atan2 }],
  // With the sign of the divisor, so that it wraps coordinates.
  ['mod', { arity: 2, apply: (a, b) => a - b * Math.floor(a / b) }],
  ['min', { arity: 'many', apply: Math.min }],
  ['max', { arity: 'many', apply: Math.max }],
  ['hypot', { arity: 'many', apply: Math.hypot }],
]);
