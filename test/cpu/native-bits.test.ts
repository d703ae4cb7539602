// Native code against WebAssembly, bit for bit. `npm run test:native` takes the cross-check's whole matrix with each
// compiler and width. With CORNERFLUX_TEST_STRIDE=7 it takes every seventh of those runs.

import { describe, expect, test } from 'vitest';
import { parseCase } from '../../src/node/index.js';
import { extraProblem, probeProblem, verificationMatrix } from '../../src/simulation/cross-check/matrix.js';
import { layered } from '../support/atmospheres.js';
import {
  allowNative,
  bitsInWebAssembly,
  bitsOf,
  COMPILERS,
  runsNative,
  simulate,
} from '../support/native.js';
import { SLOW } from '../support/slow.js';

const STRIDE = Number(process.env.CORNERFLUX_TEST_STRIDE ?? 0);
const WIDTHS = [128, 256, 512];

/** It changes over after three steps. */
async function expectSameBits(problem, compiler, bits, options) {
  allowNative({ CC: compiler, CORNERFLUX_NATIVE: String(bits) });
  const sim = await simulate(problem, options);
  await sim.engine.advance(3, Infinity);
  await sim.engine.changeOver.hurry();
  await sim.engine.advance(17, Infinity);
  expect(sim.vectors).toEqual({ code: 'native', compiler, bits, fromStep: 4 });
  expect(await bitsOf(sim)).toEqual(await bitsInWebAssembly(problem, 20, options));
}

/** With each of the functions that go through the bits, a NaN, and both zeros. */
const flood = (cells) =>
  parseCase(`
    equation = "shallow-water"
    scheme = "gf2"
    domain = { x = [0, 10], y = [0, 5] }
    cells = [${cells}]
    end_time = 100
    [physics]
    dry_depth = 1e-4
    manning = 0.03
    rain = 0.001
    [bed]
    b = "0.1 * x + 0.05 * sin(2 * y)"
    [initial]
    eta = "0.5 + 0.1 * exp(-(x - 2)^2)"
    u = 0
    v = 0
    dye = "y / 5"
    [boundary]
    left = { kind = "level", value = 0.55 }
    right = "outflow"
    bottom = "wall"
    top = "wall"
    [source]
    hv = "0.01 * h * (exp(-h) * log(1 + h) + floor(9 * h) + min(0, -0 * u))"
    [statistic]
    arrival = "first(u > 0.02)"
    fastest = "greatest(abs(u))"
  `);

describe.runIf(runsNative() && !STRIDE)('native code gives the bits of WebAssembly', () => {
  const last = COMPILERS.at(-1);

  test('in rows that end within a vector', () =>
    expectSameBits(probeProblem('euler', 'wall', { cells: [19, 7] }), 'gcc', 256, { precision: 'single' }));

  test('in the parts of rows that water has reached', SLOW, () => {
    const ponds = parseCase(`
      equation = "shallow-water"
      domain = { x = [0, 75], y = [0, 40] }
      cells = [75, 40]
      end_time = 100
      initial = { h = "hypot(x - 72, y - 30) < 3 || hypot(x - 26, y - 8) < 3", u = 0, v = 0 }
      boundary = { all = "fixed" }`);
    return expectSameBits(ponds, 'gcc', 256, { precision: 'single' });
  });

  test.each([
    [
      'gf4 with a dye',
      () => extraProblem('dyed', { scheme: 'gf4', cells: [21, 12] }),
      'gcc',
      256,
      'single',
      1,
    ],
    ['a flood on threads', () => flood([37, 20]), 'gcc', 256, 'single', 2],
    ['a flood in double', () => flood([18, 9]), last, 512, 'double', 1],
    ['a body', () => withSolid(), last, 256, 'double', 1],
    ['a single column', () => probeProblem('euler', 'periodic', { cells: [1, 9] }), last, 128, 'single', 1],
  ])('for %s', SLOW, (_, problem, compiler, bits, precision, threads) =>
    expectSameBits(problem(), compiler, bits, { precision, threads }),
  );

  test('through retaken steps, and in the programs for cold gas that begin after them', SLOW, async () => {
    allowNative();
    const initial = { rho: 'load * (hypot(x - 0.5, y - 0.7) < 0.15 ? 1000 : 1)' };
    const problem = layered({ scheme: 'gf2', lapse: 0, cells: [24, 20], end_time: 1.5, initial });
    const sim = await simulate(problem);
    await sim.engine.changeOver.hurry();
    await sim.advanceSteps(600);
    expect(sim.vectors.code).toBe('native');
    expect(sim.retakenSteps).toBeGreaterThanOrEqual(5);
    expect(await bitsOf(sim)).toEqual(await bitsInWebAssembly(problem, 600));
  });

  test('in a run that fails', async () => {
    allowNative();
    const problem = probeProblem('euler', 'wall', { cells: [21, 7], cfl: 2.5 });
    const faults = [];
    for (const native of [true, false]) {
      const sim = await simulate(problem, { native });
      await sim.engine.changeOver.hurry();
      faults.push(await sim.advanceSteps(500).catch(({ fault }) => fault));
      expect(sim.vectors.code).toBe(native ? 'native' : 'webassembly');
    }
    expect(faults[0].step).toBeGreaterThan(2);
    expect(faults[0]).toEqual(faults[1]);
  });

  const withSolid = () =>
    verificationMatrix({ scheme: 'gf' }, { backend: 'cpu' }).find(({ problem }) => problem.solid).problem;
});

describe.runIf(STRIDE)('over the matrix', () => {
  const runs = (STRIDE ? verificationMatrix({}, { backend: 'cpu' }) : []).flatMap((entry) =>
    ['gcc', 'clang'].flatMap((compiler) => WIDTHS.map((bits) => ({ ...entry, compiler, bits }))),
  );
  for (const { problem, precision, compiler, bits } of runs.filter((_, n) => n % STRIDE === 0))
    test(`${problem.name}, ${problem.scheme}, ${precision}, ${compiler}, ${bits} bits`, SLOW, () =>
      expectSameBits(problem, compiler, bits, { precision }),
    );
});
