// Rain, infiltration, inlets and the dye of what comes in, against exact volumes and the kinematic wave.

import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createSimulation, loadCase, parseCase } from '../../src/node/index.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { checkpointOf } from '../support/checkpoint.js';
import { distance, expectWithin, largest, peak, seeded, smallest } from '../support/numbers.js';
import { eachOf, SLOW } from '../support/slow.js';
import { device, solve, start } from '../support/solve.js';

const DRY = { h: 0, u: 0, v: 0 };
const basin = (more, options) =>
  loadCase(
    {
      equation: 'shallow-water',
      domain: { x: [0, 200], y: [0, 200] },
      cells: 12,
      end_time: 100,
      initial: DRY,
      boundary: { all: 'wall' },
      ...more,
    },
    options,
  );
const budgetOf = async (...run) => (await solve(...run)).after.waterBudget;

test.each([
  [0.05, 0.015, 10],
  [0.01, 0.1, 5],
  [0.002, 0.03, 10],
])('rain runs off a slope of %d with n = %d as the kinematic wave does', SLOW, async (S, n, dx) => {
  const [rain, conveyance] = [3e-5, Math.sqrt(S) / n];
  const equilibrium = (400 / (conveyance * rain ** (2 / 3))) ** 0.6;
  const solver = await start(
    basin({
      domain: { x: [0, 400], y: [0, 1] },
      cells: [400 / dx, 1],
      physics: { manning: n, rain },
      bed: { b: `${S} * (400 - x)` },
      boundary: { left: 'wall', right: { kind: 'slope', value: S } },
      monitor: { depth: 'at(h, 200, 0.5)', outflow: `at(${conveyance} * h^(5/3), 400, 0.5)` },
    }),
  );
  onTestFinished(() => solver.destroy());
  for (const [share, low, high] of [
    [0.5, -0.02, 0.02],
    [0.8, -0.02, 0.02],
    [1, -0.115, -0.065],
    [2, -0.005, 0.005],
  ]) {
    await solver.advanceTo(share * equilibrium);
    const error =
      (await solver.diagnostics()).monitors.outflow / (400 * rain * Math.min(share, 1) ** (5 / 3)) - 1;
    expect(error).toBeGreaterThan(low);
    expect(error).toBeLessThan(high);
  }
  expectWithin((await solver.diagnostics()).monitors.depth, ((200 * rain) / conveyance) ** 0.6, 0.045);
});

describe.each([
  ['reference', 'double', 1e-9],
  ['cpu', 'single', 1e-5],
  ['gpu', 'single', 1e-5],
])('on the %s in %s', (backend, precision, roundOff) => {
  test(
    'short pulses over dry land bring in their volumes, each by its name',
    backend === 'reference' ? {} : SLOW,
    async () => {
      const problem = basin(
        {
          end_time: 3000,
          physics: {
            manning: 0.05,
            rain: '1e-4 * max(0, 1 - abs(t - 1000) / 30)',
            infiltration: 't > 2900 ? 1e-7 : 0',
          },
          inlet: {
            'old mill': { at: [50, 50], discharge: 't > 2700 && t < 2710 ? 3 : 0', dye: 2 },
            spring: { where: 'hypot(x - 140, y - 61) < 0.01', file: 'spring.csv', dye: 't / 2810' },
          },
        },
        { readFile: () => new TextEncoder().encode('t,Q\n0,0\n2800,0\n2810,4\n2820,0\n3000,0\n') },
      );
      const solver = await start(problem, backend, { precision, onNote() {} });
      onTestFinished(() => solver.destroy());
      await solver.advanceTo(2900);
      expectWithin((await solver.diagnostics()).integrals.hdye, 2 * 30 + 40, 1e-5);
      await solver.advanceTo(3000);
      const { rain, infiltration, inlets, end, added } = (await solver.diagnostics()).waterBudget;
      const found = [rain, infiltration, inlets['old mill'], inlets.spring, end];
      [120, -0.4, 30, 40, 189.6].forEach((volume, n) =>
        expectWithin(found[n], volume, Math.max(roundOff, 1e-8)),
      );
      expect(added).toBe(0);
    },
  );
});

test('a storm that moves faster than any wave leaves its whole depth everywhere', SLOW, async () => {
  const physics = { manning: 0.1, rain: '1e-4 * exp(-((x + 3000 - 10 * t) / 50)^2)' };
  const { fields } = await solve(basin({ end_time: 400, cells: [12, 1], physics }), 'reference');
  for (const h of fields.h) expectWithin(h, 5e-4 * Math.sqrt(Math.PI), 1e-3);
});

test('a shower over a part of the land is not stepped over', async () => {
  const physics = { manning: 0.1, rain: 'x < 100 ? 1e-4 * max(0, 1 - abs(t - 1000) / 30) : 0' };
  expectWithin(
    (await budgetOf(basin({ end_time: 2000, cells: [12, 1], physics }), 'reference')).end,
    60,
    1e-3,
  );
});

test('infiltration and a pump take what is there and no more, and leave the speed and the dye of the rest', async () => {
  const stream = (end_time) =>
    basin({
      end_time,
      cells: [4, 1],
      boundary: {},
      physics: { infiltration: 1e-3 },
      initial: { h: 0.1, u: 0.3, v: 0, dye: 0.7 },
    });
  const { fields } = await solve(stream(60), 'reference');
  for (const [name, value] of Object.entries({ h: 0.04, hu: 0.012, dye: 0.7 }))
    expectWithin(fields[name][1], value, 1e-12);
  expect(await budgetOf(stream(300), 'reference')).toMatchObject({
    end: 0,
    infiltration: expect.closeTo(-4000, 8),
  });
  const pumped = basin({
    cells: 1,
    initial: { ...DRY, h: 0.1 },
    end_time: 1e4,
    inlet: { pump: { at: [1, 1], discharge: -20 } },
  });
  expectWithin((await budgetOf(pumped, 'reference')).inlets.pump, -4000, 1e-9);
});

test('rain leaves a lake at rest, and an inlet raises no checkerboard in it', SLOW, async () => {
  const lake = { cells: 21, end_time: 600, bed: { b: '-2 - x / 200' }, initial: { eta: 0, u: 0, v: 0 } };
  expect(peak((await solve(basin({ ...lake, physics: { rain: 1e-4 } }))).fields.hu)).toBeLessThan(1e-12);
  const { fields } = await solve(basin({ ...lake, inlet: { pipe: { at: [100, 100], discharge: 5 } } }));
  const mixed = (at) => fields.h[at] - fields.h[at + 1] - fields.h[at + 21] + fields.h[at + 22];
  expect(peak([220, 198, 110].map(mixed))).toBeLessThan(1e-3);
});

test('an inlet shares its discharge by area', () => {
  const sharesOf = (inlet, more) =>
    basin({ cells: 20, inlet: { a: { ...inlet, discharge: 1 } }, ...more }).laterals[0];
  const box = sharesOf({ where: 'x < 15 && y > 97.5 && y < 110' });
  expect(box).toMatchObject({ columns: { first: 0, end: 2 }, rows: { first: 9, end: 11 } });
  expect(
    distance(
      box.shares,
      [0.25, 0.125, 1, 0.5].map((area) => area / 187.5),
    ),
  ).toBeLessThan(1e-12);
  expectWithin(sharesOf({ where: 'hypot(x - 100, y - 100) < 33' }).peak, 1 / (Math.PI * 33 ** 2), 1e-3);
  expect([...sharesOf({ at: [100, 5] }).shares]).toEqual([0.005, 0.005]);
  expect(sharesOf({ where: 'x < 10 && b < 3' }, { bed: { b: 'y / 10' } }).rows).toEqual({ first: 0, end: 3 });
});

eachOf(
  test,
  [40, 64, 100],
  (cells) => cells > 40,
)('a flood spreads over a plain as a half circle on %d cells', async (cells) => {
  const { fields, x, y, after } = await solve(
    basin({
      domain: { x: [0, 400], y: [-400, 400] },
      cells: [cells / 2, cells],
      end_time: 900,
      physics: { manning: 0.05 },
      inlet: { breach: { where: 'x < 10 && abs(y) < 10', discharge: 20 } },
    }),
  );
  const radii = fields.h.map((_, at) => Math.hypot(x[at % x.length], y[Math.floor(at / x.length)]));
  const [wet, dry] = [true, false].map((isWet) => radii.filter((_, at) => fields.h[at] > 1e-3 === isWet));
  expect(largest(wet) - smallest(dry)).toBeLessThan(800 / cells);
  expectWithin(after.waterBudget.end, 18_000, 1e-12);
});

test('an inlet that is narrower than its cells lets in its volume', SLOW, async () => {
  const inlet = { gate: { where: 'x < 10 && abs(y - 100) < 10', discharge: 10 } };
  expectWithin((await budgetOf(basin({ physics: { manning: 0.05 }, inlet }))).end, 1000, 1e-12);
});

test('a river that enters its dry channel shares itself with the flood plains', SLOW, async () => {
  const { after } = await solve(
    basin({
      domain: { x: [0, 1000], y: [0, 100] },
      cells: [100, 10],
      end_time: 4000,
      physics: { manning: 0.03 },
      define: { H: 'abs(y - 50) < 10 ? 2.3 : 0.3' },
      bed: { b: '0.001 * (1000 - x) - H' },
      inlet: {
        river: {
          where: 'x < 10 && abs(y - 50) < 10',
          discharge: '(20 * 2.3^(5/3) + 80 * 0.3^(5/3)) * sqrt(0.001) / 0.03',
        },
      },
      boundary: { all: 'wall', right: { kind: 'slope', value: 0.001 } },
      monitor: { channel: 'at(h / H, 500, 50)', plain: 'at(h / H, 500, 5)' },
    }),
  );
  for (const ratio of Object.values(after.monitors)) expectWithin(ratio, 1, 0.04);
  expect(Math.abs(after.waterBudget.remainder)).toBeLessThan(1e-10 * after.waterBudget.inlets.river);
});

test(
  "a discharge side brings in the dye that it gives, and gets a note if it copies a cell's",
  SLOW,
  async () => {
    const river = (dye) =>
      basin({
        domain: { x: [0, 500], y: [0, 10] },
        cells: [50, 1],
        end_time: 1500,
        physics: { manning: 0.03 },
        bed: { b: '0.001 * (500 - x)' },
        initial: { h: 1.4686, hu: 2, v: 0, dye: 'x < 10 ? 1 : 0' },
        boundary: { left: { kind: 'discharge', value: 2, dye }, right: { kind: 'slope', value: 0.001 } },
      });
    expect((await solve(river(0))).after.integrals.hdye).toBeLessThan(1e-6);
    expectWithin((await solve(river(3))).after.integrals.hdye, 3 * 7343, 1e-3);
    const copying = await createSimulation(river(), { backend: 'reference', onNote() {} });
    copying.destroy();
    expect(copying.notes).toEqual([expect.stringMatching(/left boundary gives no dye.*dye = 0/)]);
  },
);

const between = (min, max) => fc.double({ min, max, noNaN: true });
const terrains = fc.record({
  seed: fc.nat(1000),
  relief: fc.constantFrom(0.1, 2, 20),
  noise: between(0, 0.4),
  rain: between(1e-6, 1e-4),
  at: fc.tuple(between(0, 200), between(0, 200)),
  discharge: between(0.1, 30),
  level: fc.constantFrom(-9, -0.3),
});

const terrain = ({ seed, relief, noise, rain, at, discharge, level }) =>
  basin({
    cells: [17, 13],
    end_time: 400,
    bed: { b: `${relief} * (sin(x / 37 + ${seed}) * cos(y / 29) + ${noise} * random(x, y, ${seed}))` },
    physics: {
      manning: `0.01 + 0.19 * random(x, y, ${seed + 1})`,
      rain: `t < 300 ? ${rain} * (1 + sin(x / 30 - t / 50)) : 0`,
      infiltration: 't > 200 ? 1e-5 : 0',
    },
    inlet: {
      pipe: { at, discharge: `${discharge} * (t > 30)`, dye: 1 },
      spring: { where: `hypot(x - ${at[1]}, y - ${at[0]}) < 25`, discharge: 1, dye: 0.5 },
    },
    initial: { eta: level * relief, u: 0, v: 0 },
  });

test.each([
  ['cpu', 'double', 1e-10, 4],
  ['cpu', 'single', 1e-4, 4],
  ['gpu', 'single', 1e-4, 1],
])(
  'on random terrains the %s in %s keeps all water and dye',
  SLOW,
  async (backend, precision, share, runs) => {
    const property = fc.asyncProperty(terrains, async (given) => {
      const solver = await start(terrain(given), backend, { precision });
      onTestFinished(() => solver.destroy());
      await solver.advanceTo(200);
      expectWithin((await solver.diagnostics()).integrals.hdye, 170 * given.discharge + 100, share);
      await solver.advanceTo(400);
      const { rain, inlets, remainder } = (await solver.diagnostics()).waterBudget;
      expectWithin(inlets.pipe, 370 * given.discharge, share);
      expect(Math.abs(remainder)).toBeLessThan(share * (rain + inlets.pipe + inlets.spring));
    });
    await fc.assert(property, { ...seeded(runs), endOnFailure: true });
  },
);

const STORED = `equation = "shallow-water"
domain = { x = [0, 80], y = [0, 120] }
cells = [8, 24]
end_time = 60
bed = { b = "0.02 * x + 0.3 * sin(y / 9)" }
initial = { h = 0, u = 0, v = 0 }
boundary = { all = "wall", left = { kind = "slope", value = 0.02 } }
physics = { manning = { file = "n.asc" }, rain = { file = "storm.csv", scale = 1e-4 }, infiltration = "1e-7 * x" }
inlet."a/b" = { where = "x > 60 && abs(y - 60) < 20", file = "storm.csv", dye = 1 }`;
const FILES = {
  'n.asc': 'ncols 2\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 40\n0.02 0.03\n0.05 0.04\n0.1 0.02\n',
  'storm.csv': '0,0\n20,5\n100,1\n',
};

test.each([
  ['cpu', { threads: 2, precision: 'single' }],
  ['gpu', { device, bindingBytes: 12 * 1024 }],
])(
  'on the %s, neither a restart without its files nor threads or bands change a bit',
  SLOW,
  async (backend, options) => {
    const problem = parseCase(STORED, { readFile: (path) => new TextEncoder().encode(FILES[path]) });
    const [whole, first] = [
      await start(problem, backend, { threads: 1, precision: 'single' }),
      await start(problem, backend, options),
    ];
    for (const solver of [whole, first]) await solver.advanceTo(30);
    const resumed = await resumeFrom(await checkpointOf(first, STORED), { backend, ...options });
    const ends = [];
    for (const solver of [whole, resumed]) {
      await solver.advanceTo(60);
      ends.push([(await solver.snapshot()).fields, (await solver.diagnostics()).waterBudget.inlets]);
    }
    for (const solver of [whole, first, resumed]) solver.destroy();
    expect(ends[1]).toEqual(ends[0]);
    expectWithin(ends[0][1]['a/b'], 210, 1e-6);
  },
);

test.each([
  [{ inlet: { discharge: 3 } }, /table of its own, such as \[inlet.river\]/],
  [{ inlet: { a: { discharge: 3 } } }, /either where or at/],
  [{ inlet: { a: { at: [1, 1] } } }, /needs its volume per time/],
  [{ inlet: { a: { at: [1, 1], discharge: 1, file: 'q.csv' } } }, /either discharge or file/],
  [{ inlet: { a: { at: [-1, 1], discharge: 1 } } }, /outside the domain/],
  [{ inlet: { a: { where: 'x < -3', discharge: 1 } } }, /no area of the domain/],
  [{ inlet: { a: { where: 'x < t', discharge: 1 } } }, /inlet.a.where/],
  [{ physics: { infiltration: -1e-6, rain: 1e-5 } }, /must not be negative/],
  [{ physics: { infiltration: 1e-6 } }, /every cell starts dry/],
  [{ physics: { rain: 'sqrt(x - 100)' } }, /is NaN at x = 8/],
  [{ physics: { rain: 1e-5 }, scheme: 'gf4' }, /no wetting and drying, which rain needs/],
  [{ physics: { rain: 1e-5, manning: '0.1 - x / 1000' } }, /Manning's n is -0.008\d* at x = 108/],
  [{ physics: { rain: 1e-5, manning: '0.1 * t' } }, /physics.manning/],
  [
    {
      physics: { rain: 1e-5, manning: 'x < 50 ? 0.1 : 0' },
      boundary: { all: { kind: 'slope', value: 0.1 } },
    },
    /and n is 0 at/,
  ],
  [
    { equation: 'acoustics', initial: { p: 0, u: 0, v: 0 }, physics: { rain: 1 } },
    /only shallow water has rain/,
  ],
])('%j is refused', async (more, reason) => {
  await expect(async () => solve(basin(more), 'reference')).rejects.toThrow(reason);
});

test.each([
  ['a ramp', 't > 50 && t < 50.2 ? t - 50 : 0', 0.02],
  ['a root', 't > 50 && t < 50.25 ? sqrt(t - 50) : 0', 1 / 12],
  ['a parabola', 'max(0, (t - 50) * (50.3 - t))', 0.0045],
  ['a ramp on a drizzle', 't / 1e6 + (t > 50 && t < 50.2 ? t - 50 : 0)', 0.04],
])('a shower far shorter than a step brings its volume, as %s', async (_, shape, depth) => {
  const { fields } = await solve(
    loadCase({
      equation: 'shallow-water',
      domain: { x: [0, 100], y: [0, 100] },
      cells: 4,
      end_time: 200,
      initial: { h: 0.1, u: 0, v: 0 },
      physics: { rain: `1e-4 * (${shape})` },
    }),
  );
  expectWithin(fields.h[0] - 0.1, 1e-4 * depth, 1e-5);
});

test('a parameter that is called rain stays one, and rain that is switched off costs nothing', () => {
  const still = { parameters: { rain: 0 }, initial: { ...DRY, h: 1 }, physics: { rain: 'rain * (x < 9)' } };
  expect(basin(still)).toMatchObject({ scheme: 'gf', physics: { dry_depth: 0 } });
  expect(basin(still, { parameters: { rain: 1e-5 } }).laterals).toHaveLength(1);
});

test('rain that looks like millimetres an hour gets a note', () => {
  expect(basin({ physics: { rain: 't < 50 ? 30 : 0' } }).notes).toEqual([
    expect.stringMatching(/rain reaches 30.*3.6e6/),
  ]);
});
