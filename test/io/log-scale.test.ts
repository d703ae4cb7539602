import { expect, test } from 'vitest';
import { logColourRange, logTicks } from '../../src/io/pictures/log-scale.js';

test.each([
  [
    [0.5, 100],
    [0.5, 100],
  ],
  [
    [-8, -2],
    [2, 8],
  ],
  [
    [-4, 1],
    [4e-6, 4],
  ],
  [
    [0, 0],
    [1e-6, 1],
  ],
])('a field within %j is shown over %j', (extremes, range) => {
  expect(logColourRange(extremes)).toEqual(range);
});

test.each([
  [[0.1, 100], 5, '0.1 1 10 100'],
  [[0.9, 30], 5, '1 2 5 10 20'],
  [[1e-12, 1], 3, '1e−10 1e−5 1'],
  [[1, 2], 2, '1.0 1.5 2.0'],
])('%j with room for %d ticks has %s', (range, count, labels) => {
  const ticks = logTicks(range, count);
  expect(ticks.map(({ label }) => label).join(' ')).toBe(labels);
  for (const { share, label } of ticks)
    expect((range[0] * (range[1] / range[0]) ** share) / Number(label.replace('−', '-'))).toBeCloseTo(1, 9);
});
