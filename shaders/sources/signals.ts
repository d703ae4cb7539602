// Works out the parts of a case's own physics that depend on the time alone, from the exact clock and in pairs.

import { clamp } from '../../src/model/grid.js';
import { MOMENTS, type UserProgram } from '../../src/model/sources/user.js';
import { BAND } from '../bindings.js';
import { writeStatements } from '../expressions/writer.js';
import type { Kernel } from '../kernel.js';
import { STEPS, VALUE_ARITHMETIC } from '../monitors/arithmetic.js';
import { PAIR_RANGE } from '../monitors/columns.js';
import { pair, PAIR_ARITHMETIC } from '../precision/double-single.js';
import { CLOCK, CLOCK_STRUCT } from '../time-step.js';
import { float, wgsl } from '../wgsl.js';

/** The hash of src/model/expressions/functions.ts, for whole numbers. */
const RANDOM = wgsl`
fn scramble(word: u32) -> u32 {
  let once = (word ^ (word >> 16)) * 0x85ebca6b;
  let twice = (once ^ (once >> 13)) * 0xc2b2ae35;
  return twice ^ (twice >> 16);
}

// Takes in the two words of a whole number's f64.
fn hashed(given: vec2u, a: Value) -> vec2u {
  let n = i32(a.pair.high) + i32(a.pair.low);
  let exponent = firstLeadingBit(u32(abs(n)));
  let fraction = (u32(abs(n)) << (31 - exponent)) << 1;
  let words = select(vec2u((u32(n < 0) << 31) | ((1023 + exponent) << 20) | (fraction >> 12), fraction << 20), vec2u(), n == 0);
  let first = scramble(given.x ^ words.x);
  let second = scramble(first ^ words.y);
  return vec2u(second, scramble(scramble(given.y + first) + second));
}

fn uniformRandom(a: Value, b: Value, c: Value) -> Value {
  let hash = hashed(hashed(hashed(vec2u(0x9e3779b9, 0x7f4a7c15), a), b), c);
  let word = scramble(hash.x + hash.y);
  let low = f32(word & 0xff) + f32(hash.y >> 11) * ${float(2 ** -21)};
  return checked(Pair(f32(word >> 8) * ${float(2 ** -24)}, low * ${float(2 ** -32)}), a.isLost | b.isLost | c.isLost);
}`;

const MORE_ARITHMETIC = wgsl`
fn roundedDown(a: Value) -> Value {
  let high = floor(a.pair.high);
  return checked(Pair(high, select(0, floor(a.pair.low), high == a.pair.high)), a.isLost);
}

// Less its whole turns, however late the time is.
fn wrapped(a: Value) -> Value {
  return sum(a, product(whole(-round(a.pair.high * ${float(1 / (2 * Math.PI))})), known(${pair(2 * Math.PI)})));
}

fn timeOf(ticks: vec2u) -> Value {
  let high = whole(f32(ticks.y >> 8) * ${float(2 ** 40)});
  let middle = whole(f32(((ticks.y & 0xff) << 16) | (ticks.x >> 16)) * ${float(2 ** 16)});
  return sum(sum(high, middle), whole(f32(ticks.x & 0xffff)));
}`;

/** What is infinite on the host, as in a sigmoid or in exp(−1/t), is nearly the largest pair here. */
const HUGE = PAIR_RANGE.most / 16;

export const SIGNAL_STEPS: typeof STEPS = {
  ...STEPS,
  finite: (a) => `choice(whole(f32(${a}.isLost)), whole(0), ${a})`,
  floor: (a) => `roundedDown(${a})`,
  sin: (a) => STEPS.sin!(`wrapped(${a})`, '', ''),
  cos: (a) => STEPS.cos!(`wrapped(${a})`, '', ''),
  exp: (a) => STEPS.exp!(STEPS.min!(a, `whole(${float(Math.log(HUGE))})`, ''), '', ''),
  '/': (a, b) =>
    `choice(truth((${b}.pair.high == 0) & (${a}.pair.high != 0), ${a}, ${b}), whole(sign(${a}.pair.high) * ${float(HUGE)}), quotient(${a}, ${b}))`,
  random: (a, b, c) => `uniformRandom(${a}, ${b}, ${c})`,
};

/** What those steps call, beside the monitors' arithmetic. */
export const SIGNAL_ARITHMETIC = MORE_ARITHMETIC + RANDOM;

/** For a kernel that knows of no problem, and binds `band` and `clock`. */
export const SIGNAL_PRELUDE = wgsl`
struct Band { firstRow: i32, rows: i32, zero: u32 }

${CLOCK_STRUCT}
${PAIR_ARITHMETIC}
${VALUE_ARITHMETIC}
${SIGNAL_ARITHMETIC}`;

export const pairConstant = (value: number): string =>
  Number.isNaN(value) ? 'Value(Pair(), true)' : `known(${pair(clamp(value, -HUGE, HUGE))})`;

/** They find each signal from the `Value` that is named `time`. */
export function signalStatements({
  nodes,
  signals,
}: Pick<UserProgram, 'nodes' | 'signals'>): ReturnType<typeof writeStatements> {
  return writeStatements(
    nodes,
    signals.map((id) => nodes[id].args[0]),
    {
      digits: 'single',
      leaf: ({ op, value }) => (op === 'constant' ? pairConstant(value) : op === 't' ? 'time' : undefined),
      step: (op, [a, b, c]) => SIGNAL_STEPS[op]!(a, b, c),
    },
  );
}

/** One invocation for each of `MOMENTS`. It comes after the step has started. */
export function signalsKernel(program: UserProgram, tick: number): Kernel {
  const { signals } = program;
  const { statements, values } = signalStatements(program);
  const store = (value: string, n: number): string =>
    `clock.signals[invocation * ${signals.length} + ${n}] = bitcast<f32>(bitcast<u32>(round1(${value}.pair)) | select(band.zero, 0x7fc00000, ${value}.isLost));`;
  const code = wgsl`
${SIGNAL_PRELUDE}

fn run(invocation: i32) {
  let share = vec3f(${Object.values(MOMENTS).map(float).join(', ')})[invocation];
  let ticks = sum(product(whole(1 - share), timeOf(clock.lastTime)), product(whole(share), timeOf(clock.time)));
  let time = product(ticks, known(${pair(tick)}));
  ${statements}
  ${values.map(store).join('\n')}
}`;
  return {
    label: 'signals',
    workgroupSize: Object.keys(MOMENTS).length,
    bindings: { band: BAND, clock: CLOCK },
    code,
  };
}
