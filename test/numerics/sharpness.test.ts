// How sharp the shocks of gf2 and gf4 are, and how quiet. Expected values are from an independent f64 implementation.

import { expect, test } from 'vitest';
import { deriveField, loadCase } from '../../src/index.js';
import { largest, peak, smallest } from '../support/numbers.js';
import { radialDensity } from '../support/radial-flow.js';
import { SLOW } from '../support/slow.js';
import { describeLongRuns, solve, solveCase } from '../support/solve.js';

test('the L1 errors of ρ in the circular Sod problem on 256², against a radial solution', SLOW, async () => {
  const { initial, endTime } = loadCase('sod-circular');
  const exact = radialDensity(
    (r) => ({ rho: initial.rho.data(r, 0), p: initial.p.data(r, 0) }),
    endTime,
    4000,
  );
  // Those for gf4 and fv2 are the independent ones. The others pin the table in docs/validation.md.
  const expected = { gf4: 0.007, fv2: 0.0089, gf2: 0.0135, gf: 0.0216, 'gf-shock': 0.0402, fv1: 0.0537 };
  const errors = {};
  for (const scheme of Object.keys(expected)) {
    const { fields, x, y } = await solveCase('sod-circular', { scheme, cells: 256 });
    const misses = fields.rho.map((rho, cell) => rho - exact(Math.hypot(x[cell % 256], y[cell >> 8])));
    errors[scheme] = Number((misses.reduce((sum, miss) => sum + Math.abs(miss), 0) / 128 ** 2).toFixed(4));
  }
  expect(errors).toEqual(expected);
});

describeLongRuns((backend) => {
  test("gf4 leaves under 0.2% of noise behind Roberts's slow shock", async () => {
    const problem = loadCase({
      equation: 'euler',
      scheme: 'gf4',
      domain: { x: [0, 1], y: [0, 1] },
      cells: [400, 1],
      end_time: 2,
      initial: { rho: 'x < 0.5 ? 3.86 : 1', u: 'x < 0.5 ? -0.81 : -3.44', v: 0, p: 'x < 0.5 ? 10.33 : 1' },
      boundary: { left: 'extrapolate', right: 'fixed' },
    });
    const { fields, x } = await solve(problem, backend);
    // The shock has reached x = 0.72.
    const behind = fields.rho.filter((_, i) => x[i] > 0.42 && x[i] < 0.67);
    expect((largest(behind) - smallest(behind)) / 3.86).toBeLessThan(2e-3);
  });

  test("under gf4 the Mach 6 shock of Quirk's test stays plane", async () => {
    const problem = loadCase({
      equation: 'euler',
      scheme: 'gf4',
      domain: { x: [0, 400], y: [0, 20] },
      cells: [400, 20],
      end_time: 50,
      initial: {
        rho: 'x < 10 ? 7.37561 : 1.4 * (1 + 1e-3 * (random(x, y, 0) - 0.5))',
        u: 'x < 10 ? 4.86111 : 0',
        v: 0,
        p: 'x < 10 ? 41.8333 : 1',
      },
      boundary: { left: 'fixed', right: 'extrapolate', all: 'wall' },
    });
    const { snapshot } = await solve(problem, backend);
    expect(peak(deriveField(problem, snapshot, 'v'))).toBeLessThan(2e-4);
  });
});
