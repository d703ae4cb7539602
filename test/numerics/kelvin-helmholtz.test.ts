import { expect, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { distance, expectWithin } from '../support/numbers.js';
import { BACKENDS, solve, start } from '../support/solve.js';

/** ∫ρv²/2 over mach², on 64×32 at t = 0, 10, … 80, from an independent f64 implementation. */
const ENERGIES = [0.007, 0.0074857, 0.0097906, 0.017478, 0.040746, 0.10439, 0.24202, 0.41028, 0.48726];

test.each(BACKENDS)('the instability grows as it should on the %s', async (backend) => {
  const sim = await start(loadCase('kelvin-helmholtz', { cells: [64, 32] }), backend);
  for (const [n, expected] of ENERGIES.entries()) {
    await sim.advanceTo(10 * n);
    expect(sim.time).toBe(10 * n);
    expectWithin((await sim.diagnostics()).kineticY / 0.01 ** 2, expected, 0.002);
  }
  sim.destroy();
});

test.each([
  ['cpu', 1e-15],
  ['gpu', 1e-8],
])('gf-shock is gf at low Mach number on the %s', async (backend, roundOff) => {
  const run = (scheme) =>
    solve(loadCase('kelvin-helmholtz', { cells: [64, 32], scheme, integrator: 'euler', cfl: 0.7 }), backend, {
      steps: 300,
    });
  const [plain, safe] = [await run('gf'), await run('gf-shock')];
  for (const name of Object.keys(plain.fields))
    expect(distance(plain.fields[name], safe.fields[name])).toBeLessThan(roundOff);
});
