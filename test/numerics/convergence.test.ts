import { describe, expect, test } from 'vitest';
import { publishedErrors, TABULATED_CASES } from '../../src/cases/published.js';
import { loadCase } from '../../src/node/index.js';
import { expectWithin } from '../support/numbers.js';
// L2 errors with the default time stepping, from an independent f64 implementation.
import REFERENCE from '../support/reference-errors.json';
import { solve, solveCase } from '../support/solve.js';

const ROUND_OFF = 1e-12;

/** The reference errors were made with a time step that left out the fixed ghosts. This cfl gives that step. */
async function withStepOfInterior(problem) {
  const sides = Object.entries(problem.boundaries);
  const boundaries = Object.fromEntries(
    sides.map(([side, kind]) => [side, kind === 'fixed' ? 'extrapolate' : kind]),
  );
  const firstStep = async (own) => (await solve(own, 'cpu', { steps: 1 })).time;
  const ratio = (await firstStep({ ...problem, boundaries })) / (await firstStep(problem));
  return { ...problem, cfl: problem.cfl * ratio };
}

describe.each(TABULATED_CASES)('%s', (name) => {
  test.each(['gf', 'fv1', 'fv2'])('%s gives the reference errors on 20² and 40²', async (scheme) => {
    for (const cells of [20, 40]) {
      const { errors } = await solve(await withStepOfInterior(loadCase(name, { scheme, cells })));
      for (const [field, expected] of Object.entries(REFERENCE[name][scheme][cells])) {
        if (expected < ROUND_OFF) expect(errors[field].l2).toBeLessThan(ROUND_OFF);
        else expectWithin(errors[field].l2, expected, 1e-5, `${field} on ${cells}²:`);
      }
    }
  });
});

test.each([
  ['acoustic-vortex', 'gf', 'u', 2.06],
  ['acoustic-vortex', 'fv2', 'u', 1.84],
  ['isentropic-vortex', 'gf', 'rhou', 1.68],
  ['moving-vortex', 'gf', 'rhou', 0.71],
  ['potential-flow', 'gf', 'h', 2.08],
  ['potential-flow', 'fv1', 'h', 0.9],
  ['lake-at-rest', 'fv2', 'h', 1.99],
])('%s under %s: %s converges at order %f from 20² to 40²', async (name, scheme, field, order) => {
  const [coarse, fine] = [
    await solveCase(name, { scheme, cells: 20 }),
    await solveCase(name, { scheme, cells: 40 }),
  ];
  expect(Math.log2(coarse.errors[field].l2 / fine.errors[field].l2)).toBeCloseTo(order, 2);
});

test.each([
  ['isentropic-vortex', 'gf', 0.1, 0.02],
  ['moving-vortex', 'gf', 0.1, 0.02],
  ['potential-flow', 'gf', 0.1, 0.02],
  ['acoustic-vortex', 'gf', 0.1, 0.06],
  ['isentropic-vortex', 'fv1', 0.2, 0.015],
  ['moving-vortex', 'fv1', 0.2, 0.015],
  ['potential-flow', 'fv1', 0.2, 0.015],
  ['acoustic-vortex', 'fv1', 0.2, 0.015],
])('%s under %s at cfl %f agrees with the paper within %f', async (name, scheme, cfl, share) => {
  for (const cells of [20, 40]) {
    const { errors, problem } = await solveCase(name, { scheme, cells, cfl });
    // The acoustic pressure's error is that of the time step, which the paper does not give.
    const published = Object.entries(publishedErrors(problem)).filter(([field]) => field !== 'p');
    for (const [field, expected] of published)
      expectWithin(errors[field].l2, expected, share, `${field} on ${cells}²:`);
  }
});
