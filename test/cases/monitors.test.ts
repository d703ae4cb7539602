// How a case's [monitor] is read.

import { expect, test } from 'vitest';
import { gas } from '../support/boxes.js';
import { solve } from '../support/solve.js';

const watching = (formula, more) => gas({ monitor: { first: 1, watched: formula }, ...more });

test.each([
  [() => watching('rho'), /monitor.watched: the field rho can be used only inside integral/],
  [() => watching('x * integral(rho)'), /x, and what depends on it, can be used only inside/],
  [() => watching('integral(first)'), /the monitor first can be used only outside/],
  [() => watching('integral(rho - maximum(rho))'), /cannot stand inside another/],
  [() => watching('maximum(1, 2)'), /to compare numbers, use max\(\)/],
  [() => watching('at(rho, 3, 0)'), /x = 3, outside the domain/],
  [() => watching('integral(vorticty)'), /did you mean "vorticity"/],
  [() => gas({ monitor: { step: 1 } }), /history.csv has a column step already/],
])('%s is refused by its cause', (load, message) => {
  expect(load).toThrow(message);
});

test('monitors have their exact values, and may build on those above them', async () => {
  const monitor = {
    mass: 'integral(rho)',
    mean: 'integral(rho * arm) / mass + t',
    spread: 'maximum(v) - minimum(v)',
    gauge: 'at(u * v, 0.7, length / 4)',
    edge: 'at(u, 0, 1)',
    swirl: 'integral(vorticity)',
  };
  const more = {
    monitor,
    parameters: { length: 2 },
    define: { arm: 'x * length' },
    boundary: { all: 'extrapolate' },
  };
  const { after, problem } = await solve(gas(more));
  const expected = { mass: 4, mean: 2, spread: 5.25, gauge: 1.05, edge: 0.875, swirl: 4 };
  for (const [name, value] of Object.entries(expected))
    expect(after.monitors[name], name).toBeCloseTo(value, 12);
  expect(problem.notes).toEqual([]);
});

test('on a periodic grid a gauge and a derivative reach across the sides', async () => {
  const { after } = await solve(
    gas({ monitor: { corner: 'at(u + v, 0, 0)', swirl: 'integral(vorticity)' } }),
  );
  expect(after.monitors).toEqual({ corner: expect.closeTo(3.5, 12), swirl: expect.closeTo(0, 12) });
});
