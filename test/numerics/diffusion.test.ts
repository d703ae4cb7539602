// Viscosity, conduction and the dye, against exact rates and an independent implementation's errors.

import { expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { distance, expectWithin, largest, smallest } from '../support/numbers.js';
import { isGpu, slowIf } from '../support/slow.js';
import {
  BACKENDS,
  decayRate,
  describeOnBackends,
  solve,
  solveCase,
  expectSameResult,
} from '../support/solve.js';

const box = (more, options) =>
  loadCase({ equation: 'euler', domain: { x: [0, 1], y: [0, 1] }, cells: 64, end_time: 1, ...more }, options);

describeOnBackends((backend) => {
  test.each(['gf', 'gf2'])(
    'under %s a Taylor–Green vortex decays within 0.5 percent of its exact rate',
    async (scheme) => {
      const initial = {
        rho: 2,
        u: '0.05 * sin(2 * pi * x) * cos(2 * pi * y)',
        v: '-0.05 * cos(2 * pi * x) * sin(2 * pi * y)',
        p: '1 + 0.05^2 / 2 * (cos(4 * pi * x) + cos(4 * pi * y))',
      };
      const problem = box({
        scheme,
        initial,
        physics: { viscosity: 0.01 },
        monitor: { size: 'integral(speed^2)' },
      });
      expectWithin(decayRate(await solve(problem, backend)), 16 * Math.PI ** 2 * 0.01, 0.005);
    },
  );

  test('a heat mode decays within 1% of its exact rate', async () => {
    const problem = box({
      integrator: 'rk2',
      define: { mode: 'sin(2 * pi * x) * sin(2 * pi * y)' },
      initial: { rho: '1 / (1 + 1e-3 * mode)', u: 0, v: 0, p: 1 },
      physics: { conduction: 0.01 },
      monitor: { size: 'integral((log(p) / gamma - log(rho)) * mode)' },
    });
    expectWithin(decayRate(await solve(problem, backend)), (8 * Math.PI ** 2 * 0.01 * 0.4) / 1.4, 0.01);
  });

  test('viscosity between walls turns kinetic energy into heat, and loses none', async () => {
    const initial = { rho: '1 + x', u: '0.3 * sin(pi * x) * cos(3 * y)', v: '0.2 * sin(pi * y) * x', p: 1 };
    const more = {
      initial,
      cells: [24, 10],
      physics: { viscosity: 0.2, conduction: 0.3 },
      boundary: { all: 'wall' },
    };
    const { before, after } = await solve(box(more), backend);
    expect(after.kineticX).toBeLessThan(0.1 * before.kineticX);
    expectWithin(after.integrals.rhoE, before.integrals.rhoE, backend === 'cpu' ? 1e-13 : 1e-6);
  });

  test.each([
    [32, 1.435e-3],
    [64, 1.198e-4],
  ])('the dye is carried on %d² cells with a mean error of %d', async (cells, expected) => {
    const flow = {
      rho: 1,
      u: 0.5,
      v: -0.25,
      p: 1,
      dye: 'sin(2 * pi * (x - t / 2)) * sin(4 * pi * (y + t / 4))',
    };
    const problem = box({ cells, scheme: 'gf2', end_time: 2, initial: flow, exact: flow });
    const { errors } = await solve(problem, backend, { precision: cells === 32 ? 'extended' : 'single' });
    expectWithin(errors.dye.l1, expected, 5e-4);
  });

  test.each(['gf', 'fv2'])(
    'the dye diffuses at its exact rate under %s, where that sets the time step',
    async (scheme) => {
      const problem = box({
        scheme,
        cells: [32, 48],
        end_time: 0.02,
        initial: { rho: 3, u: 0, v: 0, p: 1, dye: 'cos(pi * x) * cos(2 * pi * y)' },
        physics: { dye_diffusion: 1 },
        boundary: { all: 'wall' },
        monitor: { size: 'sqrt(integral(dye^2))' },
      });
      expectWithin(
        decayRate(await solve(problem, backend, { precision: 'single' })),
        5 * Math.PI ** 2,
        0.005,
      );
    },
  );

  test.each([
    ['kelvin-helmholtz', { cells: [33, 20], parameters: { mach: 0.4 } }],
    ['dam-break', { cells: 25, scheme: 'fv2' }],
    ['thacker-bowl', { cells: 25, endTime: 3 }],
  ])('in %s the dye keeps its bounds, and changes no bit of the flow', async (name, options) => {
    const plain = await solveCase(name, options, backend);
    const { time, fields, initial } = await solveCase(
      name,
      { ...options, initial: { dye: 'random(x, y, 0) < 0.5' } },
      backend,
    );
    expectSameResult(
      { time, fields },
      { time: plain.time, fields: { ...plain.fields, dye: fields.dye } },
      backend,
    );
    expect(smallest(fields.dye)).toBeGreaterThanOrEqual(0);
    expect(largest(fields.dye)).toBeLessThanOrEqual(1);
    expect(distance(fields.dye, initial.dye)).toBeGreaterThan(0.5);
  });

  test('dye comes in through a fixed side', async () => {
    const initial = { rho: 1, u: 0, v: -1, p: 1, dye: 'y > 1' };
    const problem = box({
      initial,
      cells: [3, 50],
      end_time: 0.4,
      boundary: { bottom: 'extrapolate', top: 'fixed' },
      monitor: { size: 'integral(dye)' },
    });
    expectWithin((await solve(problem, backend, { precision: 'single' })).after.monitors.size, 0.4, 0.02);
  });

  test.each([
    ['gf', 1.0003],
    ['gf2', 0.992],
  ])("Gresho's vortex under %s keeps %d of its energy", async (scheme, share) => {
    const { after } = await solveCase('gresho', { scheme }, backend);
    expectWithin(after.monitors.energy_kept, share, scheme === 'gf' ? 5e-5 : 5e-4);
  });
});

test('in extended precision the dye follows a flow too slow for f32 to add up', async () => {
  const flow = { rho: 1, u: 1e-7, v: 0, p: 1, dye: '1 + sin(2 * pi * x)' };
  const problem = box({ initial: flow, cells: [16, 1], end_time: 20 });
  const [cpu, gpu] = [await solve(problem), await solve(problem, 'gpu')];
  expect(distance(gpu.fields.dye, cpu.fields.dye)).toBeLessThan(
    1e-4 * distance(cpu.fields.dye, cpu.initial.dye),
  );
});

for (const backend of BACKENDS) {
  test(
    `on the ${backend} McNally's mode is within 0.2% of the reference, from the case's own monitor`,
    slowIf(isGpu(backend)),
    async () => {
      const { before, after } = await solveCase('kh-mcnally', {}, backend);
      expectWithin(before.monitors.mode, 0.01, 1e-7);
      expectWithin(after.monitors.mode, 0.1479463, 0.002);
    },
  );
}

test.each([
  [{ conduction: 0.01 }, {}, 0.01 * 0.4],
  [{ viscosity: 0.003, prandtl: 0.75 }, {}, 0.004],
  [{ viscosity: 1, prandtl: 0.75 }, { viscosity: 0.003 }, 0.004],
  [{ viscosity: 0.003, prandtl: 9 }, { conduction: 0.01 }, 0.004],
  [{ viscosity: 0.003, conduction: 9 }, { prandtl: 0.75 }, 0.004],
])(
  'with γ = 5/3, %j and the options %j, the thermal diffusivity is %d',
  async (physics, changes, diffusivity) => {
    const wave = {
      domain: { x: [0, '2 * pi'], y: [0, 1] },
      cells: [64, 1],
      end_time: 30,
      integrator: 'rk2',
      parameters: { gamma: '5 / 3' },
      initial: { rho: '1 / (1 + 1e-3 * sin(x))', u: 0, v: 0, p: 1 },
      monitor: { size: 'integral((log(p) / gamma - log(rho)) * sin(x))' },
      physics,
    };
    expectWithin(decayRate(await solve(box(wave, { physics: changes }))), diffusivity, 0.005);
  },
);
