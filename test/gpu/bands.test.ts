import { describe, expect, test } from 'vitest';
import { planLayout } from '../../src/gpu/state/layout.js';
import { loadCase } from '../../src/index.js';
import { EQUATION_NAMES } from '../../src/model/equations/index.js';
import { isOneDimensional, SCHEME_NAMES } from '../../src/model/schemes.js';
import { extraProblem, probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { expectWithin } from '../support/numbers.js';
import { eachOf } from '../support/slow.js';
import { expectSameResult, isHardware, solve } from '../support/solve.js';

const MIB = 2 ** 20;
const TINY_BINDING = 10 * 1024;
const VARIANTS = [
  ['gf', 'two-pass'],
  ['gf', 'fused'],
  ['gf2', 'two-pass'],
  ['gf2', 'fused'],
  ['gf-shock', 'two-pass'],
  ['gf-shock', 'fused'],
  ['fv1', 'fused'],
  ['fv2', 'fused'],
];

describe.each([
  ['euler', 'periodic'],
  ['shallow-water', 'wall'],
  ['euler', { left: 'fixed', right: 'outflow', bottom: 'fixed', top: 'outflow' }],
])('%s with %j sides', (equation, boundary) => {
  eachOf(
    test,
    VARIANTS,
    (scheme) => boundary !== 'periodic' || ['gf-shock', 'fv1', 'gf2'].includes(scheme),
  )('%s, %s gives the same bits in bands', async (scheme, kernel) => {
    const problem = probeProblem(equation, boundary, { scheme });
    expect(planLayout(problem, kernel, TINY_BINDING).bands.length).toBeGreaterThan(2);
    const whole = await solve(problem, 'gpu', { kernel, steps: 25 });
    const banded = await solve(problem, 'gpu', { kernel, steps: 25, bindingBytes: TINY_BINDING });
    expect(banded.snapshot).toEqual(whole.snapshot);
    expectWithin(banded.after.kineticX, whole.after.kineticX, 1e-6);
  });
});

eachOf(
  test,
  [
    ['euler', 'periodic', 'euler', 'two-pass'],
    ['shallow-water', 'wall', 'rk2', 'fused'],
  ],
  (equation) => equation !== 'euler',
)(
  '%s, %s, %s, %s gives the same bits in extended whatever the bands and strips',
  async (equation, boundary, integrator, kernel) => {
    const problem = probeProblem(equation, boundary, { integrator });
    const options = { kernel, steps: 25, precision: 'extended' };
    const whole = await solve(problem, 'gpu', options);
    const cut = await solve(problem, 'gpu', {
      ...options,
      bindingBytes: 2 * TINY_BINDING,
      stripLength: 2,
      stripWidth: 3,
    });
    expectSameResult(cut.snapshot, whole.snapshot);
    expectWithin(cut.after.kineticX, whole.after.kineticX, isHardware ? 1e-7 : 1e-12);
  },
);

eachOf(
  test,
  [
    ['viscous', 'gf2', 'two-pass'],
    ['friction', 'gf', 'fused'],
    ['driven', 'gf', 'two-pass'],
    ['drying', 'gf2', 'fused'],
  ],
  (_, scheme) => scheme === 'gf2',
)(
  '%s under %s, %s gives the same bits in bands, its dye and greatest depth too',
  async (name, scheme, kernel) => {
    const problem = extraProblem(name, { scheme });
    expect(planLayout(problem, kernel, 1.6 * TINY_BINDING).bands.length).toBeGreaterThan(2);
    const whole = await solve(problem, 'gpu', { kernel, steps: 25 });
    const banded = await solve(problem, 'gpu', { kernel, steps: 25, bindingBytes: 1.6 * TINY_BINDING });
    expectSameResult(banded.snapshot, whole.snapshot);
  },
);

eachOf(
  test,
  [
    ['viscous', 'two-pass', 'single', 8],
    ['dyed', 'fused', 'single', 1],
    ['dyed', 'fused', 'single', 8],
    ['viscous', 'fused', 'extended', 3],
  ],
  (name, kernel) => name === 'viscous' || kernel === 'fused',
)(
  '%s under gf4, %s, %s gives the same bits in bands, with strips %i wide',
  async (name, kernel, precision, stripWidth) => {
    const problem = extraProblem(name, { scheme: 'gf4', cells: [37, 41] });
    const bindingBytes = 48 * 1024;
    expect(planLayout(problem, kernel, bindingBytes, precision).bands.length).toBeGreaterThan(1);
    const options = { kernel, precision, steps: 10 };
    const whole = await solve(problem, 'gpu', options);
    const cut = await solve(problem, 'gpu', { ...options, bindingBytes, stripLength: 5, stripWidth });
    expectSameResult(cut.snapshot, whole.snapshot);
  },
);

test('gf4 gives the same bits in bands across a periodic side', async () => {
  const problem = probeProblem('euler', 'periodic', { scheme: 'gf4', cells: [37, 41] });
  const whole = await solve(problem, 'gpu', { steps: 10 });
  expect((await solve(problem, 'gpu', { steps: 10, bindingBytes: 64 * 1024 })).snapshot).toEqual(
    whole.snapshot,
  );
});

eachOf(
  test,
  ['two-pass', 'fused'],
  (kernel) => kernel === 'two-pass',
)('%s gives the same bits whatever the strips', async (kernel) => {
  const problem = probeProblem('euler', 'wall');
  const run = async (workgroupSize, stripLength, stripWidth) =>
    (await solve(problem, 'gpu', { kernel, steps: 25, workgroupSize, stripLength, stripWidth })).snapshot;
  const plain = await run(64, 1, 1);
  expectSameResult(await run(7, 5, 3), plain);
  expectSameResult(await run(256, 100, 16), plain);
});

test('a fault is found in whichever band it is', async () => {
  const faultWith = (options) =>
    solve(loadCase('sod-circular', { cells: 50 }), 'gpu', options).catch(({ fault }) => fault);
  expect(await faultWith({ bindingBytes: 2 * TINY_BINDING })).toEqual({
    ...(await faultWith({})),
    field: 'p',
  });
});

test('4096² fits the default limits for every equation and scheme', () => {
  for (const equation of EQUATION_NAMES) {
    for (const scheme of SCHEME_NAMES.filter((name) => !isOneDimensional(name))) {
      for (const kernel of ['two-pass', 'fused']) {
        const { pitch, ghosts, bandRows, cornerBytes, scratchBytes, bands } = planLayout(
          probeProblem(equation, 'wall', { scheme, cells: 4096 }),
          kernel,
        );
        expect(
          Math.max(cornerBytes, ...Object.values(scratchBytes), 16 * pitch * (bandRows + 2 * ghosts)),
        ).toBeLessThanOrEqual(128 * MIB);
        expect(bands.reduce((sum, { rows }) => sum + rows, 0)).toBe(4096);
      }
    }
  }
  const extended = planLayout(loadCase('kelvin-helmholtz', { cells: 4096 }), 'fused', undefined, 'extended');
  expect(32 * extended.pitch * (extended.bandRows + 4)).toBeLessThanOrEqual(128 * MIB);
  expect(planLayout(loadCase('kelvin-helmholtz', { cells: 4096 }), 'two-pass').totalBytes).toBeLessThan(
    700 * MIB,
  );
});

test('the sums on the device agree with f64 sums of its state', async () => {
  const problem = loadCase('moving-vortex', { cells: [300, 700] });
  const { fields, after } = await solve(problem, 'gpu', { steps: 2 });
  const integral = (values) => (100 * values.reduce((sum, value) => sum + value, 0)) / values.length;
  for (const name of Object.keys(fields)) expectWithin(after.integrals[name], integral(fields[name]), 1e-6);
  expectWithin(
    after.kineticY,
    integral(fields.rhov.map((momentum, cell) => momentum ** 2 / fields.rho[cell] / 2)),
    1e-6,
  );
});
