import { describe, expect, test } from 'vitest';
import { Pacer } from '../../src/model/pacer.js';
import { InputError, loadCase, parseCase, UnphysicalStateError } from '../../src/node/index.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { Solver } from '../../src/simulation/solver.js';
import { checkpointOf } from '../support/checkpoint.js';
import { ENGINES } from '../support/engines.js';
import { distance, expectWithin, peak, smallest } from '../support/numbers.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';
import { describeOnBackends, device, solve, solveCase, start } from '../support/solve.js';

const BOX = { domain: { x: [0, 1], y: [0, 1] }, cells: 4, end_time: 1 };
const GAS = { ...BOX, equation: 'euler', initial: { rho: 2, u: 0.5, v: 0, p: 1 } };
const WATER = {
  ...BOX,
  equation: 'shallow-water',
  parameters: { gravity: 1 },
  initial: { h: 1, u: 0.5, v: 0 },
};

const IN_SINGLE = { precision: 'single', onNote: () => undefined };

async function orderOf(definition, scheme, sizes, field) {
  const errors = [];
  for (const cells of sizes)
    errors.push((await solve(loadCase(definition, { scheme, cells }))).errors[field].l2);
  return Math.log2(errors[0] / errors[1]);
}

describe('a steady flow that its sources balance', () => {
  // Every field is a function of x + y, so each flux has the same derivative along x and y.
  const MANUFACTURED = {
    ...BOX,
    equation: 'euler',
    end_time: 0.5,
    define: {
      s: 'sin(2 * pi * (x + y))',
      ds: '2 * pi * cos(2 * pi * (x + y))',
      R: '1 + 0.2 * s',
      A: '0.3 + 0.1 * s',
      P0: '1 + 0.1 * s',
      // The derivatives of ρu, of ρ(u + v), and of ρE + p. The velocity is (A, 0.2).
      dm: '(0.2 * A + 0.1 * R) * ds',
      dw: 'dm + 0.04 * ds',
      H: '3.5 * P0 + R * (A^2 + 0.04) / 2',
      dH: '(0.35 + 0.1 * (A^2 + 0.04) + 0.1 * R * A) * ds',
    },
    source: {
      rho: 'dw',
      rhou: 'A * dw + 0.1 * R * (A + 0.2) * ds + 0.1 * ds',
      rhov: '0.2 * dw + 0.1 * ds',
      rhoE: 'dH * (A + 0.2) + 0.1 * H * ds',
    },
    initial: { rho: 'R', u: 'A', v: 0.2, p: 'P0' },
    exact: { steady: true },
  };

  test.each([
    ['gf', 2],
    ['gf2', 2],
    ['gf4', 4],
  ])('converges under %s at order %i', async (scheme, order) => {
    expect(Math.abs((await orderOf(MANUFACTURED, scheme, [32, 64], 'rhou')) - order)).toBeLessThan(0.15);
  });

  // The pressure is uniform, so gravity alone holds the gas in its orbits.
  const DISC = {
    equation: 'euler',
    domain: { x: [-1, 1], y: [-1, 1] },
    end_time: 2,
    physics: { accel_x: '-x', accel_y: '-y' },
    initial: { rho: '1 + exp(-4 * (x^2 + y^2))', u: '-y', v: 'x', p: 0.1 },
    boundary: { all: 'fixed' },
    exact: { steady: true },
  };

  eachOf(
    test,
    ['gf', 'gf2', 'gf4'],
    (scheme) => scheme !== 'gf2',
  )('gas in rigid rotation in a harmonic potential stays steady to second order under %s', async (scheme) =>
    expect(await orderOf(DISC, scheme, [32, 64], 'rhou')).toBeGreaterThan(1.8),
  );
});

test('between walls, a harmonic potential keeps the total energy', async () => {
  const { before, after, fields, initial } = await solve(
    loadCase({
      ...GAS,
      scheme: 'gf2',
      cells: 16,
      physics: { accel_x: '-2 * (x - 0.3)', accel_y: '-y' },
      initial: { rho: '1 + 0.5 * x', u: 0, v: 0, p: 1 },
      boundary: { all: 'wall' },
      monitor: { energy: 'integral(rhoE + rho * ((x - 0.3)^2 + y^2 / 2))' },
    }),
  );
  expect(distance(fields.rhoE, initial.rhoE)).toBeGreaterThan(0.1);
  expectWithin(after.monitors.energy, before.monitors.energy, 1e-13);
});

test('a constant under [physics] is added to the parameter of its name', async () => {
  const falling = { ...GAS, boundary: { all: 'wall' }, monitor: { energy: 'integral(total_energy)' } };
  const whole = await solve(loadCase({ ...falling, parameters: { accel_y: -0.75 } }));
  const split = await solve(
    loadCase({ ...falling, parameters: { accel_y: -0.5 }, physics: { accel_y: -0.25 } }),
  );
  expect(split.fields).toEqual(whole.fields);
  expect(split.after.monitors).toEqual(whole.after.monitors);
});

eachOf(
  test,
  ['fv1', 'fv2', 'gf', 'gf-shock', 'gf2', 'gf4', 'gf-upwind'],
  (scheme) => !/2/.test(scheme),
)(
  'under %s an acceleration does work, rotation turns the flow, and a source adds only what it says',
  async (scheme) => {
    const run = async (more) =>
      (await solve(loadCase({ ...GAS, scheme, cells: [32, 1], dt: 1e-3, ...more }))).fields;
    const pushed = await run({ physics: { accel_x: '2 * t' } });
    expectWithin(pushed.rhou[0], 2 * 1.5, 1e-9);
    // In free fall the upwinding of a first-order scheme moves mass, and so heats by τρa²/2.
    expectWithin(pushed.rhoE[0], 2.5 + 1.5 ** 2, /^gf(-|$)/.test(scheme) ? 5e-3 : 1e-5);
    const turned = await run({ physics: { coriolis: 'pi * t' } });
    expectWithin(turned.rhov[0], -1, 1e-5);
    expectWithin(turned.rhoE[0], 2.75, 1e-12);
    const dragged = await run({ source: { rhou: '-rhou' } });
    expectWithin(dragged.rhou[0], Math.exp(-1), 1e-6);
    expectWithin(dragged.rhoE[0], 2.75, 1e-12);
  },
);

test('an equatorial Kelvin wave goes round once', async () => {
  const { errors } = await solveCase('equatorial-wave');
  expect(errors.h.linf / 1e-4).toBeLessThan(0.002);
  expect(errors.hv.linf / 1e-4).toBeLessThan(0.002);
});

describeOnBackends((backend) => {
  eachOf(
    test,
    [1, 30, 1e4],
    (k) => isGpu(backend) && k !== 30,
  )('a drag of %d is right at the default cfl', async (k) => {
    const problem = loadCase({ ...GAS, scheme: 'gf2', end_time: 4 / k, source: { rhou: `-${k} * rhou` } });
    expectWithin((await solve(problem, backend, IN_SINGLE)).fields.rhou[0], Math.exp(-4), 0.01);
  });

  test('a forcing in x and t is right far from the origin', async () => {
    const far = (origin) =>
      loadCase({
        equation: 'acoustics',
        domain: { x: [origin, origin + 1], y: [0, 1] },
        cells: [32, 1],
        end_time: 1,
        source: {
          p: `sin(2 * pi * x - 5 * t) + exp(-100 * (x - (${origin} + t))^2) + (x < ${origin} + 0.77 * t)`,
        },
        initial: { u: 0, v: 0, p: 0 },
      });
    const exact = (await solve(far(0))).fields.p;
    expect(distance((await solve(far(4e6), backend, IN_SINGLE)).fields.p, exact)).toBeLessThan(
      3e-6 * peak(exact),
    );
  });

  test('a source that stops being finite stops the run, and is named with its place', async () => {
    const problem = loadCase({ ...GAS, scheme: 'gf2', source: { rhou: 'max(0, log(0.5 + (x < 0.8) - t))' } });
    const error = await solve(problem, backend, IN_SINGLE).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnphysicalStateError);
    expect(error.message).toMatch(
      /^source\.rhou = "max\(0, log.*" is NaN at x = 0\.875, y = 0\.125, in cell \(3, 0\), at step \d+, t = 0\.50/,
    );
  });
});

describe('a time step that dwindles', () => {
  const STILL = { ...GAS, scheme: 'gf2', cells: [8, 1], end_time: 5, initial: { rho: 1, u: 0, v: 0, p: 1 } };
  const LOSS = '1 + 0.5 * cos(2 * pi * (x - 1 / 16))';

  eachOf(
    test,
    ENGINES,
    isGpu,
  )('stops a gas that cools to zero, on the %s in %s', async (backend, precision) => {
    const problem = loadCase({ ...STILL, physics: { cooling: LOSS } });
    const error = await solve(problem, backend, { precision, onNote() {} }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnphysicalStateError);
    expect(error.message).toMatch(/^the run has stalled at step \d+, .* give its cooling a floor\.$/);
    expect(error.fault.field).toBe('p');
    expect(error.fault.value).toBeLessThan(1e-5);
    // The box holds a heat of 2.5, and loses 1 in each unit of time.
    expect(error.fault.time).toBeGreaterThan(2.5 / 1.5);
    expect(error.fault.time).toBeLessThan(2.5);
  });

  test('stops a source that blows up, at the time and the place where it does', async () => {
    const blowUp = {
      ...STILL,
      equation: 'acoustics',
      source: { v: '(x > 0.5) * v^2' },
      initial: { u: 0, v: 1, p: 0 },
    };
    const error = await solve(loadCase(blowUp), 'cpu', { onNote() {} }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UnphysicalStateError);
    expectWithin(error.fault.time, 1, 0.1);
    expect(error.fault.position[0]).toBeGreaterThan(0.5);
  });

  test.each([
    [
      'a floor',
      { physics: { cooling: `(${LOSS}) * min(1, max(0, temperature / 0.01 - 1))` }, end_time: 2500 },
      /^$/,
    ],
    ['a drag that is always stiff', { source: { rhou: '-1e7 * rhou' }, end_time: 1e-4 }, /^$/],
    [
      'a drag that turns stiff',
      { source: { rhou: '-1e7 * (t > 1) * rhou' }, end_time: 1.001 },
      /^by t = 1\S* the time step has fallen from \S+ to 1e-8,[^|]*$/,
    ],
  ])('a run with %s ends', async (_, tables, notes) => {
    const solver = await start(loadCase({ ...STILL, ...tables }), 'cpu', { onNote() {} });
    await solver.advanceTo(tables.end_time);
    solver.destroy();
    expect(solver.steps).toBeGreaterThan(2000);
    expect(solver.notes.join('|')).toMatch(notes);
  });
});

// Along x nothing moves v, so it obeys an ordinary differential equation. The GPU's clock is set ahead for most of the steps.
eachOf(
  test,
  [
    ['cpu', 1e6],
    ['gpu', 2000],
  ],
  () => true,
)('on the %s a forcing is right at step 10⁶ in single', async (backend, steps) => {
  const [dt, late] = [0.01, 1e6 - steps];
  const problem = loadCase({
    equation: 'acoustics',
    domain: { x: [4e6, 4e6 + 1], y: [0, 1] },
    cells: [8, 1],
    dt,
    end_time: 1e6 * dt,
    source: { v: 'cos(2 * pi * x - 7 * t) - v' },
    initial: { u: 0, v: 0, p: 0 },
  });
  const solver = await start(problem, backend, IN_SINGLE);
  const restart = {
    clock: { time: late * dt, steps: late },
    state: await solver.engine.readExact(new Pacer()),
  };
  const resumed = await Solver.create(problem, { backend, device, ...IN_SINGLE }, restart);
  await resumed.advanceTo(problem.endTime);
  const { fields, x, time } = await resumed.snapshot();
  for (const each of [solver, resumed]) each.destroy();
  // What the means over a corner's cells and a cell's corners leave of a wave of eight cells.
  const mean = Math.cos(Math.PI / 8) ** 2;
  const expected = x.map((at) => {
    const phase = 2 * Math.PI * (at - 4e6) - 7 * time;
    return (mean * (mean * Math.cos(phase) - 7 * Math.sin(phase))) / (mean ** 2 + 49);
  });
  expect(distance(fields.v, expected)).toBeLessThan(1e-3 * peak(expected));
});

test.each([
  ['a step', 'u > 0.25 ? -rho * u : 0', 0.25, 0.025],
  ['a root', '-100 * rho * sqrt(max(u - 0.25, 0))', 0.25, 0.005],
  ['dry friction', 'speed > 0 ? -rho * u / speed : 0', 0, 0.001],
])('a source with %s for its threshold does not stall the run', async (_, rhou, speed, overshoot) => {
  const { steps, fields } = await solve(loadCase({ ...GAS, scheme: 'gf2', source: { rhou } }));

  expect(steps).toBeLessThan(1000);
  expect(Math.abs(fields.rhou[0] / 2 - speed)).toBeLessThan(overshoot);
});

eachOf(
  test,
  ENGINES.slice(0, 4),
  isGpu,
)(
  'a source that turns stiff at a threshold holds the state there, on the %s in %s',
  async (backend, precision) => {
    const pressureAt = async (end_time) => {
      const thermostat = { ...GAS, scheme: 'gf2', end_time, source: { rhoE: '1 - 1e3 * max(0, p - 1.1)' } };
      const { fields } = await solve(loadCase(thermostat), backend, { precision });
      return 0.4 * (fields.rhoE[0] - 0.25);
    };
    // It arrives at t = 0.25, in steps that each heat by 0.05, and must not be thrown back by more than that.
    expect(Math.abs((await pressureAt(0.45)) - 1.101)).toBeLessThan(0.05);
    expectWithin(await pressureAt(1.2), 1.101, 1e-5);
  },
);

const SILENCE = { ...BOX, equation: 'acoustics', initial: { u: 0, v: 0, p: 0 } };

test.each(['-(p - 1) - (p - 1)^n', '-(p - 1) - (n > 0 ? p - 1 : 0)'])(
  'two terms that a parameter makes alike both count, in %s',
  async (p) => {
    const { fields } = await solve(loadCase({ ...SILENCE, parameters: { n: 1 }, source: { p } }));
    expectWithin(fields.p[0], 1 - Math.exp(-2), 1e-3);
  },
);

test.each([
  'abs(x - 0.375) < 0.1 ? 0.3 : 1e30',
  '0.3 + 1e9 * (abs(x - 0.375) > 0.1)',
  '0.3 + 1e9 * (1 - (u < 1))',
])('a threshold of %s keeps its digits where it is small', async (threshold) => {
  const problem = loadCase({
    ...SILENCE,
    cells: [4, 1],
    source: { p: 1 },
    statistic: { crossed: `first(p > (${threshold}))` },
  });
  const { fields } = await solve(problem, 'cpu', IN_SINGLE);
  expectWithin(fields.crossed[1], 0.3, 1e-5);
});

test('the step follows a forcing that is faster than the waves', async () => {
  const { fields } = await solve(loadCase({ ...WATER, source: { hv: '10 * cos(100 * t)' } }));
  expectWithin(fields.hv[0], Math.sin(100) / 10, 0.01);
});

test.each([
  ['a narrow pulse', 'exp(-(t - 1)^2 / 1e-4) / sqrt(1e-4 * pi)'],
  [
    'a pulse that shares its exp with the place',
    'exp(-(t - 1)^2 / 1e-4 - 99 - x / 1e9) * exp(99) / sqrt(1e-4 * pi)',
  ],
  ['a quick decay', '1000 * exp(-1000 * t)'],
  ['a box that is shorter than a step', 't > 1 && t < 1.1 ? 10 : 0'],
  ['a box that starts with the run', 't <= 0.1 && t > 0 ? 10 : 0'],
  ['a box that abs bounds', 'abs(t - 1) < 0.1 ? 5 : 0'],
  ['a box that a square bounds', '(t - 1)^2 < 0.01 ? 5 : 0'],
  ['a box that a sine bounds', 'sin(2 * t) > 0.5 ? 3 / pi : 0'],
  ['a box that a pulse bounds', 'max(0, 0.1 - abs(t - 1)) > 0 ? 5 : 0'],
  ['a triangle', 'max(0, 20 - 400 * abs(t - 1))'],
  ['a parabola', '15 * max(0, 1 - 400 * (t - 1)^2)'],
  ['a train of boxes', 'mod(t, 0.5) > 0.4 ? 2.5 : 0'],
  ['a bump with singular ends', 'abs(t - 1) < 0.2 ? exp(-1 / (1 - 25 * (t - 1)^2)) / 0.0887988 : 0'],
  ['a ramp that is undefined at first', 't > 1 ? exp(sqrt(t - 1)) / 2 : 0'],
])('the steps follow %s', async (_, v) => {
  const { fields, steps } = await solve(loadCase({ ...SILENCE, end_time: 2, source: { v } }));
  expectWithin(fields.v[0], 1, 0.015);
  expect(steps).toBeLessThan(500);
});

test('a sponge keeps the digits of a flow at Mach 0.001 in single', async () => {
  const problem = loadCase({
    ...GAS,
    end_time: 2e-3,
    cells: [16, 1],
    parameters: { p0: 1e6 / 1.4 },
    source: { rhoE: '-1000 * x * (p - p0)' },
    initial: { rho: 1, u: 0, v: 0, p: 'p0 + cos(2 * pi * x)' },
  });
  const [single, double] = [await solve(problem, 'cpu', IN_SINGLE), await solve(problem)];
  expect(distance(single.fields.rhoE, double.fields.rhoE)).toBeLessThan(1e-5);
});

describe('added water', () => {
  const SHORE = {
    ...WATER,
    cells: [70, 6],
    end_time: 0.5,
    bed: { b: '2 * x + 0.1 * y' },
    initial: { eta: 1, u: 0, v: 0, dye: 0.7 },
  };

  eachOf(
    test,
    ENGINES.slice(0, 4),
    isGpu,
  )('acts in full at a shoreline, on the %s in %s', async (backend, precision) => {
    const problem = loadCase(
      { ...SHORE, source: { h: '0.2 * x' }, boundary: { all: 'wall' }, monitor: { low: 'minimum(dye)' } },
      { endTime: 0.2 },
    );
    const { before, after } = await solve(problem, backend, { precision });
    const tolerance = precision === 'double' ? 1e-12 : 1e-5;
    expectWithin(after.integrals.h - before.integrals.h, 0.02, tolerance);
    expectWithin(after.waterBudget.added, 0.02, tolerance);
    expectWithin(after.integrals.hdye, 0.7 * after.integrals.h, tolerance);
  });

  eachOf(
    test,
    [
      ['gf2', 'cpu', 'double'],
      ['fv2', 'cpu', 'double'],
      ['gf4', 'cpu', 'double'],
      ['gf', 'gpu', 'extended'],
    ],
    (scheme) => scheme !== 'gf2',
  )(
    'has the dye of its cell, and is in the budget with any side, under %s on the %s in %s',
    async (scheme, backend, precision) => {
      const problem = loadCase({
        ...WATER,
        scheme,
        cells: [70, 8],
        end_time: 0.1,
        source: { h: 'sin(9 * x + y - t) * h + 0.3' },
        // The range of the dye is wide, so that it hides nothing.
        initial: { h: 1, u: 0.3, v: 0, dye: 'y > 0.9 && x < 0.02 ? 5 : y > 0.9 && x < 0.04 ? -5 : 0.7' },
        boundary: { left: 'fixed', right: 'outflow', bottom: 'extrapolate', top: 'wall' },
      });
      const { fields, after } = await solve(problem, backend, { precision });
      const tolerance = precision === 'double' ? 1e-13 : 1e-7;
      expect(after.waterBudget.added).toBeGreaterThan(0.03);
      expect(Math.abs(after.waterBudget.remainder)).toBeLessThan(tolerance);
      expect(peak(fields.dye.filter((_, n) => n % 70 > 35).map((dye) => dye - 0.7))).toBeLessThan(
        10 * tolerance,
      );
    },
  );

  test.each(['-0.1', 'h > 0 ? -0.1 : 0', '-0.3 * sqrt(h)'])(
    'a sink of %s drains a pond, and takes only what is there',
    async (sink) => {
      const { steps, before, after } = await solve(
        loadCase({
          ...WATER,
          domain: { x: [-5, 5], y: [-5, 5] },
          cells: 16,
          end_time: 60,
          physics: { dry_depth: 1e-4, manning: 0.03 },
          bed: { b: '0.02 * hypot(x, y)' },
          source: { h: `hypot(x, y) < 1 ? (${sink}) : 0` },
          initial: { eta: 0.1, u: 0, v: 0 },
          boundary: { all: 'wall' },
        }),
      );
      expect(after.integrals.h).toBeLessThan(0.1 * before.integrals.h);
      expect(Math.abs(after.waterBudget.remainder)).toBeLessThan(1e-12);
      expect(steps).toBeLessThan(5000);
    },
  );

  test('spreads from an inlet onto dry land, whatever the cfl', async () => {
    const inlet = {
      ...WATER,
      cells: 24,
      physics: { dry_depth: 1e-5 },
      source: { h: 'hypot(x - 0.5, y - 0.5) < 0.1' },
      initial: { h: 0, u: 0, v: 0 },
      boundary: { all: 'wall' },
      end_time: 0.4,
    };
    const [usual, fine] = [await solve(loadCase(inlet)), await solve(loadCase(inlet, { cfl: 0.1 }))];
    expectWithin(peak(usual.fields.h), peak(fine.fields.h), 0.01);
    expect(smallest(usual.fields.h)).toBe(0);
    expectWithin(usual.after.integrals.h, (0.4 * 16) / 24 ** 2, 1e-12);
  });
});

describe('what f32 cannot work out', () => {
  const winding = loadCase({ ...GAS, cells: 16, end_time: 1e7, source: { rhou: 'sin(x * t)' } });

  test('takes double on the CPU', async () => {
    const solver = await start(winding, 'cpu', { standsIn: true });
    solver.destroy();
    expect([solver.precision, solver.reason]).toEqual([
      'double',
      expect.stringMatching(/^source\.rhou = "sin\(x \* t\)" is off by/),
    ]);
  });

  test('gets a note on the GPU', SLOW, async () => {
    const solver = await start(winding, 'gpu', IN_SINGLE);
    solver.destroy();
    expect(solver.notes.at(-1)).toMatch(/^the GPU works out sources in f32.*sin\(x \* t\)/);
  });
});

test.each([
  [
    { source: { rhou: 'sqrt(p - 2)' } },
    /source\.rhou: "sqrt\(p - 2\)" is NaN at x = 0\.125, y = 0\.125, in cell \(0, 0\)/,
  ],
  [
    { physics: { accel_x: 'log(x)' }, boundary: { all: 'fixed' } },
    /physics\.accel_x: "log\(x\)" is NaN .* in ghost cell \(-1, -1\)/,
  ],
])('a source that is not finite at the start is refused', async (more, message) => {
  const error = await start(loadCase({ ...GAS, ...more })).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('one that is not finite only where a condition leaves it out is not', async () => {
  const { fields } = await solve(
    loadCase({ ...GAS, dt: 0.01, source: { rhov: 'x > 2 * t + 0.5 ? rho * log(x - 0.5) : 0' } }),
  );
  expect(smallest(fields.rhov)).toBeLessThan(-0.01);
});

test('a note on single does not deny that a gas at rest cools', async () => {
  const problem = loadCase({ ...GAS, physics: { cooling: '1 + x' }, initial: { rho: 1, u: 0, v: 0, p: 1 } });
  const solver = await start(problem, 'cpu', { precision: 'single', onNote() {} });
  solver.destroy();
  expect(solver.notes.join()).toContain(
    'apart from the cooling, the first step changes the state by only 0 ULP',
  );
});

test('a forcing that sets in gently from rest runs in single, with no note', async () => {
  const problem = loadCase({
    ...WATER,
    initial: { h: 1, u: 0, v: 0 },
    source: { hu: 'sin(t) * cos(2 * pi * x)' },
  });
  const solver = await start(problem, 'cpu', { standsIn: true });
  solver.destroy();
  expect([solver.precision, solver.notes]).toEqual(['single', []]);
});

describe('no bit changes', () => {
  const TEXT = `
equation = "shallow-water"
scheme = "gf2"
domain = { x = [0, 1], y = [0, 1] }
cells = [70, 18]
end_time = 1
bed.b = "0.2 * x"
physics.coriolis = "3 * y"
source = { h = "0.3 * sin(2 * pi * y - 4 * t)", hu = "-300 * x^2 * hu + random(floor(500 * t), 1, 2)" }
initial = { eta = 1, u = "y", v = 0, dye = "x" }
boundary = { left = "fixed", right = "wall" }
`;
  const problem = parseCase(TEXT);

  eachOf(
    test,
    [
      ['cpu', { threads: 2, slabBytes: 2 ** 16 }],
      ['gpu', { bindingBytes: 2 ** 15 }],
    ],
    isGpu,
  )('with restarts, and threads or bands, on the %s', async (backend, cuts) => {
    const whole = await solve(problem, backend, { ...IN_SINGLE, steps: 20 });
    const first = await start(problem, backend, { ...IN_SINGLE, ...cuts });
    await first.advanceSteps(7);
    const resumed = await resumeFrom(await checkpointOf(first, TEXT), {
      backend,
      device,
      ...IN_SINGLE,
      ...cuts,
    });
    await resumed.advanceSteps(13);
    expect(await resumed.snapshot()).toEqual(whole.snapshot);
    expect((await resumed.diagnostics()).waterBudget.added).toBe(whole.after.waterBudget.added);
    for (const solver of [first, resumed]) solver.destroy();
  });
});
