// A step must not pass over what a side does between its two ends.

import { describe, expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { crossCheck } from '../../src/simulation/cross-check/cross-check.js';
import { expectWithin } from '../support/numbers.js';
import { eachOf, SLOW } from '../support/slow.js';
import { device, solve, start } from '../support/solve.js';

const DRY = {
  end_time: 1500,
  bed: { b: '0.001 * x' },
  physics: { dry_depth: 1e-3, manning: 0.03 },
  initial: { h: 0, u: 0, v: 0 },
};
/** Its steps are 4.5 long. */
const WET = { end_time: 300, bed: { b: -10 }, initial: { eta: 0, u: 0, v: 0 } };
const WAVE = '0,-1\n960,-1\n1020,1\n1140,2\n1260,1\n1320,-1\n3600,-1';

/** A value with a line break is a series. */
function channel(base, kind, value, more) {
  const left = String(value).includes('\n') ? { kind, file: 'side.csv' } : { kind, value };
  return loadCase(
    {
      equation: 'shallow-water',
      scheme: 'gf2',
      domain: { x: [0, 2000], y: [0, 100] },
      cells: [20, 1],
      boundary: { left, right: 'wall' },
      monitor: { deepest: 'maximum(h_max + min(b, 0))', volume: 'integral(h + min(b, 0)) / 100' },
      ...base,
      ...more,
    },
    { readFile: () => new TextEncoder().encode(value) },
  );
}

async function monitorsOf(problem, backend, every = problem.endTime) {
  const solver = await start(problem, backend);
  for (let time = every; time < problem.endTime; time += every) await solver.advanceTo(time);
  await solver.advanceTo(problem.endTime);
  const { monitors } = await solver.diagnostics();
  solver.destroy();
  return monitors;
}

eachOf(
  describe,
  ['reference', 'cpu', 'gpu'],
  (backend) => backend !== 'cpu',
)('on the %s', (backend) => {
  test('a level that stands 2 high for a few minutes floods dry land', async () => {
    const { deepest } = await monitorsOf(channel(DRY, 'level', WAVE), backend);
    expectWithin(deepest, 2 - 0.05, 0.025);
    if (backend !== 'cpu') return;
    const fine = await monitorsOf(channel(DRY, 'level', WAVE, { cfl: 0.1 }), backend, 20);
    expectWithin(deepest, fine.deepest, 0.01);
  });

  test('a wave that is far shorter than a step brings what it does in short steps', async () => {
    const wave = (more) =>
      channel(WET, 'open', 't > 13.306 && t < 13.506 ? 1e-4 : 0', { end_time: 20, ...more });
    const { volume } = await monitorsOf(wave(), backend);
    expectWithin(volume, (await monitorsOf(wave({ dt: 0.02 }), 'cpu')).volume, 0.01);
  });
});

eachOf(
  test,
  [
    ['a series over smooth dry land', { ...DRY, physics: { dry_depth: 1e-3 } }, 'level', WAVE],
    ['a spike in a series', WET, 'level', '0,0\n203,0\n203.5,1\n204,0\n300,0'],
    ['a pulse of discharge', WET, 'discharge', 'abs(t - 203.3) < 0.3 ? 5 : 0'],
    ['a narrow bell', WET, 'level', '0.5 * exp(-((t - 203) / 0.5)^2)'],
    ['a pulse on a tide', WET, 'open', '0.01 * sin(t / 500) + (abs(t - 203.3) < 0.2 ? 0.5 : 0)'],
  ],
  (name) => !name.includes('dry land'),
)('%s gives the same result at any cfl and with any output times', async (_, base, kind, value) => {
  const expected = await monitorsOf(channel(base, kind, value, { cfl: 0.1 }), 'cpu');
  expect(expected.deepest).toBeGreaterThan(0.03);
  for (const every of [undefined, 20]) {
    const found = await monitorsOf(channel(base, kind, value, { cfl: 0.45 }), 'cpu', every);
    for (const name of ['deepest', 'volume']) expectWithin(found[name], expected[name], 0.01);
  }
});

test('a tide takes no more steps for being sampled densely, and rounded', async () => {
  const rows = Array.from({ length: 6001 }, (_, n) => `${n / 2},${Math.sin(n / 2000).toFixed(3)}`);
  const stepsOf = async (value) => (await solve(channel(WET, 'level', value, { end_time: 3000 }))).steps;
  const free = await stepsOf(0);
  for (const value of [rows.join('\n'), 'sin(t / 1000)']) expectWithin(await stepsOf(value), free, 0.1);
});

test('the steps through a pulse are the same in batches of any size', async () => {
  const problem = channel(WET, 'level', '0.1 * sin(t / 9) + (abs(t - 50) < 1 ? 0.5 : 0)', { end_time: 80 });
  const whole = await solve(problem);
  const solver = await start(problem);
  while (solver.time < 80) await solver.batch({ time: 80, steps: solver.steps + 3 });
  expect((await solver.snapshot()).fields).toEqual(whole.fields);
  solver.destroy();
});

test('the GPU chooses those steps as the reference does', SLOW, async () => {
  const problem = channel(WET, 'level', '0,0\n9,0\n9.5,0.3\n10,0\n14,0\n14.001,0.2\n300,0.2');
  expect((await crossCheck(problem, { device, steps: 150 })).passed).toBe(true);
});
