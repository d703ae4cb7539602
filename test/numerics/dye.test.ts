// The dye's mass, against its exact value.

import { describe, expect, test } from 'vitest';
import { SCHEME_NAMES } from '../../src/model/schemes.js';
import { crossCheck, loadCase } from '../../src/node/index.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { ENGINES } from '../support/engines.js';
import { distance, expectWithin } from '../support/numbers.js';
import { eachOf } from '../support/slow.js';
import { device, solve } from '../support/solve.js';

const CLOUD = 'hypot(x - 0.5, y - 0.5) < 0.15';
const square = (more, options) =>
  loadCase(
    { equation: 'euler', scheme: 'gf2', domain: { x: [0, 1], y: [0, 1] }, end_time: 1, ...more },
    options,
  );

eachOf(
  describe,
  ENGINES,
  (backend) => backend !== 'cpu',
)('on the %s in %s', (backend, precision) => {
  const tolerance = precision === 'double' ? 1e-12 : 1e-5;
  const run = (problem, options) => solve(problem, backend, { precision, ...options });

  test('a cloud that is 100 times as dense keeps its dye', async () => {
    const initial = { rho: `${CLOUD} ? 100 : 1`, u: 1, v: 0, p: 1, dye: CLOUD };
    const { after } = await run(square({ cells: 64, initial, monitor: { mass: 'integral(rho * dye)' } }));
    expectWithin(after.integrals.rhodye, 6.93359375, tolerance);
    expectWithin(after.monitors.mass, 6.93359375, tolerance);
  });

  // With bounds that are wider than the dye, nothing hides a mass flux that is not the scheme's own.
  test.each([
    ['gf', 'rk3', { left: 'outflow', right: 'outflow', bottom: 'wall', top: 'outflow' }],
    ['gf2', 'rk2', { left: 'extrapolate', right: 'outflow' }],
    ['fv2', 'rk2', { left: 'wall', right: 'extrapolate', bottom: 'outflow', top: 'wall' }],
  ])(
    'under %s with %s and the sides %j, a uniform dye stays uniform',
    async (scheme, integrator, boundary) => {
      const base = probeProblem('euler', boundary, {
        scheme,
        integrator,
        cells: [13, 9],
        initial: { dye: 0.3 },
      });
      const { fields, after } = await run(base, { steps: 12 });
      expect(
        distance(
          fields.dye,
          fields.dye.map(() => 0.3),
        ),
      ).toBe(0);
      expectWithin(after.integrals.rhodye, 0.3 * after.integrals.rho, tolerance);
    },
  );

  // Drying has no extended form.
  if (precision === 'extended') return;

  test('water of one dye keeps it as it floods rough, dry land', async () => {
    const problem = square({
      equation: 'shallow-water',
      cells: [30, 14],
      end_time: 0.5,
      boundary: { all: 'wall' },
      physics: { dry_depth: 1e-4 },
      bed: { b: '0.2 * x + 0.05 * random(x, y, 1)' },
      initial: { h: 'x < 0.3 ? 0.4 : 0', u: 0, v: 0, dye: 'x < 0.3 ? 0.3 : y < 0.5' },
    });
    const { fields, before, after } = await run(problem);
    const wet = fields.dye.filter((_, cell) => fields.h[cell] > 1e-3);
    expect(wet.length).toBeGreaterThan(300);
    expect(
      distance(
        wet,
        wet.map(() => 0.3),
      ),
    ).toBeLessThan(precision === 'double' ? 1e-6 : 1e-4);
    expectWithin(after.integrals.hdye, before.integrals.hdye, tolerance);
  });
});

eachOf(
  describe,
  SCHEME_NAMES,
  (scheme) => scheme !== 'gf',
)('%s moves the dye alike', (scheme) => {
  test.each([
    ['cpu', { precision: 'double' }],
    ['gpu', { kernel: 'fused', device }],
  ])('on the %s and the reference', async (backend, options) => {
    const initial = { dye: '0.5 + 0.4 * sin(2 * pi * x) * cos(pi * y) + disc' };
    for (const [boundary, cells] of [
      ['periodic', [2, 19]],
      [{ left: 'wall', right: 'fixed', bottom: 'fixed', top: 'outflow' }, [19, 11]],
    ]) {
      const problem = probeProblem('euler', boundary, { scheme, cells, initial });
      expect((await crossCheck(problem, { backend, steps: 20, ...options })).passed).toBe(true);
    }
  });
});

test("Lecoanet's entropy on 32×64 is that of an independent implementation", async () => {
  for (const [contrast, entropy, share] of [
    [0, 0.290358, 2e-6],
    [1, 0.425554, 1e-4],
  ]) {
    const { after } = await solve(loadCase('kh-lecoanet', { cells: [32, 64], parameters: { contrast } }));
    expectWithin(after.monitors.entropy, entropy, share);
  }
});

test('mass that a perturbation adds has the dye of its cell', async () => {
  const initial = { rho: 1, u: 0, v: 0, p: 1, dye: 'x' };
  const problem = square({ cells: 8, end_time: 0.01, initial, perturbation: { time: 0.01, rho: 'y' } });
  for (const backend of ['reference', 'cpu', 'gpu']) {
    const { fields, initial: before, after } = await solve(problem, backend);
    expect(distance(fields.dye, before.dye)).toBeLessThan(1e-12);
    expectWithin(after.integrals.rhodye, 0.75, 1e-12);
  }
});
