// Expected values are from exact solutions, or from an independent f64 implementation.

import { expect, test } from 'vitest';
import { deriveField, loadCase } from '../../src/index.js';
import { ENGINES } from '../support/engines.js';
import { atmosphere } from '../support/faint-flows.js';
import { expectWithin, largest, peak, smallest } from '../support/numbers.js';
import { eachOf, SLOW, slowIf } from '../support/slow.js';
import { describeOnBackends, solve, solveCase } from '../support/solve.js';

const scheme = 'gf4';
const square = (initial, more) =>
  loadCase({ equation: 'euler', scheme, domain: { x: [0, 1], y: [0, 1] }, end_time: 1, initial, ...more });
const slab = (rho, cells) =>
  square({ rho: `abs(x - 0.5) < 0.1 ? ${rho} : 1`, u: 0.5, v: 0, p: 1 }, { cells: [cells, 1] });

eachOf(
  test,
  [
    ['moving-vortex', 40, 1.382e-2],
    ['moving-vortex', 80, 1.13e-3],
    ['moving-vortex', 160, 9.4885e-5],
    ['isentropic-vortex', 40, 8.2991e-4],
    ['isentropic-vortex', 80, 5.0907e-5],
    ['isentropic-vortex', 160, 3.1484e-6],
  ],
  (_, cells) => cells > 80,
)('the error on %s, on %i²', async (name, cells, expected) => {
  expectWithin((await solveCase(name, { scheme, cells })).errors.rho.l2, expected, 5e-5);
});

// On this grid the sensors act. The independent implementation has 1.26e-1 for the first, and the other digits are our own.
test.each([
  ['moving-vortex', 1.25947e-1],
  ['isentropic-vortex', 9.2081e-3],
])('the error on %s, on 20²', async (name, expected) => {
  expectWithin((await solveCase(name, { scheme, cells: 20 }, 'reference')).errors.rho.l2, expected, 5e-5);
});

describeOnBackends((backend) => {
  test('a moving slab of 100:1 undershoots by 2.6%', async () => {
    const { rho } = (await solve(slab(100, 400), backend)).fields;
    expect(1 - smallest(rho)).toBeCloseTo(0.026, 3);
    expectWithin(largest(rho), 103.2, 5e-4);
  });

  test("Gresho's vortex at Mach 0.1 keeps 99.6% of its energy", async () => {
    const { after } = await solveCase('gresho', { scheme, parameters: { mach: 0.1 } }, backend);
    expect(after.monitors.energy_kept).toBeCloseTo(0.996, 3);
  });

  test.each(['periodic', 'wall'])('a lake over a step stays at rest between %s sides', async (side) => {
    const bed = 'x > 0.4 && y < 0.7 ? 0.9 : 0.1 * y';
    const lake = loadCase('lake-at-rest', { scheme, cells: [24, 17], endTime: 1, bed });
    const boundaries = { left: side, right: side, bottom: side, top: side };
    const { fields } = await solve({ ...lake, boundaries }, backend);
    expect(Math.max(peak(fields.hu), peak(fields.hv))).toBeLessThan(4e-15);
  });

  // A software adapter takes 10 ms for a step, however small the grid. The long runs are the CPU's.
  const [crossings, steps] = backend === 'gpu' ? [100, 2000] : [500, 20_000];
  test(
    `an atmosphere keeps its mass and stays quiet for ${crossings} sound crossings`,
    slowIf(backend === 'gpu'),
    async () => {
      const crossing = 1e4 / Math.sqrt(1.4 * 82656);
      const air = loadCase(atmosphere(), { scheme, endTime: crossings * crossing });
      const { problem, snapshot, before, after } = await solve(air, backend);
      expectWithin(after.integrals.rho, before.integrals.rho, backend === 'cpu' ? 1e-12 : 1e-8);
      expect(peak(deriveField(problem, snapshot, 'speed'))).toBeLessThan(0.1);
    },
  );

  test(
    `noise on a diagonal flow at Mach 1 does not grow in ${steps} steps`,
    slowIf(backend === 'gpu'),
    async () => {
      const noisy = (value, n) => `${value} + 1e-6 * (2 * random(x, y, ${n}) - 1)`;
      const flow = { rho: noisy(1.4, 0), u: noisy('sqrt(0.5)', 1), v: noisy('sqrt(0.5)', 2), p: noisy(1, 3) };
      const problem = square(flow, { cells: 16, end_time: 1e4 });
      const { initial, fields } = await solve(problem, backend, { steps });
      const range = (values) => largest(values) - smallest(values);
      for (const name of Object.keys(fields)) expect(range(fields[name])).toBeLessThan(range(initial[name]));
    },
  );
});

test.each(ENGINES)('a sharp moving contact of 10,000:1 runs on the %s in %s', async (backend, precision) => {
  const { fields, before, after } = await solve({ ...slab(1e4, 100), endTime: 0.2 }, backend, { precision });
  expect(smallest(fields.rho)).toBeGreaterThan(0.9);
  expectWithin(after.integrals.rho, before.integrals.rho, precision === 'single' ? 1e-6 : 1e-8);
});

test('a state whose corrected residual is zero stays as it is', SLOW, async () => {
  const layers = square(
    { rho: '1 + 0.1 * cos(2 * pi * y)', u: '0.1 * sin(2 * pi * y)', v: 0, p: 1 },
    { cells: 24 },
  );
  const { fields, initial } = await solve(layers, 'gpu', { precision: 'extended' });
  for (const name of Object.keys(fields))
    expect(peak(fields[name].map((value, cell) => value - initial[name][cell]))).toBeLessThan(1e-13);
});

test.each([
  [
    'dam-break',
    { parameters: { outside: 0 } },
    /gf4 has no wetting and drying, and the start is dry .*; use gf2/,
  ],
  [
    'dam-break',
    { physics: { dry_depth: 1e-4 } },
    /gf4 has no wetting and drying, which dry_depth .*; use gf2/,
  ],
  ['dam-break', { physics: { manning: 0.03 } }, /gf4 has no friction, which manning .*; use gf2/],
  [
    'macdonald-channel',
    { physics: { manning: 0 } },
    /gf4 has no time-dependent boundaries, and the left boundary .*; use gf2/,
  ],
  ['dam-break', { integrator: 'rk2' }, /its integrator is rk3/],
])('it refuses %s with %j', (name, options, message) => {
  expect(() => loadCase(name, { ...options, scheme })).toThrow(message);
});

test('its default time stepping is rk3 at cfl 1.1, with no note', () => {
  expect(loadCase('rayleigh-taylor', { scheme })).toMatchObject({ integrator: 'rk3', cfl: 1.1, notes: [] });
});

test('a formula that fails deep behind a fixed side is refused, with the cause', async () => {
  const problem = square({ rho: 1, u: 0, v: 0, p: '1.3 - y' }, { cells: 10, boundary: { all: 'fixed' } });
  await expect(solve(problem)).rejects.toThrow(/ghost cell .* gf4 reads 5 layers of ghost cells/);
  await solveCase('potential-flow', { scheme, cells: 20 });
});
