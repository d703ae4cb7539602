// The pacing of batches and frames, against a simulated clock.

import { expect, test } from 'vitest';
import { FramePacer } from '../../src/app/frame-pacer.js';
import { BatchSizer } from '../../src/simulation/batch-sizer.js';

const STEP_SECONDS = 2e-4;
const WAITS = {
  'answers on a timer of 100 ms': (work) => 0.1 * Math.max(1, Math.ceil(work / 0.1)),
  'adds 100 ms to each answer': (work) => 0.1 + work,
};

test.each(Object.entries(WAITS))('a browser that %s gets five frames a second', (_, wait) => {
  const [sizer, pacer] = [new BatchSizer(0.1), new FramePacer(false, 0.1)];
  let [clock, frames, steps] = [0, 0, 0];
  for (; clock < 10; frames++) {
    const [started, before] = [clock, steps];
    do {
      const count = sizer.stepsFor(pacer.seconds);
      sizer.record(count, wait(count * STEP_SECONDS));
      clock += wait(count * STEP_SECONDS);
      steps += count;
    } while (!pacer.isDue(clock - started, steps - before));
    pacer.drew(pacer.waitsForDrawing ? 0.2 : 0.001);
  }
  expect(frames).toBeGreaterThan(55);
  expect(steps * STEP_SECONDS).toBeGreaterThan(2.5);
});

test('left to itself, a batch outlasts the wait several times', () => {
  const sizer = new BatchSizer(0.1);
  for (let n = 0; n < 12; n++) sizer.record(sizer.stepsFor(), 0.1 + sizer.stepsFor() * STEP_SECONDS);
  expect(sizer.stepsFor() * STEP_SECONDS).toBeCloseTo(0.7, 2);
});

test('slow drawing makes frames rarer, but only once it has been seen twice', () => {
  const pacer = new FramePacer(true, 0.001);
  pacer.drew(0.102);
  expect(pacer.seconds).toBe(1 / 60);
  pacer.drew(0.102);
  expect(pacer.seconds).toBeCloseTo(1.4);
});
