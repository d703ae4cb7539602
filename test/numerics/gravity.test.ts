// The terms that gravity adds to a gas: the total energy, the order of accuracy, and each term worked by hand.

import { describe, expect, test } from 'vitest';
import { crossCheck, loadCase } from '../../src/index.js';
import { layered } from '../support/atmospheres.js';
import { ENGINES } from '../support/engines.js';
import { expectWithin } from '../support/numbers.js';
import { eachOf } from '../support/slow.js';
import { device, solve, start } from '../support/solve.js';

const monitor = { energy: 'integral(total_energy)' };

/** A dense blob in an isothermal atmosphere. */
const blob = (contrast, more) =>
  layered({
    lapse: 0,
    cells: [24, 20],
    end_time: 1.5,
    initial: { rho: `load * (hypot(x - 0.5, y - 0.7) < 0.15 ? ${contrast} : 1)` },
    monitor,
    ...more,
  });

eachOf(
  describe,
  ENGINES,
  (backend, precision) => backend !== 'cpu' || precision === 'single',
)('on the %s in %s', (backend, precision) => {
  test.each([
    ['gf', 1.5, 0],
    ['gf-shock', 10, 90],
    ['gf2', 100, 0],
    ['gf4', 100, 30],
  ])('%s keeps the total energy as a blob of %d:1 falls at %d°', async (scheme, contrast, angle) => {
    const { before, after } = await solve(blob(contrast, { scheme, angle }), backend, {
      precision,
      onNote() {},
    });
    expect(after.kineticX + after.kineticY).toBeGreaterThan(1e-4 * before.monitors.energy);
    expectWithin(after.monitors.energy, before.monitors.energy, precision === 'double' ? 1e-14 : 3e-7);
  });
});

test('total_energy is ρE − ρ·a·x, whatever names the case has of its own', async () => {
  const box = (more) =>
    solve(
      loadCase({
        equation: 'euler',
        domain: { x: [0, 2], y: [0, 1] },
        cells: 4,
        end_time: 0,
        initial: { rho: 3, u: 2, v: 0, p: 1 },
        monitor: { total_energy: 'integral(total_energy)', twice: '2 * total_energy' },
        ...more,
      }),
      'reference',
      { onNote() {} },
    );
  const { monitors } = (await box({ parameters: { accel_x: 0.5, accel_y: -4, rho: 7 } })).after;
  expectWithin(monitors.twice, 2 * 2 * (8.5 - 3 * (0.5 - 2)), 1e-14);
  expect((await box({ parameters: { total_energy: 5 }, monitor })).after.monitors.energy).toBe(10);
});

describe('gas that is too cold for its cells', () => {
  eachOf(
    test,
    ['gf2', 'gf4', 'gf-shock'],
    (scheme) => scheme !== 'gf2',
  )('falls under %s, and gains less energy than would lift it by two cells', async (scheme) => {
    const solver = await start(blob(1000, { scheme }), 'cpu', { onNote() {} });
    const before = await solver.diagnostics();
    await solver.advanceTo(1.5);
    const gain = (await solver.diagnostics()).monitors.energy - before.monitors.energy;
    expect(Math.abs(gain)).toBeLessThan((before.integrals.rho * 2) / 20);
    expect(solver.retakenSteps).toBeLessThan(10);
    expect(solver.notes.join()).toMatch(
      scheme === 'gf-shock' ? /scale height/ : /after 5 retaken steps, the run adds heat/,
    );
    solver.destroy();
  });

  eachOf(
    test,
    [
      ['gf2', 'cpu'],
      ['gf2', 'gpu'],
      ['gf4', 'gpu'],
    ],
    (_, backend) => backend === 'gpu',
  )('passes the cross-check under %s on the %s, before and after it is heated', async (scheme, backend) => {
    const report = await crossCheck(blob(1000, { scheme, angle: 30 }), { backend, device, steps: 30 });
    expect(report.passed).toBe(true);
  });
});

/** A steady jet in free flight. The pressure is uniform, and the density is constant along each parabola. */
const ballistic = (scheme, angle, cells) =>
  loadCase({
    equation: 'euler',
    scheme,
    domain: { x: [0, 1], y: [0, 1] },
    cells,
    end_time: 0.5,
    parameters: {
      accel_x: `-sin(${angle} * pi / 180)`,
      accel_y: angle === 90 ? 0 : `-cos(${angle} * pi / 180)`,
    },
    define: {
      height: '-(accel_x * x + accel_y * y)',
      rise: '(accel_y * (x - 0.5) - accel_x * (y - 0.5)) / 0.8',
    },
    initial: {
      rho: '1 + 0.2 * sin(3 * (height + rise^2 / 2))',
      u: '-0.8 * accel_y - accel_x * rise',
      v: '0.8 * accel_x - accel_y * rise',
      p: 2,
    },
    boundary: { all: 'fixed' },
    exact: { steady: true },
  });

eachOf(
  test,
  [
    ['gf4', 0, 4],
    ['gf4', 30, 4],
    ['gf4', 90, 4],
    ['gf2', 30, 2],
    ['gf', 30, 2],
  ],
  (scheme, angle) => scheme !== 'gf4' || angle !== 30,
)('%s converges on a steady flow under gravity at %d°, at order %d', async (scheme, angle, order) => {
  const [coarse, fine] = [
    await solve(ballistic(scheme, angle, 32)),
    await solve(ballistic(scheme, angle, 64)),
  ];
  for (const [name, { l2 }] of Object.entries(fine.errors))
    expectWithin(Math.log2(coarse.errors[name].l2 / l2), order, 0.15 / order, name);
});

/** The rate of change of each field over one step of forward Euler, on cells of size 1. */
async function rates(more) {
  const stepping = { integrator: 'euler', end_time: 1, dt: 1e-3 };
  const { fields, initial, time } = await solve(
    loadCase({ equation: 'euler', ...stepping, ...more }),
    'reference',
    { steps: 1, onNote() {} },
  );
  return (name, cell) => (fields[name][cell] - initial[name][cell]) / time;
}

test('the mass that the upwinding shifts has weight', async () => {
  const rate = await rates({
    domain: { x: [0, 1], y: [-1.5, 1.5] },
    cells: [1, 3],
    parameters: { accel_y: -2 },
    initial: { rho: 1.4, u: 0, v: '1e-5 * y', p: 1 },
    boundary: { bottom: 'fixed', top: 'fixed' },
  });
  // τ = 1. The upwinding of the force takes τ·ρa·∂v from the acceleration, and the weight half as much again.
  expectWithin(rate('rhov', 1) / (1.4 * -2) - 1, -1.5e-5, 1e-3);
});

test.each([
  [-0.05, 0],
  [0.05, 0.5],
  [0.15, 1],
])(
  'where the pressure falls by %d, the Lax–Friedrichs term spares %d of the hydrostatic profile',
  async (fall, held) => {
    const rate = await rates({
      scheme: 'gf-shock',
      domain: { x: [0, 1], y: [-1, 1] },
      cells: [1, 2],
      parameters: { accel_y: -0.1 },
      initial: { rho: '1 - 0.2 * y', u: 0, v: 0, p: `1 - (${fall}) * y` },
      boundary: { bottom: 'wall', top: 'wall' },
    });
    const [theta, fastest] = [(0.2 - 0.05) / 0.45, Math.sqrt((1.4 * (1 - fall / 2)) / 0.9)];
    const upwinded = ((1 - theta) * (fall - 0.1)) / Math.sqrt(1.4);
    expectWithin(
      rate('rho', 1),
      (upwinded + theta * fastest * (0.2 - ((1 - theta) * held * 0.1) / 1.4)) / 2,
      1e-9,
    );
  },
);
