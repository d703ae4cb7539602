import { test } from 'vitest';
import { deriveField, loadCase } from '../../src/node/index.js';
import { ENGINES } from '../support/engines.js';
import { expectWithin } from '../support/numbers.js';
import { solve } from '../support/solve.js';

const slab = (more) =>
  loadCase({
    equation: 'euler',
    domain: { x: [0, 1], y: [0, 1] },
    cells: [8, 2],
    end_time: 0,
    initial: { rho: 'x < 0.25 ? 100 : 1', u: 0.5, v: -1, p: 3 },
    ...more,
  });

test.each(ENGINES)('the temperature is p/ρ, on the %s in %s', async (backend, precision) => {
  const problem = slab({ monitor: { cold: 'minimum(temperature)', mean: 'integral(temperature)' } });
  const { snapshot, after } = await solve(problem, backend, { precision });
  const field = deriveField(problem, snapshot, 'temperature');
  expectWithin(field[0], 0.03, 1e-5);
  expectWithin(field[7], 3, 1e-5);
  expectWithin(after.monitors.cold, 0.03, 1e-5);
  expectWithin(after.monitors.mean, 0.25 * 0.03 + 0.75 * 3, 1e-5);
});

test.each([
  { parameters: { temperature: 7 }, monitor: { own: 'maximum(temperature)' } },
  { define: { temperature: '7 + 0 * x' }, monitor: { own: 'maximum(temperature)' } },
  { monitor: { temperature: 'maximum(p + 4)', own: 'temperature' } },
])("a case's own temperature stays its own: %j", async (more) => {
  expectWithin((await solve(slab(more))).after.monitors.own, 7, 1e-12);
});
