import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { workerCount } from '../../src/cpu/slabs/threads.js';
import { host, useHost } from '../../src/host/host.js';
import { crossCheck, loadCase } from '../../src/index.js';
import { SCHEME_NAMES } from '../../src/model/schemes.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { device, solve, start } from '../support/solve.js';

function changeHost(changes) {
  const real = host();
  useHost({ ...real, ...changes });
  onTestFinished(() => useHost(real));
}

describe.each(SCHEME_NAMES)('%s', (scheme) => {
  test.each([
    ['euler', 'periodic'],
    ['shallow-water', { left: 'fixed', right: 'outflow', bottom: 'wall', top: 'fixed' }],
  ])('gives the same bits on 1, 2 and 3 threads, for %s with %j sides', async (equation, boundary) => {
    const problem = probeProblem(equation, boundary, { scheme, endTime: 0.2 });
    const run = async (threads) => {
      const { snapshot, after } = await solve(problem, 'cpu', { threads });
      return { snapshot, after };
    };
    const alone = await run(1);
    expect(await run(2)).toEqual(alone);
    expect(await run(3)).toEqual(alone);
  });
});

test('so do slabs of two rows, across a perturbation', async () => {
  const base = loadCase('vortex-perturbation', { cells: [9, 7], scheme: 'gf2', endTime: 2 });
  const problem = { ...base, perturbation: { ...base.perturbation, time: 1 } };
  expect((await solve(problem, 'cpu', { threads: 50 })).snapshot).toEqual(
    (await solve(problem, 'cpu', { threads: 1 })).snapshot,
  );
});

test.each(['euler', 'rk2'])(
  'under %s a fault has the same first cell, though every slab has one',
  async (integrator) => {
    const problem = loadCase('dam-break', {
      cells: 40,
      scheme: 'gf',
      integrator,
      parameters: { outside: 0.02 },
    });
    const faultOn = (threads) => solve(problem, 'cpu', { threads }).catch(({ fault }) => fault);
    const alone = await faultOn(1);
    expect(alone.field).toBe('h');
    expect([await faultOn(2), await faultOn(3)]).toEqual([alone, alone]);
  },
);

test('the cross-check gives the same report on any number', async () => {
  const check = (threads) =>
    crossCheck(probeProblem('euler', 'wall'), { device, threads, precision: 'extended', steps: 40 });
  expect(await check(3)).toEqual(await check(1));
});

test('a case with a published curve runs on threads', async () => {
  const [one, two] = [1, 2].map((threads) =>
    solve(loadCase('thacker-bowl', { cells: 64 }), 'cpu', { threads, steps: 3 }),
  );
  expect((await two).fields).toEqual((await one).fields);
});

test('the default suits the grid and the cores', () => {
  changeHost({ cores: () => 16 });
  const defaults = [
    [32, 32],
    [128, 64],
    [16384, 1],
    [4096, 4096],
  ].map((cells) => workerCount(loadCase('kelvin-helmholtz', { cells }), Infinity));
  expect(defaults).toEqual([0, 2, 1, 16]);
});

test('the default gives a short run fewer threads', async () => {
  changeHost({ cores: () => 2 });
  const threadsFor = async (changes, options) =>
    (await start(loadCase('kelvin-helmholtz', { cells: [128, 64], ...changes }), 'cpu', options)).threads;
  expect([
    await threadsFor({}),
    await threadsFor({ endTime: 8 }),
    await threadsFor({}, { stepLimit: 100 }),
    await threadsFor({ endTime: 8 }, { stepLimit: 10_000 }),
    await threadsFor({ endTime: 8 }, { threads: 2 }),
  ]).toEqual([2, 1, 1, 2, 2]);
});

test('a caller that may be blocked starts a lone worker only for a large grid', () => {
  const workers = [256, 1024].map((cells) =>
    workerCount(loadCase('kelvin-helmholtz', { cells }), 1, { mayBlock: true }),
  );
  expect(workers).toEqual([0, 1]);
});

test('a Slurm task keeps to its cores', () => {
  vi.stubEnv('SLURM_CPUS_PER_TASK', '1');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(workerCount(loadCase('kelvin-helmholtz'), Infinity)).toBe(1);
});

test('where threads cannot start, a run takes one and says so, unless its caller asked for more', async () => {
  const { startThread } = host();
  changeHost({ cores: () => 2, startThread: () => startThread('throw new Error("forbidden")') });
  const { threads, notes } = await start(loadCase('kelvin-helmholtz'));
  expect([threads, notes]).toEqual([1, [expect.stringContaining('could not start (forbidden)')]]);
  await expect(start(loadCase('kelvin-helmholtz'), 'cpu', { threads: 2 })).rejects.toThrow(
    'A CPU thread failed (forbidden)',
  );
  await expect(start(loadCase('kelvin-helmholtz'), 'cpu', { threads: 0 })).rejects.toThrow(
    'positive whole number',
  );
});
