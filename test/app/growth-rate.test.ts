import { expect, test } from 'vitest';
import { fitGrowth } from '../../src/app/panels/plotting/growth-rate.js';

const x = Array.from({ length: 10 }, (_, n) => n);
const fit = (logarithm, span = [0, 9]) => fitGrowth({ x, y: x.map((t) => Math.exp(logarithm(t))) }, span);

test('an exponential has its rate, and no uncertainty', () => {
  const { rate, uncertainty } = fit((t) => 1.5 * t - 4);
  expect(rate).toBeCloseTo(1.5, 13);
  expect(uncertainty).toBeLessThan(1e-13);
});

test('a rate that drifts is uncertain by half the difference between the halves', () => {
  // The slope of t²/10 is 0.4 around t = 2, and 1.4 around t = 7.
  const { rate, uncertainty } = fit((t) => t ** 2 / 10);
  expect(rate).toBeCloseTo(0.9, 13);
  expect(uncertainty).toBeCloseTo(0.5, 13);
});

test('scatter gives the standard error, and three points give none', () => {
  // The residuals of 0, 1, 0, 1 are ∓0.2 and ±0.6, and the times' squared deviations sum to 5.
  expect(fit((t) => t % 2, [0, 3]).uncertainty).toBeCloseTo(Math.sqrt(0.8 / 2 / 5), 13);
  expect(fit((t) => t, [0, 2]).uncertainty).toBeUndefined();
});
