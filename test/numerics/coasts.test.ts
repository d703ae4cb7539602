// Wetting and drying, friction and time-dependent boundaries, against exact solutions and an independent implementation's errors.

import { expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { distance, expectWithin, largest, peak, smallest, transposed } from '../support/numbers.js';
import { describeLongRuns, describeOnBackends, solve, solveCase, start } from '../support/solve.js';

const water = (more, options) =>
  loadCase({ equation: 'shallow-water', parameters: { gravity: 9.81 }, ...more }, options);
const channel = (more, options) =>
  water(
    { domain: { x: [0, 100], y: [0, 1] }, cells: [100, 1], initial: { h: 2, u: 0, v: 0 }, ...more },
    options,
  );
const total = (values) => values.reduce((sum, value) => sum + value);

describeOnBackends((backend) => {
  // The first is the independent implementation's.
  test.each([
    [200, 0.0472],
    [800, 0.0131],
  ])("Ritter's dam break on %d cells", async (cells, expected) => {
    const { errors } = await solveCase('dry-dam-break', { cells: [cells, 1] }, backend);
    expectWithin(errors.h.l1, expected, 0.005);
  });
});

describeLongRuns((backend) => {
  test("Thacker's bowl", async () => {
    const { errors } = await solveCase('thacker-bowl', { cells: 50 }, backend);
    expectWithin(errors.h.l1 / 16, 5.6e-3, 0.02);
  });

  test('the solitary wave runs up to 0.0885, where the exact solution has 0.0909', async () => {
    const { after } = await solveCase('solitary-beach', { endTime: 57 }, backend);
    expectWithin(after.monitors.runup, 0.0885, 0.005);
  });

  test.each([
    [100, 1e-4],
    [200, 5e-5],
  ])("MacDonald's channel on %d cells", async (cells, most) => {
    const { errors, after } = await solveCase(
      'macdonald-channel',
      { cells: [cells, 1], scheme: 'gf2' },
      backend,
    );
    expect(errors.h.l1 / 1e4).toBeLessThan(most);
    expectWithin(after.monitors.outflow, 2, 1e-4);
  });
});

describeOnBackends((backend) => {
  test('a lake with islands stays at rest, and its land exactly dry', async () => {
    const problem = water({
      domain: { x: [0, 3], y: [0, 2] },
      cells: [30, 24],
      end_time: 3,
      physics: { manning: 0.03 },
      bed: { b: '311.3 + sin(5 * x) * cos(4 * y) + 0.3 * random(x, y, 1)' },
      initial: { eta: 311.7, u: 0, v: 0 },
      boundary: { left: 'wall', right: 'open', bottom: { kind: 'level', value: 311.7 }, top: 'extrapolate' },
    });
    const { fields, initial, bed } = await solve(problem, backend);
    const land = (values) => values.filter((_, cell) => bed[cell] >= 311.7);
    expect(land(fields.h).length).toBeGreaterThan(100);
    expect(peak(land(fields.h_max))).toBe(0);
    expect(Math.max(peak(fields.hu), peak(fields.hv), distance(fields.h, initial.h))).toBeLessThan(1e-11);
  });

  test.each([
    [
      'a flood over rough ground',
      '0.3 * random(x, y, 1) + 0.5 * sin(2 * x) * cos(3 * y)',
      { eta: 'x < 1.5 ? 1.6 : -1' },
    ],
    ['a flood among towers', '1600 + 9 * random(x, y, 2)^8', { eta: '1600 + 2 * (y < 1)' }],
    ['puddles on cliffs', '40 * random(x, y, 3)', { h: 'random(x, y, 4) < 0.3 ? random(x, y, 5)^2 : 0' }],
    ['a film on a hillside', '1700 - 9 * x + random(x, y, 6)', { h: 'y < 3 ? 0.002 : 0' }],
  ])('%s keeps its mass and its time step', async (_, b, given) => {
    const initial = { ...given, u: 0, v: 0 };
    const more = { domain: { x: [0, 4], y: [0, 4] }, cells: 24, end_time: 2, boundary: { all: 'wall' } };
    const { fields, initial: before, steps } = await solve(water({ ...more, bed: { b }, initial }), backend);
    expectWithin(total(fields.h), total(before.h), backend === 'cpu' ? 1e-11 : 1e-5);
    expect(smallest(fields.h)).toBeGreaterThanOrEqual(0);
    expect(
      smallest(fields.h_max.map((most, cell) => most - Math.max(fields.h[cell], before.h[cell]))),
    ).toBeGreaterThanOrEqual(0);
    expect(distance(fields.h, before.h)).toBeGreaterThan(largest(before.h) / 4);
    expect(steps).toBeLessThan(1000);
  });

  test('a flood takes its dye over dry land undiluted', async () => {
    const { fields } = await solveCase('dry-dam-break', { initial: { dye: 'x < 5 && x > 3' } }, backend);
    const flooded = fields.dye.filter((_, cell) => cell > 100 && fields.h[cell] > 0);
    expect(flooded.length).toBeGreaterThan(60);
    expect(smallest(flooded)).toBeGreaterThan(1 - 1e-6);
  });

  test.each(['gf', 'gf2', 'fv2'])('a discharge comes in and leaves freely under %s', async (scheme) => {
    const boundary = { left: { kind: 'discharge', value: 2 }, right: 'open' };
    const { fields } = await solve(channel({ scheme, boundary, end_time: 300 }), backend);
    expect(
      distance(
        fields.hu,
        fields.hu.map(() => 2),
      ),
    ).toBeLessThan(1e-4);
  });

  test.each(['level', 'open'])(
    'a small wave from a %s side arrives on time, and leaves through an open one',
    async (kind) => {
      const pulse = (t) => 1e-4 * Math.exp(-(((t - 10) / 3) ** 2));
      const more = { scheme: 'gf2', end_time: 20, bed: { b: -2 } };
      const boundary = { left: { kind, value: pulse }, right: 'open' };
      const { fields, x } = await solve(channel({ ...more, boundary }), backend);
      // The value stands in the ghost, half a cell outside.
      const expected = x.map((position) => 2 + pulse(20 - (position + 0.5) / Math.sqrt(2 * 9.81)));
      expect(distance(fields.h, expected)).toBeLessThan(2e-6);
      const later = await solve(channel({ ...more, boundary }, { endTime: 50 }), backend);
      expect(peak(later.fields.h.map((h) => h - 2))).toBeLessThan(1e-6);
    },
  );

  test('a level that jumps floods dry land, and gives the same bits in batches of any size', async () => {
    const boundary = { left: 'wall', right: { kind: 'level', value: 't < 40 ? -1 : 0.5 + 0.1 * sin(t)' } };
    const problem = channel({
      boundary,
      end_time: 46,
      physics: { dry_depth: 1e-4 },
      initial: { h: 0, u: 0, v: 0 },
    });
    const whole = await solve(problem, backend);
    const solver = await start(problem, backend);
    while (solver.time < 46) await solver.batch({ time: 46, steps: solver.steps + 7 });
    expect((await solver.snapshot()).fields).toEqual(whole.fields);
    solver.destroy();
    // Over dry land the inflow is critical: ∫√(g h³) dt from t = 40 to 46.
    expectWithin(total(whole.fields.h), 6.615, 0.05);
    expect(largest(whole.fields.h_max)).toBeLessThan(0.75);
  });

  test('a value that stops being valid is an error at that time, and not before', async () => {
    const run = (value, end_time) =>
      solve(channel({ end_time, boundary: { left: { kind: 'level', value }, right: 'wall' } }), backend);
    expect((await run('2 + 0.1 * sqrt(3.3 - t)', 3.3)).time).toBe(3.3);
    await expect(run('2 + 0.1 * sqrt(3.3 - t)', 5)).rejects.toThrow(
      /boundary.left.value: the value is NaN at t = 3.3/,
    );
    await expect(run('t < 1 ? 2 : -1', 5)).rejects.toThrow(
      /at t = 1 the level is down to the bed.*dry_depth/,
    );
  });
});

test('a river over dry banks is the same along y as along x, and on any number of threads', async () => {
  const river = (along, across, sides, cells) =>
    water({
      domain: { [along]: [0, 30], [across]: [-3, 3] },
      cells,
      end_time: 10,
      physics: { manning: 0.03, dye_diffusion: 0.01 },
      bed: { b: `${across}^2 / 4 - 0.01 * ${along}` },
      initial: { eta: 0.6, u: 0, v: 0, dye: `sin(${along})` },
      boundary: {
        all: 'wall',
        [sides[0]]: { kind: 'discharge', value: '0.5 + 0.2 * sin(t)' },
        [sides[1]]: 'open',
      },
    });
  const alongX = await solve(river('x', 'y', ['left', 'right'], [30, 12]));
  const alongY = await solve(river('y', 'x', ['bottom', 'top'], [12, 30]));
  expect(distance(transposed(alongX.fields.hu, 30, 12), alongY.fields.hv)).toBeLessThan(1e-10);
  expect((await solve(alongY.problem, 'cpu', { threads: 3 })).fields).toEqual(alongY.fields);
  expect(peak(alongX.fields.h_max.subarray(0, 30))).toBe(0);
});

test("friction slows a uniform stream as Manning's law says, and never turns it round", async () => {
  const stream = (manning) =>
    channel({ integrator: 'rk2', end_time: 20, physics: { manning }, initial: { h: 2, u: 3, v: 0 } });
  const { fields } = await solve(stream(0.05));
  expectWithin(fields.hu[0] / 2, 1 / (1 / 3 + (20 * 9.81 * 0.05 ** 2) / 2 ** (4 / 3)), 1e-5);
  expect(smallest((await solve(stream(100), 'cpu', { steps: 3 })).fields.hu)).toBeGreaterThan(0);
});
