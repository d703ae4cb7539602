import { describe, expect, test } from 'vitest';
import { KERNELS } from '../../src/gpu/state/layout.js';
import { hardwareTuning } from '../../src/gpu/tuning/tuning.js';
import { crossCheck, loadCase } from '../../src/index.js';
import { PRECISIONS } from '../../src/model/precision/precision.js';
import { SCHEME_NAMES, SCHEMES } from '../../src/model/schemes.js';
import { BOUNDARY_KINDS } from '../../src/model/boundaries/kinds.js';
import { crossCheckAt } from '../../src/simulation/cross-check/cross-check.js';
import { probeProblem, verificationMatrix } from '../../src/simulation/cross-check/matrix.js';
import { eachOf, slowIf } from '../support/slow.js';
import { device } from '../support/solve.js';
import { withChangedShaders } from '../support/tampering.js';

/** On a narrow grid the deeper ghosts behind a wall lie beyond the opposite side. */
const NARROW_SIDES = { left: 'wall', right: 'outflow', bottom: 'fixed', top: 'wall' };

async function expectToHold(problem, steps, options = {}) {
  for (const report of await crossCheckAt(problem, steps, { device, ...options })) {
    expect(report.maxScaledUlp).toBeLessThanOrEqual(16 * Math.sqrt(report.steps));
    expect(report.timeStepError).toBeLessThanOrEqual(1e-4);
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

// Shaders are slow to compile, and `extended` most of all. So in the quick tests the kernels take turns over the problems,
// and under the dearer schemes the boundary conditions do too.
for (const precision of PRECISIONS) {
  const entries = verificationMatrix({}, { precision });
  const problems = [...new Set(entries.map(({ problem }) => problem))];
  for (const { problem, kernel, isLarge } of entries) {
    if (isLarge) {
      const isQuick =
        precision === 'single' &&
        /^euler\/mixed/.test(problem.name) &&
        kernel === 'fused' &&
        problem.scheme !== 'gf4';
      if (isQuick || kernel === KERNELS[problems.indexOf(problem) % 2])
        test(`${problem.name}, ${problem.scheme}, ${kernel}, ${precision}`, slowIf(!isQuick), () =>
          expectToHold(problem, [20], { kernel, precision, isLarge }),
        );
      continue;
    }
    const n = problems.indexOf(problem);
    const isKernelsTurn = SCHEMES[problem.scheme].family === 'face' || kernel === KERNELS[n % 2];
    const sides = BOUNDARY_KINDS.length;
    const isCheap = precision === 'single' && ['gf', 'fv1'].includes(problem.scheme);
    const isSidesTurn = isCheap || n % sides === Math.floor(n / sides) % sides;
    const isTerm = !BOUNDARY_KINDS.includes(problem.name.split('/')[1]);
    // In 1D the sides differ only by their ghosts, which the other schemes check.
    if (problem.scheme === 'gf-upwind' && !(isKernelsTurn && isSidesTurn)) continue;
    const isQuick =
      isKernelsTurn &&
      (isTerm || isSidesTurn) &&
      (problem.scheme === 'gf' || (precision === 'single' && problem.scheme !== 'gf4'));
    test(`${problem.name}, ${problem.scheme}, ${kernel}, ${precision}`, slowIf(!isQuick), () =>
      expectToHold(problem, [1, 100], { kernel, precision }),
    );
  }
}

eachOf(
  test,
  SCHEME_NAMES,
  (scheme) => !['gf', 'fv2'].includes(scheme),
)('%s holds where different kinds of side meet, with the tuning for hardware', async (scheme) => {
  await expectToHold(
    probeProblem(
      'shallow-water',
      { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' },
      { scheme },
    ),
    [50],
    hardwareTuning(
      loadCase('kelvin-helmholtz', { scheme, cells: scheme === 'gf-upwind' ? [4096, 1] : 4096 }),
      'single',
    ),
  );
  await expectToHold(
    probeProblem('euler', { left: 'wall', right: 'fixed', bottom: 'fixed', top: 'wall' }, { scheme }),
    [50],
    hardwareTuning(
      loadCase('kelvin-helmholtz', { scheme, cells: scheme === 'gf-upwind' ? [4096, 1] : 4096 }),
      'single',
    ),
  );
});

test.each([
  [41, 1],
  [1, 41],
  [1, 1],
  [2, 3],
])('holds on %i×%i', async (nx, ny) => {
  await expectToHold(probeProblem('euler', 'periodic', { scheme: 'gf-shock', cells: [nx, ny] }), [20]);
  await expectToHold(probeProblem('shallow-water', 'wall', { scheme: 'fv2', cells: [nx, ny] }), [20]);
  await expectToHold(probeProblem('acoustics', NARROW_SIDES, { scheme: 'gf4', cells: [nx, ny] }), [20]);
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
  ['the dissipation', 'let tau = DELTA /', 'let tau = 1.001 * DELTA /'],
  ['the pressure', 'velocity, (GAMMA - 1) *', 'velocity, 1.001 * (GAMMA - 1) *'],
  ['the wave-speed reduction', 'maxSpeed, stepSpeed(', 'maxSpeed, 1.001 * stepSpeed('],
])('it fails when a coefficient of %s is off by 0.1%', async (_, right, wrong) => {
  // Near a steady state Φ vanishes, and takes the dissipation with it, so this needs a rough problem.
  const check = () => crossCheck(probeProblem('euler', 'periodic'), { device });
  expect((await withChangedShaders(device, right, wrong, check)).passed).toBe(false);
});

test.each([
  ['a wide strip', 'strip.i + 2, j);', 'strip.i + 1, j);', { stripWidth: 3 }],
  ['the ghost pass', 'state[cellIndex(i, j)] = ghost;', 'state[cellIndex(i, j)] = 1.001 * ghost;', {}],
  ['the exchange between bands', 'next[invocation] = ', 'next[invocation] = 1.001 * ', {}],
])('the matrix finds a fault that is only in %s', async (_, right, wrong, tuning) => {
  const { problem, ...choices } = verificationMatrix({ scheme: 'gf' }, { kernel: 'two-pass' }).find(
    ({ problem, isLarge }) => isLarge && problem.equation === 'euler',
  );
  const check = () => crossCheckAt(problem, [5], { device, ...choices, ...tuning });
  expect((await withChangedShaders(device, right, wrong, check))[0].passed).toBe(false);
});
