// The expression language in plain floats, for the GPU and for the CPU's compiler. WGSL promises sin and log only to a
// few digits and WebAssembly has neither, so they are series here.

import { float, wgsl } from '../wgsl.js';
import { factorial, type Digits } from './expansions.js';
import type { Arithmetic } from './writer.js';

/** Σ coefficient(n)·xⁿ by Estrin's scheme, whose short chains a processor can overlap. */
function series(x: string, terms: number, coefficient: (n: number) => number): string {
  if (terms === 1) return float(coefficient(0));
  const half = 2 ** Math.ceil(Math.log2(terms) - 1);
  let power = x;
  for (let n = 1; n < half; n *= 2) power = `(${power} * ${power})`;
  return `(${series(x, half, coefficient)} + ${power} * ${series(x, terms - half, (n) => coefficient(half + n))})`;
}

/** The high parts of ln 2 and π have so few bits that their products with a whole number are exact. */
const FORMATS = {
  single: {
    terms: { exp: 8, log: 5, sin: 7 },
    exponents: 126,
    ln2: [0.693359375, -2.1219444005469057e-4],
    pi: [3.140625, 9.676535897932385e-4],
  },
  double: {
    terms: { exp: 14, log: 11, sin: 12 },
    exponents: 1022,
    ln2: [0.6931471803691238, 1.9082149292705877e-10],
    pi: [3.1415926534682512, 1.2154201013012384e-10],
  },
} as const;

/** The CPU's compiler has its own forms of these, in ../cpu/plain-forms.ts. */
const THROUGH_THE_BITS = wgsl`
fn isLost(x: f32) -> bool { return (bitcast<i32>(x) & 0x7fffffff) > 0x7f800000; }
fn lostIf(holds: bool, x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) | select(band.zero, 0x7fc00000, holds)); }
fn infinite() -> f32 { return bitcast<f32>(band.zero | 0x7f800000); }
// Of a whole number, and the reverse for a number that is positive.
fn twoTo(n: f32) -> f32 { return bitcast<f32>((i32(n) + 127) << 23); }
fn exponentOf(x: f32) -> f32 { return f32((bitcast<i32>(x) >> 23) - 127); }
// A compiler would merge the two parts of a constant, were it to see through this.
fn rounding(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ band.zero); }`;

export function floatFunctions(digits: Digits): string {
  const { terms, exponents, ln2, pi } = FORMATS[digits];
  return wgsl`
${THROUGH_THE_BITS}

fn floatExp(x: f32) -> f32 {
  const MOST = ${float((exponents + 1) * Math.LN2)};
  let doublings = floor(clamp(x * ${float(Math.LOG2E)}, ${-exponents}, ${exponents + 1}) + 0.5);
  let rest = rounding(x - doublings * ${float(ln2[0])}) - doublings * ${float(ln2[1])};
  let result = twoTo(doublings) * ${series('rest', terms.exp, (n) => 1 / factorial(n))};
  return select(select(result, 0, x < ${float(-exponents * Math.LN2)}), infinite(), x > MOST);
}

// The mantissa is (1 + s)/(1 − s), between √½ and √2.
fn floatLog(x: f32) -> f32 {
  let doublings = clamp(exponentOf(x * ${float(Math.SQRT2)}), ${-exponents}, ${exponents});
  let mantissa = x * twoTo(-doublings);
  let s = (mantissa - 1) / (mantissa + 1);
  let square = s * s;
  let result = doublings * ${float(Math.LN2)} + s * ${series('square', terms.log, (n) => 2 / (2 * n + 1))};
  return lostIf(x < 0, select(result, -infinite(), x == 0));
}

fn floatPower(x: f32, y: f32) -> f32 {
  let isNegative = (x < 0) & (y == floor(y));
  let size = select(floatExp(y * floatLog(select(x, -x, isNegative))), 1, y == 0);
  return select(size, -size, isNegative & (y != 2 * floor(0.5 * y)));
}

// sin(x + shift·π), with a shift of 0 or ½. The clamp keeps it within ±1 where x is too large to have a phase.
fn floatSine(x: f32, shift: f32) -> f32 {
  let turns = floor(x * ${float(1 / Math.PI)} + (shift + 0.5));
  let rest = clamp(rounding(x - (turns - shift) * ${float(pi[0])}) - (turns - shift) * ${float(pi[1])}, -2, 2);
  let square = rest * rest;
  return (1 - 2 * (turns - 2 * floor(0.5 * turns))) * rest * ${series('square', terms.sin, (n) => (-1) ** n / factorial(2 * n + 1))};
}`;
}

type Step = (a: string, b: string, c: string) => string;

/** These hand a NaN on by themselves. */
const ARITHMETIC: Partial<Record<string, Step>> = {
  ...Object.fromEntries(
    ['+', '-', '*', '/'].map((sign): [string, Step] => [sign, (a, b) => `${a} ${sign} ${b}`]),
  ),
  'unary -': (a) => `-${a}`,
  abs: (a) => `abs(${a})`,
  floor: (a) => `floor(${a})`,
  finite: (a) => `select(${a}, 0, isLost(${a}) | (abs(${a}) == infinite()))`,
  sqrt: (a) => `lostIf(${a} < 0, sqrt(${a}))`,
  sin: (a) => `floatSine(${a}, 0)`,
  cos: (a) => `floatSine(${a}, 0.5)`,
};

/** These might swallow one. */
const CHOICES: Record<string, Step> = {
  ...Object.fromEntries(
    ['<', '<=', '>', '>=', '==', '!='].map((sign): [string, Step] => [
      sign,
      (a, b) => `f32(${a} ${sign} ${b})`,
    ]),
  ),
  'unary !': (a) => `f32(${a} == 0)`,
  sign: (a) => `f32(${a} > 0) - f32(${a} < 0)`,
  min: (a, b) => `min(${a}, ${b})`,
  max: (a, b) => `max(${a}, ${b})`,
  exp: (a) => `floatExp(${a})`,
  log: (a) => `floatLog(${a})`,
  '^': (a, b) => `floatPower(${a}, ${b})`,
};

/** As on the host, a NaN is never quietly dropped, but for one in a branch that is not taken. */
export const floatStep: Arithmetic['step'] = (op, args, mayBeLost) => {
  const [a, b, c] = args;
  const guarded = (code: string, watched: readonly string[]): string => {
    const tests = watched.filter((name) => mayBeLost[args.indexOf(name)]).map((name) => `isLost(${name})`);
    return tests.length > 0 ? `lostIf(${tests.join(' | ')}, ${code})` : code;
  };
  const truth = (): string => guarded(`f32(${b} != 0)`, [b]);
  if (op === '?:') return guarded(`select(${c}, ${b}, ${a} != 0)`, [a]);
  if (op === '&&') return guarded(`select(0, ${truth()}, ${a} != 0)`, [a]);
  if (op === '||') return guarded(`select(${truth()}, 1, ${a} != 0)`, [a]);
  return ARITHMETIC[op]?.(a, b, c) ?? guarded(CHOICES[op](a, b, c), args);
};

/** One that f32 has no room for is infinite, where WGSL would refuse it. */
export function floatConstant(value: number, digits: Digits): string {
  if (Number.isFinite(digits === 'single' ? Math.fround(value) : value)) return float(value);
  return Number.isNaN(value) ? 'lostIf(true, 0)' : `${Math.sign(value)} * infinite()`;
}
