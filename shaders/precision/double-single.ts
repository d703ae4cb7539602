// Arithmetic on pairs of f32, high + low, after Knuth's two-sum and Dekker's product.
//
// A result is off by about 2⁻⁴⁶ of its operands. After a cancellation its low part may outgrow its high
// part, which only a divisor and a stored state need `normalise` to mend.

import { float, wgsl } from '../wgsl.js';

/** The same operations serve one pair, `Pair`, and with a 4 after every name four of them. */
function operations(n: '' | '4'): string {
  const [real, bits] = n ? ['vec4f', 'vec4u'] : ['f32', 'u32'];
  return wgsl`
struct Pair${n} { high: ${real}, low: ${real} }

// Compilers reassociate, which would cancel every rounding error here to zero. They cannot see through this.
fn opaque${n}(x: ${real}) -> ${real} { return bitcast<${real}>(bitcast<${bits}>(x) ^ ${bits}(band.zero)); }

fn round${n || 1}(a: Pair${n}) -> ${real} { return a.high + opaque${n}(a.low); }

fn add${n}(a: Pair${n}, b: Pair${n}) -> Pair${n} {
  let sum = opaque${n}(a.high + b.high);
  let fromB = opaque${n}(sum - a.high);
  let lost = opaque${n}(a.high - opaque${n}(sum - fromB)) + opaque${n}(b.high - fromB);
  return Pair${n}(sum, lost + (a.low + b.low));
}

fn subtract${n}(a: Pair${n}, b: Pair${n}) -> Pair${n} { return add${n}(a, Pair${n}(-b.high, -b.low)); }

// For the result of add, whose high part is a whole number of the low part's ULP.
fn normalise${n}(a: Pair${n}) -> Pair${n} {
  let low = opaque${n}(a.low);
  let sum = opaque${n}(a.high + low);
  return Pair${n}(sum, low - opaque${n}(sum - a.high));
}

// By a power of two, or a sign.
fn scale${n}(factor: ${real}, a: Pair${n}) -> Pair${n} { return Pair${n}(factor * a.high, factor * a.low); }

// Halves of 12 bits, whose products are exact. fma may be unfused, and so is no help.
fn split${n}(x: ${real}) -> Pair${n} {
  let high = bitcast<${real}>(bitcast<${bits}>(x) & ${bits}(0xfffff000));
  return Pair${n}(high, opaque${n}(x - high));
}

fn multiply${n}(a: Pair${n}, b: Pair${n}) -> Pair${n} {
  let product = opaque${n}(a.high * b.high);
  let x = split${n}(a.high);
  let y = split${n}(b.high);
  let lost = opaque${n}(opaque${n}(opaque${n}(x.high * y.high - product) + x.high * y.low) + x.low * y.high);
  return Pair${n}(product, lost + (x.low * y.low + (a.high * b.low + a.low * b.high)));
}`;
}

/** These need the uniform `band`, for its zero that no compiler can know. */
export const PAIR_ARITHMETIC = wgsl`
${operations('')}
${operations('4')}

fn divide(a: Pair, b: Pair) -> Pair {
  let inverse = 1 / b.high;
  let guess = opaque(a.high * inverse);
  let product = multiply(Pair(guess, 0), b);
  return Pair(guess, (opaque(a.high - product.high) + (a.low - product.low)) * inverse);
}

// Of a number that is not negative.
fn root(a: Pair) -> Pair {
  let guess = Pair(opaque(sqrt(round1(a))), 0);
  let excess = round1(subtract(a, multiply(guess, guess)));
  return Pair(guess.high, select(excess / (2 * guess.high), 0, guess.high == 0));
}

fn lane(a: Pair4, k: i32) -> Pair { return Pair(a.high[k], a.low[k]); }

fn lanes(x: Pair, y: Pair, z: Pair, w: Pair) -> Pair4 {
  return Pair4(vec4f(x.high, y.high, z.high, w.high), vec4f(x.low, y.low, z.low, w.low));
}`;

export function toPair(value: number): [number, number] {
  const high = Math.fround(value);
  return [high, Math.fround(value - high)];
}

export function pair(value: number): string {
  return `Pair(${toPair(value).map(float).join(', ')})`;
}

/** One number fills all four lanes. */
export function pair4(values: number | readonly number[]): string {
  const pairs = [0, 1, 2, 3].map((k) => toPair(typeof values === 'number' ? values : (values[k] ?? 0)));
  const part = (which: number): string => `vec4f(${pairs.map((parts) => float(parts[which])).join(', ')})`;
  return `Pair4(${part(0)}, ${part(1)})`;
}

/** WGSL for a constant times the Pair4 `value`. A power of two needs no product. */
export function times4(factor: number, value: string): string {
  if (factor === 1) return value;
  const isPowerOfTwo = factor === 2 ** Math.round(Math.log2(factor));
  return isPowerOfTwo ? `scale4(vec4f(${float(factor)}), ${value})` : `multiply4(${pair4(factor)}, ${value})`;
}
