// The expression language in pairs. WGSL promises sin and its like only to three or four digits, so they are series here.

import { factorial } from '../expressions/expansions.js';
import { pair } from '../precision/double-single.js';
import { wgsl } from '../wgsl.js';
import { PAIR_RANGE } from './columns.js';

/** Σ coefficient(n)·xⁿ */
function series(name: string, terms: number, coefficient: (n: number) => number): string {
  const coefficients = Array.from({ length: terms }, (_, n) => pair(coefficient(terms - 1 - n)));
  return wgsl`
fn ${name}(x: Pair) -> Pair {
  var sum = ${coefficients[0]};
  ${coefficients
    .slice(1)
    .map((next) => `sum = add(multiply(sum, x), ${next});`)
    .join('\n')}
  return normalise(sum);
}`;
}

/** Each step's WGSL, of the `Value`s a, b and c. */
export const STEPS: Partial<Record<string, (a: string, b: string, c: string) => string>> = {
  '+': (a, b) => `sum(${a}, ${b})`,
  '-': (a, b) => `sum(${a}, negated(${b}))`,
  '*': (a, b) => `product(${a}, ${b})`,
  '/': (a, b) => `quotient(${a}, ${b})`,
  '^': (a, b) => `power(${a}, ${b})`,
  ...Object.fromEntries(
    ['<', '<=', '>', '>=', '==', '!='].map((sign) => [
      sign,
      (a: string, b: string) => `truth(excess(${a}, ${b}) ${sign} 0, ${a}, ${b})`,
    ]),
  ),
  '&&': (a, b) => `choice(${a}, truth(${b}.pair.high != 0, ${b}, ${b}), whole(0))`,
  '||': (a, b) => `choice(${a}, whole(1), truth(${b}.pair.high != 0, ${b}, ${b}))`,
  '?:': (a, b, c) => `choice(${a}, ${b}, ${c})`,
  'unary +': (a) => a,
  'unary -': (a) => `negated(${a})`,
  'unary !': (a) => `truth(${a}.pair.high == 0, ${a}, ${a})`,
  abs: (a) => `Value(scale(sign(${a}.pair.high), ${a}.pair), ${a}.isLost)`,
  sign: (a) => `Value(Pair(sign(${a}.pair.high), 0), ${a}.isLost)`,
  min: (a, b) => `choice(truth(excess(${a}, ${b}) < 0, ${a}, ${b}), ${a}, ${b})`,
  max: (a, b) => `choice(truth(excess(${a}, ${b}) > 0, ${a}, ${b}), ${a}, ${b})`,
  sqrt: (a) => `squareRoot(${a})`,
  hypot: (a, b) => `squareRoot(sum(product(${a}, ${a}), product(${b}, ${b})))`,
  exp: (a) => `exponential(${a})`,
  log: (a) => `logarithm(${a})`,
  sin: (a) => `sine(${a})`,
  cos: (a) => `sine(sum(${a}, known(${pair(Math.PI / 2)})))`,
  tanh: (a) => `hyperbolicTangent(${a})`,
};

export const VALUE_ARITHMETIC = wgsl`
// It is lost where the host would get NaN, or where f32 has no room for it. WGSL promises no NaN to say so.
struct Value { pair: Pair, isLost: bool }

var<private> hasUnderflowed = false;

fn checked(a: Pair, isLost: bool) -> Value {
  let tidy = normalise(a);
  return Value(tidy, isLost | ((bitcast<i32>(tidy.high) & 0x7fffffff) > bitcast<i32>(${PAIR_RANGE.most}f)));
}

fn known(a: Pair) -> Value { return checked(a, false); }
fn whole(a: f32) -> Value { return Value(Pair(a, 0), false); }
fn negated(a: Value) -> Value { return Value(scale(-1, a.pair), a.isLost); }
fn excess(a: Value, b: Value) -> f32 { return round1(subtract(a.pair, b.pair)); }
fn truth(holds: bool, a: Value, b: Value) -> Value { return Value(Pair(f32(holds), 0), a.isLost | b.isLost); }

fn choice(condition: Value, a: Value, b: Value) -> Value {
  let holds = condition.pair.high != 0;
  let chosen = Pair(select(b.pair.high, a.pair.high, holds), select(b.pair.low, a.pair.low, holds));
  return Value(chosen, condition.isLost | select(b.isLost, a.isLost, holds));
}

fn sum(a: Value, b: Value) -> Value { return checked(add(a.pair, b.pair), a.isLost | b.isLost); }

fn product(a: Value, b: Value) -> Value {
  let result = multiply(a.pair, b.pair);
  hasUnderflowed |= (result.high == 0) & (a.pair.high != 0) & (b.pair.high != 0);
  return checked(result, a.isLost | b.isLost);
}

fn quotient(a: Value, b: Value) -> Value {
  return checked(divide(a.pair, b.pair), a.isLost | b.isLost | (abs(b.pair.high) < ${1 / PAIR_RANGE.most}));
}

fn squareRoot(a: Value) -> Value { return checked(root(a.pair), a.isLost | (a.pair.high < 0)); }

${series('exponentialSeries', 12, (n) => 1 / factorial(n))}
${series('sineSeries', 10, (n) => (-1) ** n / factorial(2 * n + 1))}

fn exponential(a: Value) -> Value {
  let doublings = round(clamp(a.pair.high, -80, 80) * ${Math.LOG2E});
  let rest = normalise(subtract(a.pair, multiply(Pair(doublings, 0), ${pair(Math.LN2)})));
  let result = scale(bitcast<f32>((i32(doublings) + 127) << 23), exponentialSeries(rest));
  let vanishes = a.pair.high < -80;
  hasUnderflowed |= vanishes;
  return choice(Value(Pair(f32(vanishes), 0), a.isLost), whole(0), checked(result, a.pair.high > 80));
}

// Of the mantissa, f32 guesses it, and log(1 + e) = e mends the guess.
fn logarithm(a: Value) -> Value {
  let doublings = clamp((bitcast<i32>(a.pair.high) >> 23) - 127, -126, 126);
  let mantissa = Value(scale(bitcast<f32>((127 - doublings) << 23), a.pair), false);
  let guess = opaque(log(max(mantissa.pair.high, 1e-9)));
  let e = sum(product(mantissa, exponential(whole(-guess))), whole(-1));
  let ofPower = multiply(Pair(f32(doublings), 0), ${pair(Math.LN2)});
  return checked(add(ofPower, sum(whole(guess), e).pair), a.isLost | (a.pair.high <= 0));
}

fn power(a: Value, b: Value) -> Value {
  let isZero = truth((a.pair.high == 0) & (b.pair.high > 0), a, b);
  return choice(isZero, whole(0), exponential(product(b, logarithm(a))));
}

fn sine(a: Value) -> Value {
  let turns = round(a.pair.high * ${1 / Math.PI});
  let rest = normalise(subtract(a.pair, multiply(Pair(turns, 0), ${pair(Math.PI)})));
  let result = multiply(rest, sineSeries(multiply(rest, rest)));
  return checked(scale(f32(1 - 2 * (i32(turns) & 1)), result), a.isLost | (abs(turns) > 1e4));
}

fn hyperbolicTangent(a: Value) -> Value {
  let side = select(1f, -1f, a.pair.high < 0);
  let decay = exponential(Value(scale(-2 * side, a.pair), a.isLost));
  return product(whole(side), quotient(sum(whole(1), negated(decay)), sum(whole(1), decay)));
}`;
