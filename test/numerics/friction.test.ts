// Rivers in balance with their friction, against Manning's normal depth.

import { expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { distance, expectWithin, largest, peak, smallest } from '../support/numbers.js';
import { eachOf, SLOW } from '../support/slow.js';
import { solve } from '../support/solve.js';

const water = (definition, options) =>
  loadCase({ equation: 'shallow-water', scheme: 'gf2', ...definition }, options);
const quietly = (problem, backend = 'cpu', options = {}) =>
  solve(problem, backend, { onNote() {}, ...options });

/** 40 cells at the normal depth H, for as long as the water takes to pass three times. */
function uniformFlow({ H, S, n, dx, dry_depth = 1e-4 }, options) {
  const [q, length] = [(H ** (5 / 3) * Math.sqrt(S)) / n, 40 * dx];
  return water(
    {
      domain: { x: [0, length], y: [0, 1] },
      cells: [40, 1],
      end_time: Math.min((3 * length * H) / q, 20_000),
      physics: { manning: n, dry_depth },
      bed: { b: `${S} * (${length} - x)` },
      initial: { h: H, hu: q, v: 0 },
      boundary: { left: { kind: 'discharge', value: q }, right: { kind: 'slope', value: S } },
    },
    options,
  );
}

const FLOWS = [
  { H: 0.01, S: 0.5, n: 0.1, dx: 30 },
  { H: 0.5, S: 0.0001, n: 0.03, dx: 10 },
  { H: 0.01, S: 0.0001, n: 0.1, dx: 30 },
  { H: 0.1, S: 0.003, n: 0.1, dx: 30 },
  { H: 0.1, S: 0.02, n: 0.015, dx: 2 },
  { H: 0.08, S: 0.05, n: 0.03, dx: 20 },
  { H: 0.5, S: 0.02, n: 0.1, dx: 30 },
];

eachOf(
  test,
  FLOWS,
  (flow) => flow !== FLOWS[0],
)('a uniform flow keeps its depth: %j', async (flow) => {
  const { h } = (await quietly(uniformFlow(flow))).fields;
  for (const i of [20, 39]) expectWithin(h[i], flow.H, 0.005);
});

const ROUGH = { H: 0.2, S: 0.001, n: 0.1, dx: 30, dry_depth: 0 };

eachOf(
  test,
  [{}, { cfl: 0.1 }, { scheme: 'gf' }, { scheme: 'gf-shock' }],
  (options) => Object.keys(options).length > 0,
)('so does a rough one without drying, whatever the step: %j', async (options) => {
  const { fields, initial } = await quietly(uniformFlow(ROUGH, options));
  expect(distance(fields.h, initial.h)).toBeLessThan(1e-10);
  expect(distance(fields.hu, initial.hu)).toBeLessThan(1e-10);
});

test('a film that friction would stall without drying stops the run', SLOW, async () => {
  const film = uniformFlow({ H: 0.02, S: 0.2, n: 0.015, dx: 2, dry_depth: 0 });
  for (const backend of ['reference', 'cpu'])
    await expect(quietly(film, backend)).rejects.toThrow(/too thin for its friction .*set dry_depth/);
});

test('a ripple does not shear a current along a step in the bed', SLOW, async () => {
  const problem = water({
    domain: { x: [0, 100], y: [0, 100] },
    cells: 20,
    end_time: 3000,
    bed: { b: 'abs(y - 50) < 10 ? 0 : 2' },
    initial: { eta: '2.3 + 1e-3 * exp(-((x - 50)^2 + (y - 50)^2) / 400)', u: 0.5, v: 0 },
    boundary: { top: 'wall', bottom: 'wall' },
    monitor: { error: 'maximum(abs(u - 0.5))' },
  });
  expect((await quietly(problem)).after.monitors.error).toBeLessThan(1e-4);
});

test.each(['gf2', 'gf'])(
  'under %s a discharge enters a curved channel without a zigzag',
  SLOW,
  async (scheme) => {
    const { fields } = await quietly(
      water({
        scheme,
        domain: { x: [0, 400], y: [0, 80] },
        cells: [80, 16],
        end_time: 900,
        physics: { manning: 0.035 },
        define: { H: '4 - 3 * ((y - 40) / 40)^2' },
        bed: { b: '0.0005 * (400 - x) - H' },
        initial: { h: 'H', hu: 'H^(5/3) * sqrt(0.0005) / 0.035', v: 0 },
        boundary: {
          all: 'wall',
          left: { kind: 'discharge', value: 4.3 },
          right: { kind: 'slope', value: 0.0005 },
        },
      }),
    );
    const first = fields.hu.filter((_, at) => at % 80 === 0);
    expect(smallest(first)).toBeGreaterThan(3.9);
    expect(largest(first)).toBeLessThan(4.5);
  },
);

test.each([0.03, 'abs(y - 50) < 10 ? 0.03 : 0.06'])(
  'a channel with flood plains stays steady with n = %s',
  SLOW,
  async (manning) => {
    const { fields, after } = await quietly(
      water({
        domain: { x: [0, 200], y: [0, 100] },
        cells: 20,
        end_time: 600,
        define: { H: 'abs(y - 50) < 10 ? 2.3 : 0.3', normal: `H^(2/3) * sqrt(0.001) / (${manning})` },
        physics: { manning, dry_depth: 1e-4 },
        bed: { b: '0.001 * (200 - x) - H' },
        initial: { h: 'H', u: 'normal', v: 0 },
        boundary: { all: 'wall', left: 'fixed', right: { kind: 'slope', value: 0.001 } },
        monitor: { channel: 'at(u / normal, 100, 50)', plain: 'at(u / normal, 100, 10)' },
      }),
    );
    expect(peak(fields.hv.map((hv, at) => hv / fields.h[at]))).toBeLessThan(0.003);
    expectWithin(after.monitors.channel, 1, 0.002);
    expectWithin(after.monitors.plain, 1, 0.005);
  },
);

test('stepped banks raise the depth of an oblique channel by 14%', SLOW, async () => {
  const { after } = await quietly(
    water({
      domain: { x: [0, 600], y: [0, 130] },
      cells: [60, 13],
      end_time: 2500,
      parameters: { a: 0.14, H: 1.46856 },
      physics: { manning: 0.03 },
      define: { c: 'sqrt(1 + a^2)', wet: 'abs(y - 20 - a * x) / c < 20' },
      bed: { b: '0.001 * (600 - (x + a * (y - 20)) / c) + (wet ? 0 : 6)' },
      initial: { h: 'wet ? H : 0', u: 'wet ? 2 / H / c : 0', v: 'wet ? 2 * a / H / c : 0' },
      boundary: {
        all: 'wall',
        left: { kind: 'discharge', value: 2 },
        right: { kind: 'slope', value: 0.001 },
      },
      monitor: { ratio: 'at(h, 120, 20 + a * 120) / H' },
    }),
  );
  expectWithin(after.monitors.ratio, 1.13, 0.015);
});

const SHELVES = [
  ['gf2', 10, 'abs(y / D - 6) < 2 ? -2.3 : -1.2'],
  ['gf', 3, 'abs(y / D - 6) < 2 ? -2.3 : -0.3'],
  ['gf2', 3, '-1 + 1.2 * random(x, y, 2)'],
];

eachOf(
  test,
  SHELVES,
  (_, D) => D === 3,
)('under %s a ripple does not grow where the half faces begin, on cells of 10×%d', async (scheme, D, b) => {
  const seed = (n) => `1e-8 * random(x, y, ${n})`;
  const { fields } = await quietly(
    water({
      scheme,
      parameters: { D },
      domain: { x: [0, 120], y: [0, 12 * D] },
      cells: 12,
      end_time: 1000 * D,
      physics: { dry_depth: 1e-4 },
      bed: { b },
      initial: { eta: seed(5), u: seed(6), v: seed(7) },
      boundary: { top: 'wall', bottom: 'wall' },
    }),
  );
  expect(Math.max(peak(fields.hu), peak(fields.hv))).toBeLessThan(5e-8);
});

test('nor does one in a slow, rough river over an uneven bed', SLOW, async () => {
  const { fields } = await quietly(
    water({
      domain: { x: [0, 336], y: [0, 336] },
      cells: 12,
      end_time: 30_000,
      define: { H: '0.69 * (1 - 1.38 * random(floor(y / 28), 1, 28))' },
      physics: { dry_depth: 1e-4, manning: 0.14, accel_x: 9.812 * 1.3e-4 },
      bed: { b: '-H' },
      initial: { eta: '1e-8 * random(x, y, 5)', u: 'max(H, 0)^(2/3) * sqrt(1.3e-4) / 0.14', v: 0 },
      boundary: { top: 'wall', bottom: 'wall' },
    }),
  );
  expect(peak(fields.hv)).toBeLessThan(5e-8);
});
