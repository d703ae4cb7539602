import { describe, expect, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { INTEGRATOR_NAMES, INTEGRATORS } from '../../src/model/schemes.js';
import { distance, expectWithin, peak } from '../support/numbers.js';
import { BACKENDS, solve } from '../support/solve.js';

const ENGINES = [
  ['reference', {}],
  ['cpu', { precision: 'double' }],
  ['cpu', { precision: 'single' }],
  ['gpu', { kernel: 'two-pass' }],
  ['gpu', { kernel: 'fused' }],
];

/** A uniform current that turns once in 2π. Space has no part in it, so all its error is the integrator's. */
const turning = (options) =>
  loadCase(
    {
      equation: 'shallow-water',
      domain: { x: [0, 1000], y: [0, 1000] },
      cells: 4,
      end_time: 2,
      parameters: { coriolis: 1 },
      initial: { h: 1, u: 1, v: 0 },
    },
    options,
  );

/** A tide that comes into a channel at rest, so that each stage must take the side's value at its own time. */
const tidal = (options) =>
  loadCase(
    {
      equation: 'shallow-water',
      domain: { x: [0, 1], y: [0, 1] },
      cells: [8, 1],
      end_time: 1,
      parameters: { gravity: 1 },
      initial: { h: 1, u: 0, v: 0 },
      boundary: { left: { kind: 'level', value: '1 + 0.1 * sin(4 * t)^2' }, right: 'wall' },
    },
    options,
  );

describe.each(ENGINES)('on the %s with %j', (backend, options) => {
  test.each([
    ['euler', 1],
    ['rk2', 2],
    ['rk3', 3],
  ])('%s has order %i against an exact solution', async (integrator, order) => {
    const errorAt = async (dt) => {
      const { fields } = await solve(turning({ integrator, dt }), backend, options);
      return Math.hypot(fields.hu[0] - Math.cos(2), fields.hv[0] + Math.sin(2));
    };
    expect(Math.log2((await errorAt(0.1)) / (await errorAt(0.05)))).toBeCloseTo(order, order === 1 ? 0 : 1);
  });

  test('rk3 is third order with a boundary value that changes in time', async () => {
    const depths = [];
    for (const dt of [1 / 32, 1 / 64, 1 / 128])
      depths.push((await solve(tidal({ integrator: 'rk3', dt }), backend, options)).fields.h);
    expectWithin(Math.log2(distance(depths[0], depths[1]) / distance(depths[1], depths[2])), 3, 0.07);
  });

  test('later stages of rk3 do not overwrite the value that failed', async () => {
    const problem = loadCase('sod-circular', { cells: 20, integrator: 'rk3', cfl: 4 });
    const [found, expected] = [
      await solve(problem, backend, options).catch(({ fault }) => fault),
      await solve(problem, 'reference').catch(({ fault }) => fault),
    ];
    expect(found).toMatchObject({ step: 1, field: expected.field, value: expect.closeTo(expected.value, 4) });
    expect(found.value).toBeLessThan(0);
  });
});

test.each(BACKENDS)('rk3 keeps the mass over many steps on the %s', async (backend) => {
  const problem = loadCase('dam-break', { cells: 12, scheme: 'gf-shock', integrator: 'rk3' });
  const { before, after } = await solve(problem, backend, { steps: 2000 });
  expectWithin(after.integrals.h, before.integrals.h, backend === 'gpu' ? 1e-6 : 1e-13);
});

test.each(INTEGRATOR_NAMES)(
  '%s is stable up to the cfl in its table, and not 2% beyond',
  async (integrator) => {
    const p = Array.from({ length: 64 }, (_, cell) => Math.sin(cell * cell));
    const peakAt = async (cfl) => {
      const problem = loadCase('acoustic-vortex', { cells: 8, integrator, cfl, initial: { u: 0, v: 0, p } });
      return peak((await solve(problem, 'cpu', { steps: 400 })).fields.p);
    };
    expect(await peakAt(INTEGRATORS[integrator].stableCfl)).toBeLessThan(2);
    expect(await peakAt(1.02 * INTEGRATORS[integrator].stableCfl)).toBeGreaterThan(100);
  },
);

test('gf2 refuses rk3, and a coast with rk3 takes a scheme that is safe at shocks', () => {
  expect(() => loadCase('dam-break', { scheme: 'gf2', integrator: 'rk3' })).toThrow('its integrator is rk2');
  expect(turning({ physics: { dry_depth: 1e-4 }, integrator: 'rk3' }).scheme).toBe('gf-shock');
});
