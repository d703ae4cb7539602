import { BAND } from '../bindings.js';
import type { Kernel } from '../kernel.js';
import { wgsl } from '../wgsl.js';
import { PAIR_ARITHMETIC } from './double-single.js';

/** What the kernel works out for each two operands, and the same in f64. */
export const PAIR_OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  'add(a, b)': (a, b) => a + b,
  'subtract(a, b)': (a, b) => a - b,
  'multiply(a, b)': (a, b) => a * b,
  'divide(a, b)': (a, b) => a / b,
  'normalise(subtract(add(a, b), a))': (_, b) => b,
  'lane(multiply4(add4(four(a), four(b)), four(b)), 2)': (a, b) => (a + b) * b,
  // Compilers fold constants more boldly than variables.
  'add(Pair(1.25, 0), a)': (a) => 1.25 + a,
  'multiply(Pair(0.75, 0), normalise(subtract(a, Pair(1.25, 0))))': (a) => 0.75 * (a - 1.25),
};

export function pairTrialKernel(): Kernel {
  const operations = Object.keys(PAIR_OPERATIONS);
  const code = wgsl`
${PAIR_ARITHMETIC}

struct Band { firstRow: i32, rows: i32, zero: u32 }

fn four(a: Pair) -> Pair4 { return lanes(a, a, a, a); }

fn run(invocation: i32) {
  if (invocation >= band.rows) { return; }
  let a = operands[2 * invocation];
  let b = operands[2 * invocation + 1];
  ${operations.map((operation, n) => `results[${operations.length} * invocation + ${n}] = ${operation};`).join('\n')}
}`;
  const bindings = {
    band: BAND,
    operands: { access: 'read', type: 'array<Pair>' },
    results: { access: 'read_write', type: 'array<Pair>' },
  } as const;
  return { label: 'pair trial', workgroupSize: 64, bindings, code };
}
