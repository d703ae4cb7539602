// Under gf4 slow flow takes longer steps than cfl 1.1 gives.

import { expect, test } from 'vitest';
import { resolveSource } from '../../src/cases/load.js';
import { loadCase } from '../../src/index.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { checkpointOf } from '../support/checkpoint.js';
import { expectToHold } from '../support/cross-check.js';
import { largest, smallest } from '../support/numbers.js';
import { eachOf, SLOW } from '../support/slow.js';
import { device, solve, solveCase, start } from '../support/solve.js';

const CELLS = 12;
/** The speed of sound is 1. */
const gas = (initial, more = {}) => ({
  equation: 'euler',
  scheme: 'gf4',
  domain: { x: [0, 1], y: [0, 1] },
  cells: CELLS,
  end_time: 1e4,
  initial: { rho: 1.4, u: 0, v: 0, p: 1, ...initial },
  ...more,
});
const noisy = (value, n) => `${value} + 1e-6 * (2 * random(x, y, ${n}) - 1)`;
const STRIPES = `(mod(floor(${CELLS} * x), 2) > 0.5 ? 2.6 : 1.4)`;
/** Its density and its Mach number each span the range in which the step changes. */
const MIXED = `equation = "euler"
scheme = "gf4"
domain = { x = [0, 1], y = [0, 1] }
cells = 12
end_time = 1e4
initial = { rho = "1.4 + 0.6 * sin(2 * pi * x)", u = "0.2 * sin(2 * pi * y)", v = "0.3 * cos(2 * pi * x)", p = 1 }`;
const mixed = (options = {}) => resolveSource({ fileName: 'case.toml', text: MIXED }, options);

test.each([
  [0, 1.4],
  [0.3, 1.3],
  [0.5, (1.1 * 1.5) / 1.4],
  [0.7, 1.1],
  [3, 1.1],
])('at Mach %f the first step has a cfl of 1.1, and the next of %f', async (u, cfl) => {
  const { time } = await solve(loadCase(gas({ u })), 'reference', { steps: 2 });
  expect(time * CELLS * (1 + u)).toBeCloseTo(1.1 + cfl, 12);
});

test.each([
  [1.15, 1],
  [1.225, 0.5],
  [1.3, 0],
])('beside a contact of %f:1 a cell gets the share %f of its relief', async (ratio, evenness) => {
  const { time } = await solve(loadCase(gas({ rho: `x < 0.5 ? 1.4 : ${1.4 * ratio}` })), 'reference', {
    steps: 2,
  });
  expect(time * CELLS).toBeCloseTo(1.1 + 1.1 / (1 - (evenness * 3) / 14), 10);
});

test.each([
  ['a cfl among the options', {}, { cfl: 1.1 }],
  ['a cfl in the case', { cfl: 1.1 }],
  ['longerSteps: false', {}, { longerSteps: false }],
  ['gravity', { parameters: { accel_y: -1e-9 } }, { longerSteps: true }],
  ['a source', { source: { rhou: '1e-9 * x' } }],
  ['a body', { solid: { where: 'hypot(x - 0.5, y - 0.5) < 0.2' } }],
  ['an open side', { boundary: { all: 'open' } }],
  ['acoustics', { equation: 'acoustics', initial: { u: 0, v: 0, p: 0 } }],
])('with %s the cfl stays 1.1', async (_, more, options = {}) => {
  const { time } = await solve(loadCase(gas({}, more), options), 'reference', { steps: 2 });
  expect(time * CELLS).toBeCloseTo(2.2, 6);
});

eachOf(
  test,
  [
    ['stripes of density at rest', { rho: STRIPES }, {}],
    ['gas at rest between walls', {}, { boundary: { all: 'wall' } }],
    ['a diagonal flow at Mach 0.27', { u: 0.27, v: 0.27 }, {}],
    ['a viscous gas', {}, { boundary: { all: 'no-slip' }, physics: { viscosity: 0.01, conduction: 0.03 } }],
  ],
  (name) => !name.startsWith('stripes'),
)('noise on %s does not grow', async (_, flow, more) => {
  const clean = Object.entries(gas(flow).initial);
  const problem = loadCase(
    gas(Object.fromEntries(clean.map(([name, value], n) => [name, noisy(value, n)])), more),
  );
  const { fields } = await solve(problem, 'cpu', { steps: 3000 });
  const u = fields.rhou.map((value, cell) => value / fields.rho[cell]);
  expect(largest(u) - smallest(u)).toBeLessThan(3e-6);
});

eachOf(
  test,
  ['reference', 'cpu', 'gpu'],
  (backend) => backend !== 'reference',
)('a run on the %s resumes bit for bit, with or without them', async (backend) => {
  for (const options of backend === 'reference' ? [{}, { cfl: 1.1 }] : [{}]) {
    const solver = await start(mixed(options), backend);
    await solver.advanceSteps(3);
    const resumed = await resumeFrom(await checkpointOf(solver, MIXED), { backend, device });
    for (const run of [solver, resumed]) await run.advanceSteps(3);
    expect(await resumed.snapshot()).toEqual(await solver.snapshot());
    for (const run of [solver, resumed]) run.destroy();
  }
});

test.each(['cpu', 'gpu'])('the %s chooses the same steps as the reference', SLOW, (backend) =>
  expectToHold(mixed(), [20], { backend }),
);

test("Gresho's vortex loses no more energy, in a fifth fewer steps", SLOW, async () => {
  const options = { scheme: 'gf4', cells: 24, parameters: { mach: 0.05 } };
  const [longer, usual] = [
    await solveCase('gresho', options),
    await solveCase('gresho', { ...options, cfl: 1.1 }),
  ];
  expect(longer.steps / usual.steps).toBeLessThan(0.81);
  expect(1 - longer.after.monitors.energy_kept).toBeLessThan(1.01 * (1 - usual.after.monitors.energy_kept));
});
