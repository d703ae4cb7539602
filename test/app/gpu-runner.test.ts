import { expect, test } from 'vitest';
import { GpuRunner } from '../../src/app/run/runners/gpu-runner.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { start } from '../support/solve.js';

const FOR_EVER = { time: Infinity, steps: Infinity };

test("neither the app's clock nor the library's shows the tuner's trial steps, which are taken back", async () => {
  const solver = await start(probeProblem('acoustics', 'periodic'), 'gpu');
  const { engine, sizer, problem } = solver;
  // Without a page there is no field to draw.
  const runner = new GpuRunner(problem, solver);
  // With a known pace the first batch ends in a trial. It is real, and the clock is read after each half.
  Object.defineProperty(sizer, 'settledSecondsPerStep', { value: 0.02 });
  const measure = engine.tuner.measure.bind(engine.tuner);
  const shown = [];
  engine.tuner.measure = (steps) =>
    measure(steps).finally(() => shown.push(Math.max(runner.status.steps, solver.steps)));
  await runner.batch(FOR_EVER, 0);
  expect(runner.status.steps).toBe(1);
  expect(shown).toHaveLength(2);
  expect(Math.max(...shown)).toBeLessThanOrEqual(1);
  solver.destroy();
});
