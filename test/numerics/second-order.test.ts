// Expected values are from an independent f64 implementation.

import { expect, test } from 'vitest';
import { deriveField, loadCase } from '../../src/index.js';
import { atmosphere } from '../support/faint-flows.js';
import { expectWithin, peak } from '../support/numbers.js';
import { SLOW, slowIf } from '../support/slow.js';
import { describeOnBackends, solve, solveCase } from '../support/solve.js';

const scheme = 'gf2';
const WAVE = { u: 0, v: 0, p: 'cos(pi * x) * cos(2 * pi * y)' };
const STANDING_WAVE = {
  equation: 'acoustics',
  domain: { x: [0, 1], y: [0, 1] },
  cells: 1,
  end_time: '2 / sqrt(5)',
  initial: WAVE,
  exact: WAVE,
  boundary: { all: 'wall' },
};

test.each([
  ['the moving vortex', 'moving-vortex', 'rho', [2.3955e-1, 8.5834e-2]],
  ['the isentropic vortex', 'isentropic-vortex', 'rho', [3.1578e-2, 8.1493e-3]],
  ['a standing sound wave', STANDING_WAVE, 'p', [2.3728e-4, 2.9315e-5]],
])('the errors on %s, on 20² and 40²', async (_, source, field, expected) => {
  for (const [n, cells] of [20, 40].entries()) {
    expectWithin((await solveCase(source, { scheme, cells })).errors[field].l2, expected[n], 5e-5);
  }
});

describeOnBackends((backend) => {
  test('a lake over a step stays at rest', async () => {
    const options = { scheme, cells: [24, 17], endTime: 1, bed: 'x > 0.4 && y < 0.7 ? 0.9 : 0.1' };
    const { fields } = await solveCase('lake-at-rest', options, backend);
    expect(Math.max(peak(fields.hu), peak(fields.hv))).toBeLessThan(1e-12);
  });

  test('Kelvin–Helmholtz on 64×32 ends with its vertical energy', slowIf(backend === 'cpu'), async () => {
    const { after } = await solveCase('kelvin-helmholtz', { scheme, cells: [64, 32] }, backend);
    expectWithin(after.kineticY / 0.01 ** 2, 0.38449, 1e-4);
  });

  test('an atmosphere at rest gets no wind', async () => {
    const { problem, snapshot } = await solve(loadCase(atmosphere(), { scheme, endTime: 3600 }), backend);
    expect(peak(deriveField(problem, snapshot, 'speed'))).toBeLessThan(0.1);
  });
});

test('slip lines roll up', SLOW, async () => {
  const inside = (a, b) => `abs(y) < 0.25 ? ${a} : ${b}`;
  const problem = loadCase({
    equation: 'euler',
    scheme,
    domain: { x: [-0.5, 0.5], y: [-0.5, 0.5] },
    cells: 96,
    end_time: 2,
    initial: { rho: inside(2, 1), u: inside(0.5, -0.5), v: '0.01 * sin(4 * pi * x)', p: 2.5 },
  });
  expectWithin((await solve(problem, 'gpu')).after.kineticY, 0.026, 0.03);
});

test('a long Kelvin–Helmholtz run that ends gf goes on, as its message advises', SLOW, async () => {
  const options = { cells: [32, 16], parameters: { mach: 0.1 }, endTime: 400 };
  await expect(solveCase('kelvin-helmholtz', options)).rejects.toThrow('Try the gf2 scheme');
  const { before, after } = await solveCase('kelvin-helmholtz', { ...options, scheme });
  expect(after.kineticX + after.kineticY).toBeLessThan(before.kineticX + before.kineticY);
});

test("it refuses forward Euler, unless that belongs to the case's own scheme", () => {
  expect(() => loadCase('dam-break', { scheme, integrator: 'euler' })).toThrow('its integrator is rk2');
  expect(() => loadCase({ ...STANDING_WAVE, scheme, integrator: 'euler' })).toThrow('its integrator is rk2');
  expect(loadCase({ ...STANDING_WAVE, integrator: 'euler' }, { scheme })).toMatchObject({
    integrator: 'rk2',
    cfl: 0.9,
  });
});
