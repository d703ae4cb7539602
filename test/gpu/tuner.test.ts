import { afterAll, beforeEach, expect, test } from 'vitest';
import { hardwareTuning } from '../../src/gpu/tuning/tuning.js';
import { loadCase } from '../../src/index.js';
import { host, useHost } from '../../src/host/host.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { device, solve, start } from '../support/solve.js';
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

test.each([
  ['gf', 'auto'],
  ['gf2', 'auto'],
  ['fv1', 'fused'],
])('trials and changes of launch in mid-run leave the result of %s as it is', async (scheme, kernel) => {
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
  expect(await sim.snapshot()).toEqual((await solve(problem, 'gpu', { steps: 21 })).snapshot);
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

test('a shape that gives other bits is not taken, however fast', async () => {
  const sim = await start(problem, 'gpu', { stripWidth: 2, stripLength: 5 });
  const { launch } = sim.engine.plan;
  favourRivals(sim);
  await withChangedShaders(device, 'var tau = DELTA /', 'var tau = 1.000001 * DELTA /', () => tuneFully(sim));
  expect(sim.engine.plan.launch).toEqual(launch);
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
