// Stratified gas does what linear theory says: it stays calm, oscillates or overturns.

import { describe, expect, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { CROSSING, evenTimes, LAPSES, layered, monitored, squaredFrequency } from '../support/atmospheres.js';
import { expectWithin, largest } from '../support/numbers.js';
import { eachOf, SLOW, slowIf } from '../support/slow.js';
import { solveCase, start } from '../support/solve.js';

const SCHEMES = ['gf', 'gf2', 'gf4'];
const WALLS = { bottom: 'wall', top: 'wall' };
const NOISE = { u: '1e-6 * (2 * random(x, y, 1) - 1)', v: '1e-6 * (2 * random(x, y, 2) - 1)' };

async function highest(problem, name, backend = 'cpu', precision = 'double') {
  return largest(
    await monitored(await start(problem, backend, { precision }), name, evenTimes(problem.endTime, 40)),
  );
}

describe.each(SCHEMES)('under %s', (scheme) => {
  // Sound remains, since the sampled start is not the scheme's own balance. Nothing holds a neutral atmosphere back,
  // so rounding stirs it in single, and so does the truncation error at an angle.
  eachOf(
    test,
    [
      ...Object.keys(LAPSES).map((kind) => [kind, 0, 'cpu', 'double', 2e-4]),
      ...Object.keys(LAPSES).map((kind) => [kind, 0, 'cpu', 'single', kind === 'neutral' ? 5e-4 : 2e-4]),
      ['stable', 0, 'gpu', 'single', 2e-4],
      ['stable', 90, 'cpu', 'double', 2e-4],
      ['stable', 30, 'cpu', 'double', 3e-4],
      ['inverted', 30, 'cpu', 'single', 5e-4],
      ['neutral', 30, 'cpu', 'double', 1e-2],
    ],
    (kind, angle, backend, precision) =>
      kind !== 'stable' || angle === 90 || backend === 'gpu' || precision === 'single',
  )(
    'an atmosphere that is %s at %d° stays calm for 200 crossings on the %s in %s',
    async (kind, angle, backend, precision, mach) => {
      const problem = layered({
        lapse: LAPSES[kind],
        angle,
        scheme,
        initial: NOISE,
        monitor: { mach: 'maximum(mach)' },
      });
      expect(await highest(problem, 'mach', backend, precision)).toBeLessThan(mach);
    },
  );

  const mode = (lapse) =>
    layered({
      lapse,
      scheme,
      domain: { x: [0, 2], y: [0, 1] },
      cells: scheme === 'gf4' ? [24, 16] : [48, 32],
      initial: { u: '-1e-7 * cos(pi * y) * sin(pi * x)', v: '1e-7 * sin(pi * y) * cos(pi * x)' },
      monitor: { size: 'integral(rhov * sin(pi * y) * cos(pi * x))' },
    });

  test('an unstable atmosphere grows at its linear rate', slowIf(scheme !== 'gf2'), async () => {
    const [early, late] = await monitored(await start(mode(0.5)), 'size', [15, 25]);
    expectWithin(Math.log(late / early) / 10, Math.sqrt(-squaredFrequency(0.5, Math.PI)), 0.03);
  });

  test('a gravity wave has its frequency', slowIf(scheme !== 'gf4'), async () => {
    const period = (2 * Math.PI) / Math.sqrt(squaredFrequency(LAPSES.stable, Math.PI));
    // The size goes as cos(ωt), which is zero after 2¼ periods. These times are 1% either side of that.
    const [before, after] = await monitored(
      await start(mode(LAPSES.stable)),
      'size',
      [0.99, 1.01].map((share) => share * 2.25 * period),
    );
    expect([Math.sign(before), Math.sign(after)]).toEqual([1, -1]);
  });

  test('the standard troposphere has no wind of 0.01 m/s in six hours', SLOW, async () => {
    const problem = loadCase({
      equation: 'euler',
      scheme,
      domain: { x: [0, 4000], y: [0, 10_000] },
      cells: [16, 40],
      end_time: 6 * 3600,
      parameters: { accel_y: -9.81 },
      define: { kelvin: '288 - 0.0065 * y', load: '1e5 * (kelvin / 288)^(9.81 / (287 * 0.0065))' },
      initial: {
        rho: 'load / (287 * kelvin)',
        p: 'load',
        u: 0,
        v: '1e-3 * sin(2 * pi * x / 4000) * sin(pi * y / 10000)',
      },
      boundary: WALLS,
      monitor: { wind: 'maximum(speed)' },
    });
    expect(await highest(problem, 'wind')).toBeLessThan(0.01);
  });

  eachOf(
    test,
    [['cpu', 'double'], ...(scheme === 'gf2' ? [['gpu', 'extended']] : [])],
    (backend) => backend === 'gpu',
  )('a seed of 1e-6 in a stable polytrope stays under 3e-6 on the %s in %s', async (backend, precision) => {
    const problem = loadCase({
      equation: 'euler',
      scheme,
      domain: { x: [0, 0.5], y: [0, 1] },
      cells: [8, 32],
      end_time: scheme === 'gf4' ? 200 : 80,
      parameters: { accel_y: -2 },
      initial: { rho: '(1 - y / 2)^3', p: '(1 - y / 2)^4', u: 0, v: '1e-6 * sin(4 * pi * x) * sin(pi * y)' },
      boundary: WALLS,
      monitor: { wind: 'maximum(abs(u))' },
    });
    expect(await highest(problem, 'wind', backend, precision)).toBeLessThan(3e-6);
  });
});

test('the linear theory of these tests has the closed form of an isothermal atmosphere', () => {
  const sum = 1.4 * (2 * Math.PI ** 2 + 1 / 4);
  expectWithin(squaredFrequency(0, Math.PI), (sum - Math.sqrt(sum ** 2 - 1.6 * Math.PI ** 2)) / 2, 1e-5);
});

test.each(SCHEMES)(
  'at 30° short waves grow by less than a hundredth in a crossing under %s',
  SLOW,
  async (scheme) => {
    const solvers = await Promise.all(
      [{}, NOISE].map((initial) => start(layered({ lapse: 0, angle: 30, scheme, initial }))),
    );
    const sizeAt = async (crossings) => {
      for (const solver of solvers) await solver.advanceTo(crossings * CROSSING);
      const [calm, seeded] = await Promise.all(
        solvers.map(async (solver) => (await solver.snapshot()).fields),
      );
      return Math.hypot(...calm.rhou.map((value, cell) => seeded.rhou[cell] - value));
    };
    const early = await sizeAt(50);
    expect(Math.log((await sizeAt(200)) / early) / 150).toBeLessThan(0.01);
    for (const solver of solvers) solver.destroy();
  },
);

test('a wave in shear at a Richardson number of 0.5 decays, with a little viscosity', async () => {
  const problem = loadCase({
    equation: 'euler',
    scheme: 'gf2',
    domain: { x: [0, 'pi'], y: [-3, 3] },
    cells: [8, 36],
    end_time: 600,
    parameters: { accel_y: -5, warmth: '1 / (gamma * 0.3^2)' },
    physics: { viscosity: 3e-4 },
    define: { exner: '1 + accel_y * (gamma - 1) / (gamma * warmth) * (y - 0.1 * log(cosh(y)))' },
    initial: {
      rho: '(1 - 0.1 * tanh(y)) * exner^(1 / (gamma - 1))',
      p: 'warmth * exner^(gamma / (gamma - 1))',
      u: 'tanh(y)',
      v: '1e-6 * sin(2 * x) * exp(-y^2)',
    },
    boundary: WALLS,
    monitor: { wave: 'hypot(integral(v * sin(2 * x)), integral(v * cos(2 * x)))' },
  });
  const [seed, ...later] = await monitored(await start(problem), 'wave', [0, 540, 560, 580, 600]);
  expect(largest(later)).toBeLessThan(seed / 50);
});

test.each([
  ['gf2', 3, /scale height p\/\(rho·\|a\|\) is only 3 cells .* gf2 needs 3.3/],
  ['gf-shock', 16, /is only 16 cells .* gf-shock needs 20/],
  ['gf4', 3, /^$/],
  ['gf', 1, /^$/],
])('under %s on %d rows, the notes on an atmosphere match %s', async (scheme, rows, expected) => {
  const solver = await start(layered({ lapse: 0, scheme, cells: [4, rows], boundary: WALLS }), 'reference', {
    onNote() {},
  });
  expect(solver.notes.filter((note) => note.includes('scale height')).join()).toMatch(expected);
});

test.each([
  ['an atmosphere', { parameters: { accel_y: -1 } }, 'exp(-y)', /stratified between the bottom and top/],
  [
    'one on its side',
    { physics: { accel_x: '1 + x' } },
    'exp(x + x^2 / 2)',
    /stratified between the left and right/,
  ],
  ['one between walls', { parameters: { accel_y: -1 }, boundary: WALLS }, 'exp(-y)', /^$/],
  ['a driven channel', { parameters: { accel_x: 1 }, boundary: WALLS }, '1 + 0.1 * sin(2 * pi * x)', /^$/],
  ['a shock tube', { parameters: { accel_x: 1 } }, '1 + 0.5 * (x < 0.5)', /^$/],
])('with periodic boundaries by default, the notes on %s are right', async (_, tables, p, expected) => {
  const box = { equation: 'euler', domain: { x: [0, 1], y: [0, 1] }, cells: 16, end_time: 1 };
  const problem = loadCase({ ...box, ...tables, initial: { rho: p, p, u: 0, v: 0 } });
  expect((await start(problem, 'reference', { onNote() {} })).notes.join()).toMatch(expected);
});

eachOf(
  test,
  [
    [0.1, 20, Infinity],
    [0.3, 0, 0.5],
    [0.5, 0, 0.5],
  ],
  (richardson) => richardson !== 0.3,
)(
  'in stratified-kh at a Richardson number of %d, the seed ends between %d and %d times its size',
  async (richardson, least, most) => {
    const problem = loadCase('stratified-kh', { cells: [16, 48], parameters: { richardson } });
    const [seed, ...later] = await monitored(await start(problem), 'mode', [0, 55, 60, 65, 70]);
    expect(largest(later) / seed).toBeGreaterThan(least);
    expect(largest(later) / seed).toBeLessThan(most);
  },
);

test('the bubble starts to rise as a light cylinder does, and keeps the total energy', async () => {
  const { before, after } = await solveCase('rising-bubble', { cells: [60, 30], endTime: 100 });
  // With its added mass, the middle gains half of its buoyancy. The floor holds it back a little.
  expectWithin(after.monitors.updraught, (0.5 * 100 * 9.81 * 2) / 300, 0.15);
  expectWithin(after.monitors.total_energy, before.monitors.total_energy, 1e-14);
});
