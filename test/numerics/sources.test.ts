import { describe, expect, test } from 'vitest';
import { crossCheck, loadCase } from '../../src/index.js';
import { atmosphere } from '../support/faint-flows.js';
import { expectWithin, largest, smallest } from '../support/numbers.js';
import { BACKENDS, device, solve } from '../support/solve.js';

const DAYS = 86_400;

const current = (parameters, options) =>
  loadCase(
    {
      equation: 'shallow-water',
      domain: { x: [0, 320_000], y: [0, 320_000] },
      cells: 8,
      end_time: 10 * DAYS,
      parameters: { gravity: 9.81, coriolis: 1e-4, depth: 50, ...parameters },
      initial: { h: 'depth', u: 0.1, v: 0 },
    },
    options,
  );

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([
    ['gf', {}],
    ['gf', { gravity: 0.02, depth: 200 }],
    ['fv1', { gravity: 0.02, depth: 200, coriolis: -1e-4 }],
  ])('an inertial oscillation keeps its speed under %s with %j', async (scheme, parameters) => {
    const { fields } = await solve(current(parameters, { scheme }), backend);
    expectWithin(Math.hypot(fields.hu[0], fields.hv[0]) / fields.h[0], 0.1, 0.002);
  });

  test.each([1e-4, -1e-4])('a hump adjusts in a basin with f = %f, and gains no energy', async (coriolis) => {
    const problem = loadCase({
      equation: 'shallow-water',
      domain: { x: [0, 640_000], y: [0, 640_000] },
      cells: 32,
      end_time: 10 * DAYS,
      parameters: { gravity: 0.02, coriolis },
      initial: { h: '200 + 0.2 * exp(-((x - 320000)^2 + (y - 320000)^2) / 80000^2)', u: 0, v: 0 },
      boundary: { all: 'wall' },
    });
    const { fields, initial } = await solve(problem, backend);
    const energy = ({ h, hu, hv }) =>
      h.reduce((sum, depth, n) => sum + 0.02 * (depth - 200) ** 2 + (hu[n] ** 2 + hv[n] ** 2) / depth, 0);
    expect(Math.max(largest(fields.h) - 200, 200 - smallest(fields.h))).toBeLessThan(0.2);
    expect(energy(fields)).toBeLessThan(energy(initial));
  });
});

test.each([
  ['y', 'x', 'v', { bottom: 'wall', top: 'wall' }],
  ['x', 'y', 'u', { left: 'wall', right: 'wall' }],
])('gravity waves do not grow, with gravity along %s', async (up, across, vertical, boundary) => {
  const problem = loadCase({
    ...atmosphere({ [vertical]: `0.1 * sin(pi * ${up} / 2e4) * cos(2 * pi * ${across} / 2e4)` }),
    domain: { x: [0, 2e4], y: [0, 2e4] },
    end_time: 6 * 3600,
    parameters: { [`accel_${up}`]: -9.81, rt: 82656 },
    define: { pr: `1e5 * exp(-9.81 * ${up} / rt)` },
    boundary,
  });
  const { before, after } = await solve(problem);
  expect(after.kineticX + after.kineticY).toBeLessThan(before.kineticX + before.kineticY);
});

test('rotation limits an automatic step alike on both backends, and no fixed one', async () => {
  const slow = { gravity: 0.02, depth: 200 };
  expect((await solve(current(slow), 'cpu', { steps: 2 })).time).toBeCloseTo(1000, 9);
  expect((await solve(current(slow, { dt: 800 }), 'cpu', { steps: 2 })).time).toBe(1600);
  expect((await crossCheck(current(slow), { device, steps: 5 })).passed).toBe(true);
});
