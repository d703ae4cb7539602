import { expect, test } from 'vitest';
import { smoothed } from '../../src/io/pictures/smoothing.js';
import { traceStreamlines } from '../../src/io/pictures/streamlines.js';
import { isLand, OPAQUE } from '../../src/io/pictures/terrain.js';

const sampled = (columns, rows, valueAt) =>
  Float64Array.from({ length: columns * rows }, (_, n) =>
    valueAt((n % columns) + 0.5, Math.floor(n / columns) + 0.5),
  );
const whole = (columns, rows) => ({ i: 0, j: 0, columns, rows });

test('smoothing is exact for a monotone quadratic', () => {
  const quadratic = (x, y) => x * x + 3 * x * y + 2 * y * y;
  const picture = { width: 8, height: 7, values: sampled(8, 7, quadratic) };
  const { values } = smoothed(picture, { i: 2, j: 3, columns: 4, rows: 2 }, 20, 6);
  sampled(20, 6, (x, y) => quadratic(2 + x / 5, 3 + y / 3)).forEach((exact, n) =>
    expect(values[n]).toBeCloseTo(exact, 11),
  );
});

test('smoothing does not overshoot at a jump of 100:1', () => {
  const picture = { width: 8, height: 8, values: sampled(8, 8, (x, y) => (x + y > 8 ? 100 : 1)) };
  const { values } = smoothed(picture, whole(8, 8), 80, 80);
  expect([Math.min(...values), Math.max(...values)]).toEqual([1, 100]);
});

test("a hill's height does not leak into the water beside it", () => {
  const picture = { width: 2, height: 1, values: [1, 50], land: Uint32Array.of(0, OPAQUE + 0x102030) };
  const { values, land } = smoothed(picture, whole(2, 1), 8, 1);
  expect([...land].map(isLand)).toEqual([false, false, false, false, true, true, true, true]);
  expect([...values.subarray(0, 4)]).toEqual([1, 1, 1, 1]);
  expect(land[4]).toBe(OPAQUE + 0x102030);
});

test('the streamlines of a rigid rotation are circles, and run with the flow', () => {
  const flow = {
    columns: 40,
    rows: 20,
    u: sampled(40, 20, (_, y) => 10 - y),
    v: sampled(40, 20, (x) => x - 20),
  };
  const lines = traceStreamlines(flow, 400, 200, 20).filter((line) => line.length > 3);
  const inner = lines
    .map((line) => line.map(([x, y]) => [x - 200, y - 100]))
    .filter(([first]) => Math.hypot(...first) < 90);
  expect(inner.length).toBeGreaterThan(2);
  for (const line of inner) {
    for (const point of line)
      expect(Math.abs(Math.hypot(...point) - Math.hypot(...line[0]))).toBeLessThan(0.2);
    expect(line[0][0] * line[1][1] - line[0][1] * line[1][0]).toBeGreaterThan(0);
  }
});

test('still water has no streamlines', () => {
  const flow = { columns: 20, rows: 4, u: sampled(20, 4, (x) => Number(x < 10)), v: new Float64Array(80) };
  const reach = traceStreamlines(flow, 200, 40, 10).flatMap((line) => line.map(([x]) => x));
  expect(Math.max(...reach)).toBeGreaterThan(95);
  expect(Math.max(...reach)).toBeLessThan(105);
  expect(traceStreamlines({ ...flow, u: flow.v }, 200, 40, 10)).toEqual([]);
});
