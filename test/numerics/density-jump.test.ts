import { expect, test } from 'vitest';
import { createSimulation, listCases, loadCase } from '../../src/node/index.js';
import { ENGINES } from '../support/engines.js';
import { solve } from '../support/solve.js';

const gas = (rho, more = {}, p = 1) =>
  loadCase({
    equation: 'euler',
    scheme: 'gf2',
    domain: { x: [0, 1], y: [0, 1] },
    cells: [10, 20],
    end_time: 1,
    initial: { rho, u: 0.5, v: 0, p },
    ...more,
  });

async function notesOnJumps(problem, options = { backend: 'reference' }) {
  const simulation = await createSimulation(problem, options);
  simulation.destroy();
  return simulation.notes.filter((note) => note.includes('the density jumps'));
}

test.each(ENGINES)('a large jump gets a note, on the %s in %s', async (backend, precision) => {
  for (const rho of ['x < 0.5 ? 100 : 1', 'y > 0.9 ? 100 : 1'])
    expect(await notesOnJumps(gas(rho), { backend, precision })).toEqual([
      expect.stringMatching(/factor of 100 .* gf2 undershoots .* half .* gf4 .* fv2/),
    ]);
});

test.each(['1 + 9 * x', '1 + 9 * y'])('so does the jump of %s across a periodic side', async (rho) => {
  expect(await notesOnJumps(gas(rho, { scheme: 'gf' }))).toEqual([expect.stringMatching(/gf undershoots/)]);
});

test('a small jump, a slope, a shock tube and a scheme that copes get none', async () => {
  const walls = { left: 'wall', right: 'wall' };
  for (const problem of [
    gas('x < 0.5 ? 2 : 1'),
    gas('1 + 9 * x', { boundary: walls }),
    gas('x < 0.5 ? 1 : 0.125', {}, 'x < 0.5 ? 1 : 0.1'),
    gas('x < 0.5 ? 100 : 1', { scheme: 'fv2' }),
    gas('x < 0.5 ? 100 : 1', { scheme: 'gf4' }),
  ])
    expect(await notesOnJumps(problem)).toEqual([]);
});

test('no built-in case gets one', async () => {
  const gases = listCases()
    .map((name) => loadCase(name))
    .filter(({ equation }) => equation === 'euler');
  expect(gases.length).toBeGreaterThan(5);
  for (const problem of gases) expect(await notesOnJumps(problem)).toEqual([]);
});

test.each(['fv2', 'gf-shock'])(
  '%s, which the note names, undershoots by less than a hundredth',
  async (scheme) => {
    const monitor = { least: 'minimum(rho)' };
    const slab = gas('abs(x - 0.5) < 0.1 ? 100 : 1', { scheme, cells: [400, 1], monitor });
    expect((await solve(slab)).after.monitors.least).toBeGreaterThan(0.99);
  },
);
