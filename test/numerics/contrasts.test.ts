// Dense clouds, jets and mixing layers.

import { describe, expect, test } from 'vitest';
import { loadCase } from '../../src/node/index.js';
import { ENGINES } from '../support/engines.js';
import { expectWithin, peak } from '../support/numbers.js';
import { eachOf, isGpu } from '../support/slow.js';
import { solve } from '../support/solve.js';

const gas = (more) =>
  loadCase({
    equation: 'euler',
    scheme: 'gf2',
    domain: { x: [0, 1], y: [0, 1] },
    cells: [64, 1],
    end_time: 0.1,
    ...more,
  });
const EXTREMES = { p_min: 'minimum(p)', p_max: 'maximum(p)', fastest: 'maximum(speed)' };
const SLAB = 'abs(x - 0.5) < 0.25';

eachOf(
  describe,
  ENGINES,
  isGpu,
)('on the %s in %s', (backend, precision) => {
  const run = (more, options) => solve(gas(more), backend, { precision, ...options });

  test.each([0.05, 0.1])(
    'a viscosity of %d only heats and slows a shear at a contrast of 100',
    async (viscosity) => {
      const initial = { rho: `${SLAB} ? 100 : 1`, u: 0, v: `${SLAB} ? 0.05 : -0.05`, p: 1 };
      const { p_min, p_max, fastest } = (await run({ initial, physics: { viscosity }, monitor: EXTREMES }))
        .after.monitors;
      expect(p_min).toBeGreaterThan(0.9999);
      expect(p_max).toBeLessThan(1.003);
      expect(fastest).toBeLessThan(0.05001);
    },
  );

  test('conduction runs at a contrast of 10', async () => {
    const initial = { rho: `${SLAB} ? 10 : 1`, u: 0, v: 0, p: 1 };
    const { p_min, p_max } = (await run({ initial, physics: { conduction: 0.05 }, monitor: EXTREMES })).after
      .monitors;
    expectWithin(p_min, 0.663, 0.03);
    expectWithin(p_max, 1.366, 0.03);
  });

  test('the time step counts a jet that comes in through a fixed side', async () => {
    const jet = {
      cells: [200, 1],
      boundary: { left: 'fixed', right: 'extrapolate' },
      parameters: { gamma: 5 / 3 },
      initial: { rho: 1, u: 'x < 0 ? 5 : 0', v: 0, p: 0.6 },
    };
    expectWithin((await run(jet, { steps: 1 })).time, 0.00075, 1e-6);
    expectWithin((await run(jet)).after.integrals.rho - 1, 0.5, 0.03);
  });

  test('viscosity damps a checkerboard in the velocity at 2ν/ΔxΔy', async () => {
    const initial = { rho: 2, u: '1e-3 * sin(8 * pi * x) * sin(8 * pi * y)', v: 0, p: 1 };
    const { fields } = await run({
      scheme: 'gf',
      integrator: 'rk3',
      cells: 8,
      end_time: 1,
      initial,
      physics: { viscosity: 0.01 },
    });
    expectWithin(peak(fields.rhou), 2e-3 * Math.exp(-2 * 0.01 * 64), 1e-3);
  });
});
