// A shader compiler or a device that rounds in its own way can reduce pair arithmetic to plain f32,
// with no error. So a device must show that it has the digits before a run relies on them.

import { toPair } from '../../../shaders/precision/double-single.js';
import { PAIR_OPERATIONS, pairTrialKernel } from '../../../shaders/precision/trial.js';
import { PairTrialError } from '../../model/messages/errors.js';
import { BufferPool } from './buffers.js';
import { describeAdapter } from './device.js';
import { compile, submit } from './pipeline.js';

/** Sound pairs are off by 2⁻⁴⁵ at most, and defeated ones by about 2⁻²⁴. */
const TOLERANCE = 2 ** -40;
const TRIAL_OPERANDS = Array.from({ length: 32 }, (_, n): [number, number] => [
  1.5 + Math.sin(n + 1),
  (n % 2 ? -1 : 1) * (1.5 + Math.cos(7 * n + 1)),
]);

/** For each two operands, the device's result of each of `PAIR_OPERATIONS`. */
export async function computeWithPairs(
  device: GPUDevice,
  operands: readonly [number, number][],
): Promise<number[][]> {
  const { length } = Object.keys(PAIR_OPERATIONS);
  const pairs = Float32Array.from(operands.flat().flatMap(toPair));
  const pool = new BufferPool(device);
  try {
    const buffers = {
      band: pool.uniform('band', Int32Array.of(0, operands.length, 0, 0)),
      operands: pool.create('operands', pairs.byteLength),
      results: pool.create('results', (pairs.byteLength / 2) * length),
    };
    pool.write(buffers.operands, pairs);
    submit(pool, [(await compile(pool, pairTrialKernel()))(buffers, operands.length)]);
    const results = new Float32Array(await pool.read(buffers.results));
    const value = (at: number): number => results[2 * at] + results[2 * at + 1];
    return operands.map((_, row) => Array.from({ length }, (_, n) => value(row * length + n)));
  } finally {
    pool.destroy();
  }
}

export async function tryPairArithmetic(device: GPUDevice): Promise<void> {
  const results = await computeWithPairs(device, TRIAL_OPERANDS);
  const errors = TRIAL_OPERANDS.flatMap(([a, b], row) =>
    Object.values(PAIR_OPERATIONS).map((exact, n) => Math.abs(results[row][n] - exact(a, b))),
  );
  const worst = Math.max(...errors);
  if (worst <= TOLERANCE) return;
  throw new PairTrialError(
    `Extended precision does not work on ${describeAdapter(device.adapterInfo).name}: in a trial its ` +
      `double-single arithmetic was off by ${worst.toExponential(0)}`,
  );
}
