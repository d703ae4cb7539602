// Still water: its gauges, its corners, and what f32 keeps of it.

import { describe, expect, test } from 'vitest';
import { createSimulation, loadCase } from '../../src/node/index.js';
import { distance, expectWithin, peak } from '../support/numbers.js';
import { eachOf, isGpu, SLOW, slowIf } from '../support/slow.js';
import { device, solve } from '../support/solve.js';

const lake = (more) =>
  loadCase({
    equation: 'shallow-water',
    domain: { x: [0, 2000], y: [0, 100] },
    cells: [50, 1],
    end_time: 1000,
    ...more,
  });
const still = (water) => ({ ...water, u: 0, v: 0 });
const fed = (value) => ({ left: { kind: 'discharge', value }, right: 'wall' });

eachOf(
  test,
  ['reference', 'cpu', 'gpu'],
  (backend) => backend !== 'reference',
)('on the %s, at() reads the wet cells around a point, or the dry ones if none is wet', async (backend) => {
  const problem = lake({
    domain: { x: [0, 100], y: [0, 100] },
    cells: [10, 2],
    bed: { b: 'x < 50 ? -2 - y / 50 : x / 10' },
    initial: still({ eta: 0 }),
    boundary: { all: 'wall' },
    monitor: {
      gauge: 'at(eta, 48, 50)',
      depth: 'at(h, 54, 35)',
      bank: 'at(eta, 55, 50)',
      land: 'at(eta, 70, 50)',
    },
  });
  expect((await solve(problem, backend, { steps: 2 })).after.monitors).toEqual({
    gauge: expect.closeTo(0, 6),
    depth: expect.closeTo(2.7, 6),
    bank: expect.closeTo(5.5, 6),
    land: expect.closeTo(7, 6),
  });
});

describe('a lake stays at rest where two kinds of side meet', () => {
  const ruled = ['open', { kind: 'level', value: 1 }, { kind: 'discharge', value: 0 }];
  const kinds = ['wall', 'fixed', 'extrapolate', 'outflow', 'periodic', ...ruled];
  async function expectRest([left, right, bottom, top], backend, dry_depth, roundOff) {
    const problem = lake({
      scheme: 'gf2',
      domain: { x: [0, 1], y: [0, 1] },
      cells: [6, 5],
      physics: { dry_depth },
      bed: { b: `${dry_depth ? 1 : 0.4} * (0.8 * x + 0.55 * y + 0.1 * sin(9 * x * y))` },
      initial: still({ eta: 1 }),
      boundary: { left, right, bottom, top },
    });
    const { fields } = await solve(problem, backend, { steps: 3 });
    expect(peak(fields.hu) + peak(fields.hv), JSON.stringify(problem.boundaries)).toBeLessThan(roundOff);
  }

  eachOf(
    test,
    [0, 1e-3],
    (dryDepth) => dryDepth > 0,
  )('for every pair on the reference, with a dry_depth of %f', async (dryDepth) => {
    for (const x of kinds)
      for (const y of kinds) await expectRest([x, x, y, y], 'reference', dryDepth, 1e-13);
  });

  for (const [backend, roundOff] of Object.entries({ cpu: 1e-13, gpu: 1e-6 })) {
    test(`beside a fixed side on the ${backend}`, slowIf(isGpu(backend)), async () => {
      await expectRest(['fixed', 'fixed', ruled[0], ruled[1]], backend, 0, roundOff);
      await expectRest([ruled[1], ruled[0], 'fixed', 'fixed'], backend, 1e-3, roundOff);
    });
  }
});

const RESERVOIR = {
  bed: { b: 'x < 1600 ? 280 : x < 1800 ? 310 : 0' },
  initial: still({ h: 'x < 1600 ? 20 : 0' }),
  boundary: fed(2e-4),
  monitor: { volume: 'integral(x < 1600 ? eta - 300 : 0)' },
};
/** It overflows after 500. */
const SPILLWAY = {
  ...RESERVOIR,
  bed: { b: 'x < 1000 ? 280 : x < 1100 ? 300.0001 : (2000 - x) / 3' },
  physics: { manning: 0.03, dry_depth: 1e-5 },
  initial: still({ h: 'x < 1000 ? 20 : 0' }),
};

const WALLS = { left: 'wall', right: 'wall' };
const mountains = (rain, end_time) => ({
  end_time,
  cells: [24, 1],
  bed: { b: '800 + 0.15 * x + 60 * sin(x / 170)' },
  physics: { manning: 0.05, rain },
  initial: still({ h: 0 }),
  boundary: WALLS,
});

async function notesOf(problem, options, time = 0) {
  const simulation = await createSimulation(problem, { device, ...options, onNote() {} });
  await simulation.advanceTo(time);
  simulation.destroy();
  return simulation.notes;
}

eachOf(
  describe,
  ['cpu', 'gpu'],
  isGpu,
)('in single on the %s', (backend) => {
  const options = { precision: 'single' };

  test.each([0, 0.5])(
    'a reservoir keeps its inflow, 300 above a valley that holds %f of water',
    async (depth) => {
      const initial = still({ h: `x < 1600 ? 20 : x > 1800 ? ${depth} : 0` });
      const { after } = await solve(lake({ ...RESERVOIR, initial, end_time: 400 }), backend, options);
      expectWithin(after.monitors.volume, 8, 1e-4);
      expect(Math.abs(after.waterBudget.remainder)).toBeLessThan(1e-4 * 8);
    },
  );

  test('a dry hollow behind the coast leaves a small wave on the ocean its digits', async () => {
    const problem = lake({
      domain: { x: [5e5, 9e5], y: [0, 1000] },
      cells: [400, 1],
      end_time: 300,
      bed: { b: 'x < 850000 ? -4000 : x < 880000 ? 20 : -400' },
      physics: { dry_depth: 0.01 },
      initial: still({ eta: 'x < 870000 ? 0.01 * exp(-((x - 600000) / 20000)^2) : -1000' }),
      boundary: { left: 'wall', right: 'wall' },
    });
    const [{ fields }, exact] = [await solve(problem, backend, options), await solve(problem)];
    expect(distance(fields.hu, exact.fields.hu)).toBeLessThan(1e-4 * peak(exact.fields.hu));
  });

  test('a run that f32 cannot hold gets a note at its start, and one on its budget', async () => {
    expect(await notesOf(lake({ ...SPILLWAY, end_time: 600 }), { backend, ...options }, 600)).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/single precision may give a wrong result, since one step's inflow/),
        expect.stringMatching(/water budget does not close.*been lost.*"double"/),
      ]),
    );
  });
});

test(
  'in single, an inlet fills the reservoir, and a shower on mountains keeps its volume',
  SLOW,
  async () => {
    const inlet = { ...RESERVOIR, boundary: WALLS, inlet: { brook: { at: [100, 50], discharge: 0.02 } } };
    for (const [more, volume] of [
      [inlet, 20],
      [mountains(1e-5, 1000), 2000],
    ]) {
      const { before, after } = await solve(lake(more), 'cpu', { precision: 'single' });
      expectWithin(after.integrals.h - before.integrals.h, volume, 1e-4);
    }
  },
);

test('water that will overflow into a valley keeps the digits of its film there', SLOW, async () => {
  const problem = lake({
    ...SPILLWAY,
    bed: { b: 'x < 1000 ? 299 : x < 1100 ? 300.002 : (2000 - x) / 3' },
    initial: still({ h: 'x < 1000 ? 1 : 0' }),
    boundary: fed(0.02),
    monitor: { spilled: 'integral(x > 1100 ? h : 0)' },
  });
  const [found, exact] = [await solve(problem, 'cpu', { precision: 'single' }), await solve(problem)];
  expectWithin(found.after.monitors.spilled, exact.after.monitors.spilled, 5e-3);
  expect(Math.abs(found.after.waterBudget.remainder)).toBeLessThan(1e-4 * 2000);
});

test.each([
  ['single', 'a reservoir above a dry valley', RESERVOIR],
  ['double', 'one that overflows into it', SPILLWAY],
  [
    'double',
    'ripples on two lakes at different levels',
    {
      ...RESERVOIR,
      initial: still({ h: 'x < 1600 || x > 1800 ? 20 + 1e-3 * cos(x / 200) : 0' }),
      boundary: { left: 'wall', right: 'wall' },
    },
  ],
  [
    'single',
    'dry land that fills from a side',
    {
      bed: { b: '300 + 0.001 * x' },
      initial: still({ h: 0 }),
      physics: { dry_depth: 1e-4 },
      boundary: { left: { kind: 'level', value: '300 + t / 1000' }, right: 'wall' },
    },
  ],
  [
    'double',
    'thin water down a long slope',
    { bed: { b: '-0.1 * x' }, physics: { manning: 0.03 }, initial: still({ h: 0.01 }), boundary: fed(0.005) },
  ],
  [
    'single',
    'a trickle into deep water',
    { bed: { b: -1000 }, initial: still({ eta: 0 }), boundary: fed(1e-6) },
  ],
  ['single', 'a shower on mountains', mountains(1e-5, 600)],
  ['double', 'a day of drizzle on them', mountains(1e-6, 86400)],
  ['double', 'drizzle on the reservoir', { ...RESERVOIR, boundary: WALLS, physics: { rain: '1e-10 * x' } }],
])('auto chooses %s for %s', async (precision, _, more) => {
  const simulation = await createSimulation(lake(more), { onNote() {} });
  simulation.destroy();
  const isOnGpu = simulation.backend === 'gpu';
  expect(simulation.precision).toBe(isOnGpu ? 'single' : precision);
});
