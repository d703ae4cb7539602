// The upwind global flux scheme, which runs in 1D only.

import { describe, expect, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { layered } from '../support/atmospheres.js';
import { ENGINES } from '../support/engines.js';
import { exactDensity } from '../support/exact-riemann.js';
import { distance, expectWithin, largest, smallest } from '../support/numbers.js';
import { eachOf } from '../support/slow.js';
import { solve, solveCase } from '../support/solve.js';

const scheme = 'gf-upwind';
const line = (equation, axis, initial, more) =>
  loadCase({
    equation,
    scheme,
    domain: { x: [0, 1], y: [0, 1] },
    cells: axis === 'x' ? [40, 1] : [1, 40],
    end_time: 0.2,
    initial: { u: 0, v: 0, ...initial },
    ...more,
  });

eachOf(
  describe,
  ENGINES,
  (backend) => backend === 'gpu',
)('on the %s in %s', (backend, precision) => {
  const roundOff = precision === 'double' ? 1e-12 : 1e-4;

  test.each([
    ['x', 'u', 0.1],
    ['y', 'v', -3],
  ])(
    'a contact of 100:1 along %s, with %s = %d, moves as under plain upwinding',
    async (axis, velocity, speed) => {
      const slab = { rho: `abs(${axis} - 0.5) < 0.2 ? 100 : 1`, [velocity]: speed, p: 1 };
      const { fields, initial } = await solve(line('euler', axis, slab, { dt: 0.005 }), backend, {
        precision,
      });
      const courant = Math.abs(speed) * 0.005 * 40;
      let rho = initial.rho;
      for (let step = 0; step < 40; step++)
        rho = rho.map((own, i) => own - courant * (own - rho.at((i - Math.sign(speed)) % 40)));
      expect(distance(fields.rho, rho)).toBeLessThan(100 * roundOff);
    },
  );

  test('a column between walls keeps its mass and its total energy', async () => {
    const problem = layered({
      lapse: 0.19,
      scheme,
      cells: [1, 40],
      end_time: 5,
      initial: { v: '0.3 * sin(2 * pi * y)' },
      monitor: { energy: 'integral(total_energy)' },
    });
    const { before, after } = await solve(problem, backend, { precision });
    expectWithin(after.integrals.rho, before.integrals.rho, roundOff / 100);
    expectWithin(after.monitors.energy, before.monitors.energy, roundOff / 100);
  });
});

test('the discharge over the bump is constant to round-off', async () => {
  const { fields } = await solveCase('bump-1d', { scheme });
  expect(largest(fields.hu) - smallest(fields.hu)).toBeLessThan(1e-12);
});

test('at cfl 1 a sound wave moves one cell a step, whatever its size', async () => {
  const pulse = '5 * (abs(x - 0.3) < 0.1)';
  const { fields, initial } = await solve(line('acoustics', 'x', { u: pulse, p: pulse }, { cfl: 1 }));
  expect(
    distance(
      fields.p,
      initial.p.map((_, i) => initial.p.at(i - 8)),
    ),
  ).toBeLessThan(1e-12);
});

test("it solves Sod's problem more sharply than fv1", async () => {
  const exact = exactDensity({ rho: 1, u: 0, p: 1 }, { rho: 0.125, u: 0, p: 0.1 });
  const errorOf = async (scheme) => {
    const { fields, x } = await solveCase('shock-tube', { scheme });
    return fields.rho.reduce((sum, rho, i) => sum + Math.abs(rho - exact((x[i] - 0.5) / 0.2)), 0);
  };
  expect(await errorOf(scheme)).toBeLessThan(0.7 * (await errorOf('fv1')));
});

test('it refuses a grid in 2D', () => {
  expect(() => loadCase('bump-1d', { scheme, cells: [100, 2] })).toThrow(
    /gf-upwind runs only on one row or one column.*100×2/,
  );
});
