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

const hashed = new DataView(new ArrayBuffer(24));

/** MurmurHash3's finaliser. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Uniform on [0, 1), from the bits of its arguments. Stored cases rely on every value, so it must never change. */
function random(x: number, y: number, n = 0): number {
  if (Number.isNaN(x + y + n)) return NaN;
  // Adding zero makes −0 the same as 0.
  hashed.setFloat64(0, x + 0);
  hashed.setFloat64(8, y + 0);
  hashed.setFloat64(16, n + 0);
  let [high, low] = [0x9e3779b9, 0x7f4a7c15];
  for (let at = 0; at < hashed.byteLength; at += 4) {
    high = scramble(high ^ hashed.getUint32(at));
    low = scramble(low + high);
  }
  return ((scramble(high + low) >>> 0) + (low >>> 11) / 2 ** 21) / 2 ** 32;
}

export interface MathFunction {
  /** `many` is two or more, folded from the left. */
  readonly arity: 1 | 2 | 3 | 'many';
  readonly apply: (a: number, b: number, c?: number) => number;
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
  ['min', { arity: 'many', apply: (a, b) => Math.min(a, b) }],
  ['max', { arity: 'many', apply: (a, b) => Math.max(a, b) }],
  ['hypot', { arity: 'many', apply: (a, b) => Math.hypot(a, b) }],
  ['random', { arity: 3, apply: random }],
]);
