import { expect } from 'vitest';

export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
export const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
export const peak = (values) => largest(values.map(Math.abs));
export const distance = (a, b) => peak(Float64Array.from(a, (value, n) => value - b[n]));

export const relativeL2 = (actual, expected) =>
  Math.sqrt(
    expected.reduce((sum, value, n) => sum + (actual[n] - value) ** 2, 0) /
      expected.reduce((sum, value) => sum + value ** 2, 0),
  );

export function expectWithin(actual, expected, share, label = '') {
  expect(Math.abs(actual / expected - 1), `${label} ${actual} against ${expected}`).toBeLessThanOrEqual(
    share,
  );
}

export function transposed(values, nx, ny) {
  return values.map((_, n) => values[(n % ny) * nx + Math.floor(n / ny)]);
}

export function joinChunks(chunks) {
  return new Uint8Array(Buffer.concat(Array.from(chunks, (chunk) => Buffer.from(chunk))));
}

/** Property tests are seeded, so that a failure comes back. */
export const seeded = (numRuns) => ({ seed: 20_250_627, numRuns });
