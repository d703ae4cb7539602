import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { hardwareTuning } from '../../src/gpu/tuning/tuning.js';
import { loadCase } from '../../src/index.js';
import { host, useHost } from '../../src/host/host.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { eachOf } from '../support/slow.js';
import { device, expectSameResult, solve, start } from '../support/solve.js';
import { withChangedShaders } from '../support/tampering.js';

const real = host();
const remembered = new Map();
useHost({ ...real, memo: remembered });
beforeEach(() => remembered.clear());
afterAll(() => useHost(real));

/** A trial then takes five steps. */
const SECONDS_PER_STEP = 0.02;
const A_DAY = 86_400;

async function tuneFully(sim, expectedSeconds = A_DAY) {
  for (let trial = 0; trial < 7; trial++) await sim.engine.tuner.improve(SECONDS_PER_STEP, expectedSeconds);
}

/** Real trials, with a clock by which each rival wins. */
function favourRivals({ engine: { tuner } }) {
  const measure = tuner.measure.bind(tuner);
  let turns = 0;
  tuner.measure = async (steps) => ({ ...(await measure(steps)), seconds: turns++ % 2 ? 1 : 2 });
}

eachOf(
  test,
  [
    ['gf', 'auto'],
    ['gf2', 'auto'],
    ['fv1', 'fused'],
  ],
  (scheme) => scheme === 'gf2',
)('trials and changes of launch in mid-run leave the result of %s as it is', async (scheme, kernel) => {
  const problem = probeProblem('euler', 'wall', { scheme });
  const sim = await start(problem, 'gpu', { kernel });
  const before = sim.engine.plan.launch;
  favourRivals(sim);
  for (let trial = 0; trial < 7; trial++) {
    await sim.advanceSteps(3);
    await sim.engine.tuner.improve(SECONDS_PER_STEP, A_DAY);
  }
  expect(sim.kernel).toBe('fused');
  expect(sim.engine.plan.launch.tuning).not.toEqual(before.tuning);
  expectSameResult(await sim.snapshot(), (await solve(problem, 'gpu', { steps: 21 })).snapshot);
  sim.destroy();
});

const problem = probeProblem('acoustics', 'periodic');

test('explicit settings stay, and the winner is remembered for the same settings', async () => {
  const options = { stripWidth: 3, stripLength: 5 };
  const [first, second] = [await start(problem, 'gpu', options), await start(problem, 'gpu', options)];
  const { workgroupSize } = first.engine.plan.launch.tuning;
  favourRivals(first);
  await tuneFully(first);
  expect(first.engine.plan.launch).toEqual({
    kernel: 'two-pass',
    tuning: { ...options, workgroupSize: 4 * workgroupSize },
  });
  second.engine.tuner.measure = () => expect.unreachable();
  await tuneFully(second);
  expect(second.engine.plan.launch).toEqual(first.engine.plan.launch);
  for (const sim of [first, second]) sim.destroy();
});

describe.each(['single', 'extended'])('in %s', (precision) => {
  test.each([
    ['rounds otherwise is taken', 'let tau = DELTA /', 'let tau = 1.0000002 * DELTA /', true],
    ['has a wrong coefficient is not', 'let tau = DELTA /', 'let tau = 1.002 * DELTA /', false],
    [
      'is wrong in one cell is not',
      'q, own, i, row, dt),',
      'q, own * select(1, 1.01, i == 36 && j == 7), i, row, dt),',
      false,
    ],
  ])('a faster shape that %s', async (_, right, wrong, isTaken) => {
    const sim = await start(problem, 'gpu', { precision, kernel: 'fused', stripWidth: 2, stripLength: 5 });
    const { launch } = sim.engine.plan;
    favourRivals(sim);
    await withChangedShaders(device, right, wrong, () => tuneFully(sim));
    expect(sim.engine.tuner.trials).toMatchObject([{ isSound: isTaken }]);
    expect(sim.engine.plan.launch.tuning.workgroupSize).toBe((isTaken ? 4 : 1) * launch.tuning.workgroupSize);
    await sim.advanceSteps(3);
    const unchanged = await solve(problem, 'gpu', { precision, steps: 3 });
    expect(isDeepStrictEqual(await sim.snapshot(), unchanged.snapshot)).toBe(!isTaken);
    sim.destroy();
  });
});

test.each(['gf', 'gf4'])(
  'under %s a faster fused kernel is named once, and the run stays as it is',
  async (scheme) => {
    const walled = probeProblem('acoustics', { left: 'fixed', right: 'wall' }, { scheme });
    const shape = { workgroupSize: 4, stripWidth: 2, stripLength: 9 };
    for (const isRemembered of [false, true]) {
      const sim = await start(walled, 'gpu', shape);
      const [gains, { memoryBytes }] = [[], sim.engine];
      sim.engine.tuner.onFusedGain = (gain) => gains.push(gain);
      favourRivals(sim);
      await sim.advanceSteps(3);
      await tuneFully(sim);
      await sim.advanceSteps(3);
      expect([gains, sim.kernel, sim.engine.tuner.trials.length]).toEqual([
        [2],
        'two-pass',
        isRemembered ? 0 : 1,
      ]);
      expect(sim.engine.memoryBytes).toBeLessThan(memoryBytes + 2 ** 16);
      expect(await sim.snapshot()).toEqual((await solve(walled, 'gpu', { steps: 6 })).snapshot);
      sim.destroy();
    }
  },
);

test('a run can go without trials', async () => {
  const sim = await start(problem, 'gpu', { tune: false });
  expect(sim.engine.tuner).toBeUndefined();
  sim.destroy();
});

test('a short run makes no trial', async () => {
  const sim = await start(problem, 'gpu', { kernel: 'auto' });
  sim.engine.tuner.measure = () => expect.unreachable();
  await tuneFully(sim, 5);
  expect([sim.kernel, remembered.size]).toEqual(['two-pass', 0]);
  sim.destroy();
});

test.each([
  [128, 64],
  [256, 256],
  [512, 256],
  [1024, 512],
  [4096, 4096],
])('%i×%i keeps a hardware GPU full', (nx, ny) => {
  const { stripWidth, stripLength } = hardwareTuning(
    loadCase('kelvin-helmholtz', { cells: [nx, ny] }),
    'single',
  );
  expect((nx / stripWidth) * (ny / stripLength)).toBeGreaterThanOrEqual(Math.min(nx * ny, 65_536));
});
