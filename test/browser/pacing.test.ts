// The pacing of batches and frames, against a simulated clock.

import { expect, test } from 'vitest';
import { FramePacer } from '../../src/app/run/frame-pacer.js';
import { BatchSizer } from '../../src/simulation/batch-sizer.js';

const STEP_SECONDS = 2e-4;
const SECONDS = 60;

/** A GPU that does its work in order, and whose answers take `wait`. Gives the frames a second and the solver's share. */
async function play({
  isHardware = true,
  drawing,
  latency = 1e-3,
  wait = (work) => latency + work,
  refresh = 60,
  firstDrawing = 0,
}) {
  let [clock, queued, frames, waited, steps] = [0, firstDrawing, 0, 0, 0];
  const sizer = new BatchSizer(latency);
  const pacer = new FramePacer({ isHardware, latency, refreshSeconds: () => 1 / refresh, now: () => clock });
  const answer = (work) => {
    const seconds = wait(queued + work);
    [clock, queued] = [clock + seconds, 0];
    return seconds;
  };
  const work = {
    async solve(seconds) {
      const count = sizer.stepsFor(Math.min(seconds, 0.25));
      sizer.record(count, answer(count * STEP_SECONDS));
      steps += count;
      return count;
    },
    async draw(isHurried) {
      frames++;
      clock += 2e-4;
      if (isHurried) return void (queued += drawing);
      waited++;
      clock += firstDrawing;
      firstDrawing = 0;
      for (const part of [drawing / 2, drawing / 2]) answer(part);
    },
  };
  while (clock < SECONDS) await pacer.frame(work);
  return { rate: frames / clock, waits: waited / clock, share: (steps * STEP_SECONDS) / clock };
}

test.each([
  [60, 0.0005],
  [60, 0.003],
  [120, 0.001],
])(
  'a display of %d Hz is kept up with when a frame costs %d s, and frames hardly ever wait',
  async (refresh, drawing) => {
    const { rate, waits, share } = await play({ refresh, drawing, firstDrawing: 0.3 });
    expect(rate / refresh).toBeGreaterThan(0.95);
    expect(rate / refresh).toBeLessThan(1.1);
    expect(waits).toBeLessThan(0.6);
    expect(share).toBeGreaterThan(0.65);
  },
);

test('drawing that is a little dearer takes every second refresh', async () => {
  expect((await play({ drawing: 0.007 })).rate).toBeCloseTo(30, -0.6);
});

test.each([
  [true, 0.1, 0.9],
  [false, 0.002, 0.95],
  [false, 0.1, 0.94],
])(
  'on hardware: %s, drawing of %d s leaves the solver %d of the time',
  async (isHardware, drawing, least) => {
    expect((await play({ isHardware, drawing })).share).toBeGreaterThan(least);
  },
);

test.each([
  ['answers on a timer of 100 ms', (work) => 0.1 * Math.max(1, Math.ceil(work / 0.1))],
  ['adds 100 ms to each answer', (work) => 0.1 + work],
])('a browser that %s gets five frames a second', async (_, wait) => {
  const { rate, waits, share } = await play({ isHardware: false, drawing: 0.001, latency: 0.1, wait });
  expect(rate).toBeGreaterThan(5.5);
  expect(waits).toBe(0);
  expect(share).toBeGreaterThan(0.25);
});

test('left to itself, a batch outlasts the wait several times', () => {
  const sizer = new BatchSizer(0.1);
  for (let n = 0; n < 12; n++) sizer.record(sizer.stepsFor(), 0.1 + sizer.stepsFor() * STEP_SECONDS);
  expect(sizer.stepsFor() * STEP_SECONDS).toBeCloseTo(0.7, 2);
});
