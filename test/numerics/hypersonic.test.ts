// A fast gas has few digits of its pressure in f32, so `auto` takes more.

import { expect, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { solve, start } from '../support/solve.js';

const wave = (u, more) =>
  loadCase({
    equation: 'euler',
    scheme: 'gf2',
    domain: { x: [0, 1], y: [0, 1] },
    cells: [100, 1],
    end_time: 0.1,
    initial: { rho: '1 + 0.2 * sin(2 * pi * x)', u, v: 0, p: 1 },
    monitor: { error: 'maximum(abs(p - 1))' },
    ...more,
  });
const STANDING_IN = { standsIn: true, onNote() {} };

test.each([
  ['cpu', 2e-11],
  ['gpu', 3e-4],
])('a density wave at Mach 85 keeps its pressure on the %s', async (backend, error) => {
  expect((await solve(wave(100), backend, STANDING_IN)).after.monitors.error).toBeLessThan(error);
});

test.each([
  ['Mach 13', wave(15), 'single'],
  ['Mach 25', wave(30), 'double'],
  [
    'a jet from a fixed side',
    wave('x < 0 ? 100 : 1', { boundary: { left: 'fixed', right: 'fixed' } }),
    'double',
  ],
  ['a long fall', wave(1, { parameters: { accel_x: 1 }, end_time: 100 }), 'double'],
  [
    'a fall between walls',
    wave(1, { parameters: { accel_x: 1 }, end_time: 100, boundary: { left: 'wall', right: 'wall' } }),
    'single',
  ],
])('the precision for %s', async (_, problem, expected) => {
  const solver = await start(problem, 'cpu', STANDING_IN);
  solver.destroy();
  expect(solver.precision).toBe(expected);
});

test.each([
  [100, 'cpu', 'single', /single precision may give a wrong result, since the gas .* so fast/],
  [1000, 'gpu', 'auto', /so fast .* too little even for extended/],
])('a speed of %d gets a note on the %s in %s', async (u, backend, precision, note) => {
  const solver = await start(wave(u), backend, { precision, onNote() {} });
  solver.destroy();
  expect(solver.notes).toEqual([expect.stringMatching(note)]);
});
