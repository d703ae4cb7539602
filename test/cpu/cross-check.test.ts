import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { crossCheck, loadCase } from '../../src/node/index.js';
import { F32_EPSILON } from '../../src/model/precision/reference.js';
import { CPU_PRECISIONS } from '../../src/model/precision/precision.js';
import { SCHEME_NAMES } from '../../src/model/schemes.js';
import { crossCheckAt } from '../../src/simulation/cross-check/cross-check.js';
import { extraProblem, probeProblem, verificationMatrix } from '../../src/simulation/cross-check/matrix.js';
import { eachOf, slowIf } from '../support/slow.js';

/** The real compiler gets each shader with one piece of text changed. */
const tampering = vi.hoisted(() => ({ change: (text) => text }));
vi.mock('../../shaders/wgsl.js', async (load) => {
  const real = await load();
  return { ...real, wgsl: (...parts) => tampering.change(real.wgsl(...parts)) };
});

async function expectToHold(problem, precision, steps) {
  for (const report of await crossCheckAt(problem, steps, { backend: 'cpu', precision })) {
    const budget = precision === 'single' ? 16 * Math.sqrt(report.steps) : 1e-11 / F32_EPSILON;
    expect(report.maxScaledUlp).toBeLessThanOrEqual(budget);
    expect(report).toMatchObject({ passed: true, precision });
  }
}

/** The reference's replay takes most of the time, so each term gets one long check: in double, where the least error shows. */
function stepsFor({ solid, scheme }, precision) {
  return solid ? 15 : precision === 'double' && scheme === 'gf2' ? 60 : 20;
}

for (const { problem, precision } of verificationMatrix({}, { backend: 'cpu' }))
  test(
    `${problem.name}, ${problem.scheme}, ${precision}`,
    slowIf(
      (precision === 'single' && (problem.scheme !== 'gf' || !problem.name.endsWith('wall'))) ||
        (problem.solid && (precision === 'single' || problem.scheme !== 'gf2')) ||
        ['gf4', 'gf-upwind', 'gf-shock'].includes(problem.scheme),
    ),
    () => expectToHold(problem, precision, [1, stepsFor(problem, precision)]),
  );

eachOf(
  describe,
  CPU_PRECISIONS,
  (precision) => precision === 'single',
)('in %s', (precision) => {
  test.each(SCHEME_NAMES)('%s holds where different kinds of side meet', async (scheme) => {
    for (const [equation, boundary] of [
      ['shallow-water', { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'extrapolate' }],
      ['euler', { left: 'wall', right: 'fixed', bottom: 'fixed', top: 'wall' }],
    ])
      await expectToHold(probeProblem(equation, boundary, { scheme, cells: [16, 9] }), precision, [20]);
  });

  test.each([
    [41, 1],
    [1, 41],
    [1, 1],
    [2, 3],
    [70, 3],
  ])('it holds on %i×%i', async (...cells) => {
    await expectToHold(probeProblem('euler', 'periodic', { scheme: 'gf2', cells }), precision, [20]);
    await expectToHold(probeProblem('shallow-water', 'wall', { scheme: 'fv2', cells }), precision, [20]);
    await expectToHold(extraProblem('dyed', { scheme: 'gf4', cells }), precision, [20]);
    await expectToHold(extraProblem('friction', { cells }), precision, [20]);
    await expectToHold(extraProblem('driven', { scheme: 'fv2', cells }), precision, [20]);
  });

  test.each(['thacker-bowl', 'solitary-beach', 'riemann-2d', 'rayleigh-taylor'])('%s holds', (name) =>
    expectToHold(loadCase(name, { cells: [40, name === 'solitary-beach' ? 1 : 30] }), precision, [50]),
  );

  test.each([
    ['the residual', 'var phi = DY / 2 *', 'var phi = 1.001 * DY / 2 *'],
    ['the dissipation', 'let tau = DELTA /', 'let tau = 1.001 * DELTA /'],
    ['the pressure', 'velocity, (GAMMA - 1) *', 'velocity, 1.001 * (GAMMA - 1) *'],
    ['the wave speed of a step', 'north: State) -> f32 { return ', 'north: State) -> f32 { return 1.001 * '],
  ])('it fails when a coefficient of %s is off by 0.1%', async (_, right, wrong) => {
    tampering.change = (text) => text.replaceAll(right, wrong);
    onTestFinished(() => (tampering.change = (text) => text));
    const { passed } = await crossCheck(probeProblem('euler', 'periodic'), { backend: 'cpu', precision });
    expect(passed).toBe(false);
  });
});

test('a long check reports its progress, mostly during the replay', async () => {
  const fractions = [];
  const onProgress = (fraction) => fractions.push(fraction);
  await crossCheck(loadCase('kelvin-helmholtz', { cells: [256, 128] }), {
    backend: 'cpu',
    steps: 30,
    onProgress,
  });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(new Set(fractions.filter((fraction) => fraction > 0.2 && fraction < 1)).size).toBeGreaterThan(1);
});
