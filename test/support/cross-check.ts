import { expect } from 'vitest';
import { crossCheckAt } from '../../src/simulation/cross-check/cross-check.js';
import { device } from './solve.js';

export async function expectToHold(problem, steps, options = {}) {
  for (const report of await crossCheckAt(problem, steps, { device, ...options })) {
    expect(report.maxScaledUlp).toBeLessThanOrEqual(16 * Math.sqrt(report.steps));
    expect(report.timeStepError).toBeLessThanOrEqual(1e-4);
    expect(report.passed).toBe(true);
  }
}
