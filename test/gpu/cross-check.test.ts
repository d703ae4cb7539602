import { describe, expect, test } from 'vitest';
import { HARDWARE_TUNING } from '../../src/gpu/tuning.js';
import { crossCheck, loadCase } from '../../src/index.js';
import { SCHEME_NAMES } from '../../src/model/schemes.js';
import { crossCheckAt } from '../../src/simulation/cross-check.js';
import { probeProblem, verificationMatrix } from '../../src/simulation/verification-matrix.js';
import { device } from '../support/solve.js';

async function expectToHold(problem, steps, options = {}) {
  for (const report of await crossCheckAt(problem, steps, { device, ...options })) {
    expect(report.maxScaledUlp).toBeLessThanOrEqual(16 * Math.sqrt(report.steps));
    expect(report.passed).toBe(true);
  }
}

describe.each([1e-2, 1e-5])('Kelvin–Helmholtz at Mach %f', (mach) => {
  test.each([
    [37, 23, 'euler'],
    [37, 23, 'rk2'],
    [96, 48, 'euler'],
  ])('holds the budget on %i×%i with %s', (nx, ny, integrator) =>
    // The contrast would otherwise set the scale, and hide errors in the much smaller flow.
    expectToHold(
      loadCase('kelvin-helmholtz', {
        cells: [nx, ny],
        integrator,
        parameters: { mach, contrast: 0.1 * mach },
      }),
      [1, 100, 1000],
    ),
  );
});

test.each(verificationMatrix().map(({ problem, kernel }) => [problem.name, problem.scheme, kernel, problem]))(
  '%s, %s, %s',
  (_, __, kernel, problem) => expectToHold(problem, [1, 100], { kernel }),
);

test.each(SCHEME_NAMES)(
  '%s holds where different kinds of side meet, with the tuning for hardware',
  async (scheme) => {
    await expectToHold(
      probeProblem(
        'shallow-water',
        { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' },
        { scheme },
      ),
      [50],
      HARDWARE_TUNING,
    );
    await expectToHold(
      probeProblem('euler', { left: 'wall', right: 'fixed', bottom: 'fixed', top: 'wall' }, { scheme }),
      [50],
      HARDWARE_TUNING,
    );
  },
);

test.each([
  [41, 1],
  [1, 41],
  [1, 1],
  [2, 3],
])('holds on %i×%i', async (nx, ny) => {
  await expectToHold(probeProblem('euler', 'periodic', { scheme: 'gf-shock', cells: [nx, ny] }), [20]);
  await expectToHold(probeProblem('shallow-water', 'wall', { scheme: 'fv2', cells: [nx, ny] }), [20]);
});

test('the report describes each field', async () => {
  const { fields, budget, maxScaledUlp } = await crossCheck(
    loadCase('kelvin-helmholtz', { cells: [37, 23] }),
    { device, steps: 4 },
  );
  expect(budget).toBe(32);
  expect(fields.map(({ field }) => field)).toEqual(['rho', 'rhou', 'rhov', 'rhoE']);
  expect(maxScaledUlp).toBeGreaterThan(0);
  for (const { histogram, identicalShare, cell } of fields) {
    expect(histogram.reduce((sum, { count }) => sum + count, 0)).toBe(37 * 23);
    expect(identicalShare).toBe(histogram[0].count / (37 * 23));
    expect(cell[0] < 37 && cell[1] < 23).toBe(true);
  }
});

test.each([
  ['the residual', 'var phi = DY / 2 *', 'var phi = 1.001 * DY / 2 *'],
  ['the dissipation', 'var tau = DELTA /', 'var tau = 1.001 * DELTA /'],
  ['the pressure', 'velocity, (GAMMA - 1) *', 'velocity, 1.001 * (GAMMA - 1) *'],
  ['the wave-speed reduction', 'waveSpeed(updated)', '1.001 * waveSpeed(updated)'],
])('it fails when a coefficient of %s is off by 0.1%', async (_, right, wrong) => {
  // The real device runs the shader, with one number changed on its way there.
  const { createShaderModule } = device;
  let changed = 0;
  device.createShaderModule = (descriptor) => {
    changed += Number(descriptor.code.includes(right));
    return createShaderModule.call(device, { ...descriptor, code: descriptor.code.replace(right, wrong) });
  };
  try {
    // Near a steady state Φ vanishes, and takes the dissipation with it, so this needs a rough problem.
    const report = await crossCheck(probeProblem('euler', 'periodic'), { device });
    expect(changed).toBeGreaterThan(0);
    expect(report.passed).toBe(false);
  } finally {
    delete device.createShaderModule;
  }
});
