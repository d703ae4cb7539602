// What the host asks of the device. On hardware each dispatch and each wait costs more than a small grid's step.

import { expect, onTestFinished, test } from 'vitest';
import { loadCase } from '../../src/index.js';
import { device, start } from '../support/solve.js';
import { countDispatches, countWaits } from '../support/watching.js';

async function started(definition, options) {
  const solver = await start(
    loadCase({ domain: { x: [0, 1], y: [0, 1] }, end_time: 1e6, ...definition }),
    'gpu',
    options,
  );
  onTestFinished(() => solver.destroy());
  return solver;
}

test('a batch that outlasts the values of a time-dependent boundary sends few idle dispatches', async () => {
  // A curve that needs hundreds of knots a step.
  const left = { kind: 'level', value: '1 + 0.01 * sin(40 * t)' };
  const flow = { equation: 'shallow-water', cells: [8, 1], initial: { h: 1, u: 0, v: 0 } };
  const { engine } = await started({ ...flow, boundary: { left, right: 'open' } });
  const [perStep, steps] = [engine.plan.steps[0][0].length, 1000];
  let sent;
  const waits = await countWaits(device, async () => {
    sent = await countDispatches(device, () => engine.advance(steps, Infinity));
  });
  expect([engine.clock.steps, waits > 3]).toEqual([steps, true]);
  expect(sent).toBeLessThan(1.05 * perStep * steps);
});

test.each([
  ['on the host', 40, {}],
  ['on the device, in bands', 300, { bindingBytes: 2 ** 20 }],
])('a history row that is reduced %s waits once, and so does a snapshot', async (_, cells, options) => {
  const monitor = {
    enstrophy: 'integral(vorticity^2)',
    darkest: 'maximum(dye)',
    gauge: 'at(vorticity + dye, 0.3, 0.999)',
    other: 'at(rho, 0.5, 0.5)',
    rare: 'integral(erf(v))',
  };
  const initial = { rho: 1, u: 'sin(2 * pi * y)', v: 0.5, p: 1, dye: 'x' };
  const solver = await started({ equation: 'euler', cells, initial, monitor }, options);
  await solver.diagnostics();
  await solver.advanceSteps(1);
  expect(await countWaits(device, () => solver.diagnostics())).toBe(1);
  expect(await countWaits(device, () => solver.snapshot())).toBe(1);
  expect((await solver.diagnostics()).monitors).toMatchObject({
    enstrophy: expect.closeTo(2 * Math.PI ** 2, 0),
    other: expect.closeTo(1, 5),
    rare: expect.closeTo(0.5205, 4),
  });
});
