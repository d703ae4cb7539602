import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { measureLatency } from '../../src/gpu/device/latency.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => vi.useRealTimers());

test.each([
  ['a quick answer is read once, after the earlier work', [500, 1], 0.001],
  ['a hiccup of the host does not count', [500, 70, 1], 0.001],
  ['a browser that always answers late is known as such', [500, 130, 100, 110], 0.1],
])('%s', async (_, milliseconds, expected) => {
  const waits = [...milliseconds];
  expect(await measureLatency(async () => vi.advanceTimersByTime(waits.shift()))).toBe(expected);
  expect(waits).toEqual([]);
});
