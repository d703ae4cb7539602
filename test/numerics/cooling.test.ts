import { expect, test } from 'vitest';
import { deriveField, loadCase } from '../../src/node/index.js';
import { ENGINES } from '../support/engines.js';
import { expectWithin, largest, smallest } from '../support/numbers.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';
import { decayRate, solve } from '../support/solve.js';

/** Gas at rest with a temperature of 1, on cells so large that only the cooling limits the step. */
const still = (cooling, end_time) =>
  loadCase({
    equation: 'euler',
    domain: { x: [0, 1000], y: [0, 1000] },
    cells: 2,
    end_time,
    physics: { cooling },
    initial: { rho: 1, u: 0, v: 0, p: 1 },
  });

const temperatureOf = ({ problem, snapshot }) => deriveField(problem, snapshot, 'temperature')[0];

eachOf(
  test,
  ENGINES,
  isGpu,
)('a power law cools to a twenty-fifth in 32 steps, on the %s in %s', async (backend, precision) => {
  // √T falls by (γ − 1)/2 in a unit of time.
  const result = await solve(still('rho^2 * sqrt(temperature)', 4), backend, { precision, onNote() {} });
  expectWithin(temperatureOf(result), 1 / 25, 0.006);
  expect(result.steps).toBe(32);
});

test('a stiff cooling lands on its equilibrium in 20 steps', async () => {
  const result = await solve(still('1e4 * (temperature - 0.5)', 1));
  expectWithin(temperatureOf(result), 0.5, 1e-9);
  expect(result.steps).toBeLessThanOrEqual(20);
});

test('a negative cooling heats, at the time of the middle of each step', async () => {
  expectWithin(temperatureOf(await solve(still('-5 * t - 1', 2))), 1 + 0.4 * 12, 1e-13);
});

test('a cooling that stops being finite is named', async () => {
  await expect(solve(still('1 + sqrt(temperature - 0.5)', 4))).rejects.toThrow(
    /^physics\.cooling = "1 \+ sqrt.*" is NaN at x = 250, y = 250/,
  );
});

eachOf(
  test,
  ['gf2', 'gf4'],
  (scheme) => scheme === 'gf4',
)('thermal instability grows at its linear rate under %s', async (scheme) => {
  // The loss is ρ²√T, and the heating 1. With p′ = P·ρ′, a mode has σ² = −k²P and σ(P − γ) = −(γ − 1)(3 + P)/2.
  const [gamma, k] = [1.4, 2 * Math.PI];
  let rate = 0;
  for (let n = 0; n < 50; n++) rate = ((gamma - 1) * (3 - (rate / k) ** 2)) / (2 * (gamma + (rate / k) ** 2));
  const problem = loadCase({
    equation: 'euler',
    scheme,
    domain: { x: [0, 1], y: [0, 1] },
    cells: [64, 1],
    end_time: 8,
    physics: { cooling: 'rho^2 * sqrt(temperature) - 1' },
    initial: {
      rho: '1 + 1e-5 * cos(2 * pi * x)',
      u: `-1e-5 * ${rate / k} * sin(2 * pi * x)`,
      v: 0,
      p: `1 - 1e-5 * ${(rate / k) ** 2} * cos(2 * pi * x)`,
    },
    monitor: { size: 'integral(rho * cos(2 * pi * x))' },
  });
  expectWithin(-decayRate(await solve(problem)), rate, 0.02);
});

eachOf(
  test,
  ['gf2', 'gf4'],
  () => true,
)('a mixing layer of 100:1 survives under %s, and its cold gas grows', async (scheme) => {
  const problem = loadCase('cooling-layer', { scheme, cells: [32, 64], endTime: 20 });
  const { snapshot, before, after } = await solve(problem, 'cpu', { precision: 'single', onNote() {} });
  const temperature = deriveField(problem, snapshot, 'log_temperature');
  expect(smallest(temperature)).toBeGreaterThan(-0.2);
  expect(largest(temperature)).toBeLessThan(1.2);
  expect(after.monitors.cold_mass).toBeGreaterThan(before.monitors.cold_mass);
});

test('forced turbulence gains the energy that its force gives it', SLOW, async () => {
  const { before, after } = await solve(
    loadCase('forced-turbulence', { cells: 48, endTime: 0.4, parameters: { drag: 0 } }),
  );
  // Until the waves act on one another, each has u = force·t·sin.
  expectWithin(after.monitors.energy, (4 * (0.5 * 0.4) ** 2 * (2 * Math.PI) ** 2) / 4, 0.02);
  expectWithin(after.integrals.rhoE - before.integrals.rhoE, after.monitors.energy, 0.02);
});
