import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toPair } from '../../shaders/precision/double-single.js';
import { PAIR_OPERATIONS } from '../../shaders/precision/trial.js';
import { computeWithPairs, tryPairArithmetic } from '../../src/gpu/device/pair-trial.js';
import { createSimulation, loadCase } from '../../src/index.js';
import { seeded } from '../support/numbers.js';
import { device } from '../support/solve.js';
import { withChangedShaders } from '../support/tampering.js';

const mantissa = fc
  .noBias(fc.integer({ min: 2 ** 30, max: 2 ** 31 - 1 }))
  .chain((high) => fc.noBias(fc.nat(2 ** 22)).map((low) => (high + low / 2 ** 22) / 2 ** 30));
const asPair = (value) => toPair(value).reduce((high, low) => high + low);
const number = fc
  .tuple(fc.constantFrom(-1, 1), mantissa, fc.integer({ min: -25, max: 25 }))
  .map(([sign, digits, exponent]) => asPair(sign * digits * 2 ** exponent));

/** What each operation's error is relative to, in the order of `PAIR_OPERATIONS`. */
const SIZES = [
  (a, b) => a + b,
  (a, b) => a + b,
  (a, b) => a * b,
  (a, b) => a / b,
  (a, b) => a + b,
  (a, b) => (a + b) * b,
  (a) => 1.25 + a,
  (a) => 1.25 + a,
];

test.each([
  ['of any size', fc.tuple(number, number)],
  [
    'that nearly cancel',
    fc
      .tuple(number, fc.constantFrom(-1, 1), mantissa, fc.integer({ min: -45, max: -1 }))
      .map(([a, sign, digits, exponent]) => [a, asPair(sign * a * (1 + digits * 2 ** exponent))]),
  ],
])('pairs %s keep 44 bits through each operation on the device', (_, operands) =>
  fc.assert(
    fc.asyncProperty(fc.array(operands, { minLength: 200, maxLength: 200 }), async (cases) => {
      const results = await computeWithPairs(device, cases);
      Object.entries(PAIR_OPERATIONS).forEach(([name, exact], n) => {
        const errors = cases.map(
          ([a, b], row) => Math.abs(results[row][n] - exact(a, b)) / SIZES[n](Math.abs(a), Math.abs(b)),
        );
        expect(Math.max(...errors), name).toBeLessThan(2 ** -44);
      });
    }),
    { ...seeded(10), endOnFailure: true },
  ),
);

const withoutBarrier = (work) =>
  withChangedShaders(
    device,
    'fn opaque(x: f32) -> f32 {',
    'fn opaque(x: f32) -> f32 { return x; }\nfn unused(x: f32) -> f32 {',
    work,
  );
const faint = loadCase('kelvin-helmholtz', { cells: [16, 8], parameters: { seed: 1e-8 } });

test('the trial passes, and fails without the barrier', async () => {
  await tryPairArithmetic(device);
  await expect(withoutBarrier(() => tryPairArithmetic(device))).rejects.toThrow(
    /does not work on .* off by \de-[78]/,
  );
});

test('after a failed trial the gpu backend refuses, and auto takes the CPU with a note', () =>
  withoutBarrier(async () => {
    await expect(createSimulation(faint, { device, backend: 'gpu' })).rejects.toMatchObject({
      name: 'GpuError',
      message: expect.stringContaining('Use the cpu backend'),
    });
    const heard = [];
    const sim = await createSimulation(faint, { device, onNote: (note) => heard.push(note) });
    expect(sim).toMatchObject({ backend: 'cpu', precision: 'double', notes: heard });
    expect(heard).toEqual([expect.stringContaining('The CPU runs in its place')]);
  }));
