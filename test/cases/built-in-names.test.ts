// The functions and fields that an expression has without defining them.

import { expect, test } from 'vitest';
import { gas } from '../support/boxes.js';
import { solve } from '../support/solve.js';

test('parameters keep their meaning under names that have since gained one', async () => {
  const parameters = { dye: 2, random: 3, at: 5, integral: 7, viscosity: 11 };
  const initial = { rho: 'dye * random * at * integral * viscosity', u: 0, v: 0, p: 1 };
  const { fields, problem } = await solve(gas({ parameters, initial }));
  expect([Object.keys(fields).length, fields.rho[0], problem.physics.viscosity, problem.notes]).toEqual([
    4,
    2310,
    0,
    [],
  ]);

  const both = gas({
    parameters,
    initial: { ...initial, dye: 'dye * x' },
    monitor: { own: 'integral(dye * at) / integral' },
  });
  expect((await solve(both)).after.monitors.own).toBeCloseTo(20 / 7, 12);
  expect(both.notes).toEqual([expect.stringMatching(/dye here is the case's own name, and not the field/)]);
});

test('random() is uniform, has no pattern along the grid, and never changes', async () => {
  const monitor = {
    mean: 'integral(r)',
    variance: 'integral((r - 0.5)^2)',
    neighbours:
      'integral((r - 0.5) * (random(x + 1 / 128, y, 0) + random(x, y, 1) + random(y + 2, x, 0) - 1.5))',
    range: 'minimum(r) >= 0 && maximum(r) < 1',
    zero: 'random(-0, 0, 0) - random(0, 0, 0)',
    pinned: 'random(0.25, -3, 7)',
  };
  const problem = gas({
    cells: 128,
    domain: { x: [0, 1], y: [0, 1] },
    define: { r: 'random(x, y, 0)' },
    monitor,
  });
  const [mean, variance, neighbours] = [0.5, 1 / 12, 0].map((value) => expect.closeTo(value, 2));
  expect((await solve(problem)).after.monitors).toEqual({
    mean,
    variance,
    neighbours,
    range: 1,
    zero: 0,
    pinned: 0.662689338327602,
  });
});
