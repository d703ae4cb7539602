// Expected values are from exact solutions, or from an independent f64 implementation of docs/method.md.

import { describe, expect, test } from 'vitest';
import { deriveField, listCases, loadCase } from '../../src/index.js';
import { exactDensity } from '../support/exact-riemann.js';
import { distance, expectWithin, largest, peak, smallest, transposed } from '../support/numbers.js';
import { SLOW } from '../support/slow.js';
import { CPU_SINGLE, describeOnBackends, solve, solveCase } from '../support/solve.js';

const MASS_ROUND_OFF = { cpu: 1e-13, gpu: 1e-6 };

test('there are 42, each with a title and a line on what to look for', () => {
  expect(listCases()).toHaveLength(42);
  for (const problem of listCases().map((name) => loadCase(name))) {
    expect(problem.title).not.toBe(problem.name);
    expect(problem.description).toMatch(/\w.*\.$/);
  }
});

async function expectShareKept(name, scheme, field, share, digits) {
  const { fields, initial } = await solveCase(name, { scheme, endTime: 200 });
  expect(peak(fields[field]) / peak(initial[field])).toBeCloseTo(share, digits);
}

test.each([
  ['acoustic-vortex', 'gf', 'v', 0.9997, 4],
  ['isentropic-vortex', 'gf', 'rhou', 1.005, 3],
])('at t = 200, %s under %s keeps its share of max|%s|: %f', expectShareKept);

test.each([
  ['acoustic-vortex', 'fv2', 'v', 0.03, 2],
  ['acoustic-vortex', 'fv1', 'v', 0, 4],
  ['isentropic-vortex', 'fv2', 'rhou', 0.17, 2],
])('at t = 200, %s under %s is down to this share of max|%s|: %f', SLOW, expectShareKept);

describe.each([
  [1e-2, 1.251e-2],
  [1e-4, 1.895e-3],
  [1e-6, 1.83e-3],
])('the low-Mach vortex at Mach %f', (mach, expected) => {
  test.each([
    ['cpu', 1e-3],
    ['gpu', 0.1],
  ])('stays put on the %s', async (backend, share) => {
    const { errors, initial } = await solveCase('low-mach-vortex', { parameters: { mach } }, backend);
    expectWithin(errors.rhou.linf / peak(initial.rhou), expected, share);
  });
});

test('fv2 loses the low-Mach vortex', async () => {
  const { errors, initial } = await solveCase('low-mach-vortex', { scheme: 'fv2' });
  expect(errors.rhou.linf / peak(initial.rhou)).toBeCloseTo(0.87, 2);
});

/** The perturbation's own effect, and what the run would have drifted by without it. */
async function signalAndDrift(name, options, backend, field) {
  const { problem, snapshot } = await solveCase(name, options, backend);
  const calm = await solve({ ...problem, perturbation: { ...problem.perturbation, fields: {} } }, backend);
  const [difference, drift] = [snapshot, calm.snapshot].map((state) =>
    deriveField(problem, state, `delta_${field}`),
  );
  return { signal: distance(difference, drift), drift: peak(drift) };
}

test.each(['cpu', CPU_SINGLE])(
  'the bump on a vortex stands out under gf on the %s',
  SLOW,
  async (backend) => {
    const { signal, drift } = await signalAndDrift('vortex-perturbation', {}, backend, 'rho');
    expect(signal).toBeGreaterThan(0.2 * 5e-3);
    expect(signal).toBeGreaterThan(5 * drift);
  },
);

test('the bump on a vortex is lost in the drift of fv1', async () => {
  const { signal, drift } = await signalAndDrift('vortex-perturbation', { scheme: 'fv1' }, 'cpu', 'rho');
  expect(signal).toBeLessThan(drift);
});

test('the drop stands out in the supercritical flow', SLOW, async () => {
  const { signal, drift } = await signalAndDrift(
    'supercritical-perturbation',
    { cells: [75, 25] },
    'cpu',
    'h',
  );
  expect(signal).toBeGreaterThan(0.05 * 1e-4);
  expect(signal).toBeGreaterThan(5 * drift);
});

test.each([
  ['supercritical-bump', 'cpu', 1.8152, 2.1594],
  ['supercritical-crooked', CPU_SINGLE, 1.8612, 2.0882],
])('%s settles within its depths on the %s', SLOW, async (name, backend, low, high) => {
  const { fields } = await solveCase(name, {}, backend);
  expect(smallest(fields.h)).toBeCloseTo(low, 4);
  expect(largest(fields.h)).toBeCloseTo(high, 4);
});

test('the discharge over a 1D bump is constant to round-off', async () => {
  const { fields } = await solveCase('bump-1d');
  expect(largest(fields.hu) - smallest(fields.hu)).toBeLessThan(1e-12);
});

test.each([
  ['gf', 20, 1.48e-2, 0.005],
  ['gf', 40, 3.96e-3, 0.005],
  ['gf', 80, 8.9e-4, 0.005],
  ['fv2', 80, 2.4e-2, 0.025],
])('the geostrophic vortex under %s on %i²', async (scheme, cells, expected, lastDigit) => {
  expectWithin((await solveCase('geostrophic-vortex', { scheme, cells })).errors.hu.l2, expected, lastDigit);
});

describeOnBackends((backend) => {
  test('the circular Sod problem keeps its bounds', async () => {
    const { fields } = await solveCase('sod-circular', { cells: 100 }, backend);
    expect(smallest(fields.rho)).toBeGreaterThan(0.125 - 1e-6);
    expect(largest(fields.rho)).toBeLessThan(1 + 1e-6);
  });

  test.each(['gf', 'gf-shock'])(
    '%s keeps a lake at rest, also over a step and between walls',
    async (scheme) => {
      const smooth = loadCase('lake-at-rest', { scheme });
      const stepped = loadCase('lake-at-rest', {
        scheme,
        endTime: 1,
        bed: 'x + 0.3 * y > 0.6 ? 0.7 : 0.1 * y',
      });
      const walled = { ...stepped, boundaries: { left: 'wall', right: 'wall', bottom: 'wall', top: 'wall' } };
      for (const problem of [smooth, stepped, walled]) {
        for (const { l2 } of Object.values((await solve(problem, backend)).errors))
          expect(l2).toBeLessThan(1e-12);
      }
    },
  );

  test.each([
    ['gf-shock', 0.0072],
    ['fv1', 0.0115],
  ])('%s solves the shock tube', async (scheme, bound) => {
    const { fields, x } = await solveCase('shock-tube', { scheme }, backend);
    const exact = exactDensity({ rho: 1, u: 0, p: 1 }, { rho: 0.125, u: 0, p: 0.1 });
    expect(
      fields.rho.reduce((sum, rho, i) => sum + Math.abs(rho - exact((x[i] - 0.5) / 0.2)), 0) / 400,
    ).toBeLessThanOrEqual(bound);
  });

  test('the 2D Riemann problem stays symmetric about the diagonal', async () => {
    const { fields } = await solveCase('riemann-2d', { cells: 60 }, backend);
    const roundOff = backend === 'cpu' ? 1e-12 : 1e-4;
    expect(distance(fields.rho, transposed(fields.rho, 60, 60))).toBeLessThan(roundOff);
    expect(distance(fields.rhou, transposed(fields.rhov, 60, 60))).toBeLessThan(roundOff);
  });

  test('the dam break stays wet and keeps its water', async () => {
    const { fields, before, after } = await solveCase('dam-break', { cells: 60 }, backend);
    expect(smallest(fields.h)).toBeGreaterThan(0);
    expectWithin(after.integrals.h, before.integrals.h, MASS_ROUND_OFF[backend]);
  });

  test('the wind strips the cloud, which stays symmetric and keeps its dye until the tail leaves', async () => {
    const { fields, before, after } = await solveCase(
      'cloud-in-wind',
      { cells: [96, 48], endTime: 3 },
      backend,
    );
    const mirrored = fields.rho.map((_, cell) => fields.rho[(47 - Math.floor(cell / 96)) * 96 + (cell % 96)]);
    expect(distance(fields.rho, mirrored)).toBeLessThan(backend === 'cpu' ? 1e-10 : 1e-2);
    // 52 cells of 1/16 lie in the cloud.
    expectWithin(before.monitors.dense_mass, 52 / 16 / Math.PI, 1e-6);
    expectWithin(after.integrals.rhodye, 5200 / 16, MASS_ROUND_OFF[backend]);
    expectWithin(after.monitors.dense_mass, 0.6728, 1e-3);
  });

  test('Rayleigh–Taylor grows and keeps its mass', async () => {
    const { before, after } = await solveCase('rayleigh-taylor', { cells: [16, 48] }, backend);
    expect(after.kineticY).toBeGreaterThan(before.kineticY);
    expectWithin(after.integrals.rho, before.integrals.rho, MASS_ROUND_OFF[backend]);
  });
});

test('under steady rain, the valley lets out the rain less the infiltration', SLOW, async () => {
  const options = { cells: [32, 24], endTime: 4000, parameters: { intensity: 200, duration: 1e4 } };
  const { monitors, waterBudget } = (await solveCase('rain-on-a-valley', options)).after;
  const perMillimetreAnHour = (1600 * 1200) / 3.6e6;
  expectWithin(monitors.outflow, 190 * perMillimetreAnHour, 1e-3);
  expectWithin(waterBudget.rain, 200 * perMillimetreAnHour * 4000, 1e-10);
  expect(Math.abs(waterBudget.remainder)).toBeLessThan(1e-10 * waterBudget.rain);
});
