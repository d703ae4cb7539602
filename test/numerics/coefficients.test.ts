// One test for each coefficient that the other cases hardly feel. The cross-check cannot see a mistake that
// both implementations share, so these compare with exact solutions, or with the method's formulas worked by hand.

import { expect, test } from 'vitest';
import { WeightedCorner } from '../../src/model/geometry/corner.js';
import { loadCase } from '../../src/node/index.js';
import { expectWithin, peak } from '../support/numbers.js';
import { decayRate, solve } from '../support/solve.js';

const K = 2 * Math.PI;
const UNIT_SQUARE = { x: [0, 1], y: [0, 1] };
const AXES = [
  ['x', [128, 1], 'u', 'v'],
  ['y', [1, 128], 'v', 'u'],
];

const gas = (initial, more, run) =>
  solve(
    loadCase({
      equation: 'euler',
      domain: UNIT_SQUARE,
      end_time: 1,
      initial: { rho: 1, u: 0, v: 0, p: 1, ...initial },
      ...more,
    }),
    'cpu',
    run,
  );

test.each(AXES)('along %s a sound wave loses its energy at 4νk²/3', async (axis, cells, along) => {
  const wave = `1e-5 * sin(2 * pi * ${axis})`;
  const result = await gas(
    { rho: `1 + ${wave}`, [along]: wave, p: `1 / gamma + ${wave}` },
    {
      scheme: 'gf4',
      cells,
      physics: { viscosity: 0.002 },
      monitor: { size: `integral(${along}^2 + (rho - 1)^2)` },
    },
  );
  expectWithin(decayRate(result), (4 / 3) * 0.002 * K ** 2, 0.002);
});

test.each(AXES)(
  'along %s a shear wave decays at νk², and heats the gas where its shear is',
  async (axis, cells, _, across) => {
    const [nu, speed] = [0.005, 0.01];
    const monitor = {
      size: `sqrt(integral(${across}^2))`,
      heat: `integral((log(p) - gamma * log(rho)) * cos(4 * pi * ${axis}))`,
    };
    const result = await gas(
      { [across]: `${speed} * sin(2 * pi * ${axis})` },
      { scheme: 'gf4', cells, physics: { viscosity: nu }, monitor },
    );
    expectWithin(decayRate(result), nu * K ** 2, 0.002);
    // The entropy gains (γ − 1)·ν·(∂u)²/p, which goes as cos²(kx).
    expectWithin(
      result.after.monitors.heat,
      (0.4 * speed ** 2 * (1 - Math.exp(-2 * nu * K ** 2))) / 8,
      0.005,
    );
  },
);

test('conduction damps a checkerboard in the temperature at 2(γ − 1)χ/ΔxΔy', async () => {
  const { fields } = await gas(
    { p: '1 + 1e-3 * sin(8 * pi * x) * sin(8 * pi * y)' },
    { integrator: 'rk3', cells: 8, physics: { conduction: 0.02 } },
  );
  expectWithin(
    peak(fields.rhoE.map((energy) => 0.4 * energy - 1)),
    1e-3 * Math.exp(-2 * 0.4 * 0.02 * 64),
    1e-3,
  );
});

test('viscosity adds 2·(4ν/3)/Δ to the wave speed of the time step', async () => {
  const { time } = await gas({}, { cells: 10, physics: { viscosity: 0.3 } }, { steps: 1 });
  expectWithin(time, (0.7 * 0.1) / (Math.sqrt(1.4) + (2 * 0.4) / 0.1), 1e-12);
});

test('an inertial oscillation turns clockwise at the rate f', async () => {
  const { fields } = await solve(
    loadCase({
      equation: 'shallow-water',
      domain: UNIT_SQUARE,
      cells: 4,
      end_time: 1,
      parameters: { coriolis: 2 },
      initial: { h: 1, u: 0.1, v: 0 },
    }),
  );
  expectWithin(Math.atan2(fields.hv[0], fields.hu[0]), -2, 1e-3);
});

/** dρ/dt in the light cell beside a contact at rest, over a step so short that the state hardly changes. Δx is 1/8. */
async function rateBesideContact(heavy, more) {
  const { fields, time } = await gas(
    { rho: `x < 0.5 ? 1 : ${heavy}` },
    { cells: [8, 1], dt: 1e-7, ...more },
    { steps: 1 },
  );
  return (fields.rho[3] - 1) / time;
}

/** Φ = 0 there, so only the Lax–Friedrichs term acts: θ·λ·(the jump)/2Δx. */
function laxFriedrichs(heavy, onset, full) {
  const theta = ((heavy - 1) / ((heavy + 1) / 2) - onset) / (full - onset);
  return { theta, rate: theta * Math.sqrt(1.4) * (heavy - 1) * 4 };
}

test.each([1.1, 1.5])('gf-shock blends from a sensor of 0.05 to 0.5, at a contact of %f:1', async (heavy) => {
  expectWithin(
    await rateBesideContact(heavy, { scheme: 'gf-shock' }),
    laxFriedrichs(heavy, 0.05, 0.5).rate,
    1e-4,
  );
});

test.each([1.5, 2.2])('gf2 blends from a sensor of 0.3 to 0.8, at a contact of %f:1', async (heavy) => {
  const { theta, rate } = laxFriedrichs(heavy, 0.3, 0.8);
  // In the second stage, the terms 2(1 − θ)(R̄ − R) of the cell's corners add (3/2 − θ) times the first stage's rate.
  expectWithin(await rateBesideContact(heavy, { scheme: 'gf2' }), rate * (1 + (1.5 - theta) / 2), 1e-4);
});

/**
 * The decay rate of a faint v that changes sign from one column to the next, as `initial` does. Each cell's
 * residuals cancel, so the rate in the first stage is the Lax–Friedrichs term's, 2θλ/Δx. Δx is 1/2.
 */
async function decayOfStripes(scheme, initial) {
  const faint = 1e-8;
  const { fields, time } = await gas(
    { v: `x < 0.5 ? ${faint} : -${faint}`, ...initial },
    { scheme, cells: 2, dt: 1e-7 },
    { steps: 1 },
  );
  return (1 - fields.rhov[0] / faint) / time;
}

test.each([0.06, 0.1])("gf2's sensor is 4 times the compression over c, where u = ±%f", async (u) => {
  const meanSoundSpeed = Math.sqrt(1.4 * (1 + 0.2 * u ** 2));
  const theta = ((4 * 2 * u) / meanSoundSpeed - 0.3) / 0.5;
  // Each cell has θ at one face, and 0 where the gas expands. R̄ = 0, so the second stage gains 2 − θ times the first one's rate.
  expectWithin(
    await decayOfStripes('gf2', { u: `x < 0.5 ? ${u} : -${u}` }),
    2 * theta * (u + Math.sqrt(1.4)) * (2 - theta / 2),
    1e-4,
  );
});

test.each([0.1, 0.125])("gf4's sensor is half of 8τ times the force over ρc, where p = 1 ± %f", async (p) => {
  // The flux correction leaves 2/3 of the jump 2p, and τ = Δx/c.
  const theta = ((4 * (2 / 3) * 2 * p) / 1.4 - 0.3) / 0.5;
  expectWithin(
    await decayOfStripes('gf4', { p: `x < 0.5 ? 1 + ${p} : 1 - ${p}` }),
    4 * theta * Math.sqrt(1.4 * (1 + p)),
    1e-4,
  );
});

/** The rates of change of h and hu over one forward Euler step, in still water on cells of 1/8. */
async function waterRates(h, more) {
  const stepping = { scheme: 'gf', integrator: 'euler', end_time: 1, dt: 1e-4 };
  const problem = loadCase({
    equation: 'shallow-water',
    domain: UNIT_SQUARE,
    cells: [8, 1],
    parameters: { gravity: 4 },
    initial: { h, u: 0, v: 0 },
    ...stepping,
    ...more,
  });
  const { fields, initial, time } = await solve(problem, 'cpu', { steps: 1 });
  return ['h', 'hu'].map((name) => fields[name].map((value, i) => (value - initial[name][i]) / time));
}

test.each([0, 3])(
  'water runs onto dry ground with the Rusanov flux, and is pulled down a step of %d',
  async (drop) => {
    const [h, hu] = await waterRates('x < 0.5', { bed: { b: `x < 0.5 ? ${drop} : 0` } });
    // The mass flux is c·h/2 = 1. The pressure falls from 2 in the cell to 1 at the face, and the step adds g·h·drop.
    expectWithin(h[4], 8, 1e-9);
    expectWithin(hu[3], 8 * (1 + 4 * drop), 1e-9);
  },
);

test('between depths of 1 and 1.6, a third of the flux is the first-order one', async () => {
  const [h] = await waterRates('x < 0.5 ? 1 : 1.6', { physics: { dry_depth: 1e-9 } });
  // Either mass flux is a wave speed times half the jump: that of the mean depth in gf, and the larger one in Rusanov's.
  expectWithin(h[3], 8 * 0.3 * ((2 / 3) * Math.sqrt(4 * 1.3) + (1 / 3) * Math.sqrt(4 * 1.6)), 1e-8);
});

test.each([
  ['level', 1.21],
  ['open', 0.21],
])('the ghost cell of a %s boundary lies on the simple wave', async (kind, value) => {
  const [h] = await waterRates(1, { scheme: 'fv1', boundary: { left: { kind, value }, right: 'wall' } });
  // It has c = 2.2 and u = 2(c − c₀) = 0.4, and this is the Rusanov flux from it.
  expectWithin(h[0], 8 * ((1.21 * 0.4) / 2 + (2.6 * 0.21) / 2), 1e-6);
});

/** One step of forward Euler on 8 × 1 cells, with g = 4. */
const waterStep = (more) => {
  const channel = { equation: 'shallow-water', domain: UNIT_SQUARE, cells: [8, 1], end_time: 1 };
  const problem = loadCase({ ...channel, parameters: { gravity: 4 }, integrator: 'euler', ...more });
  return solve(problem, 'reference', { steps: 1 });
};

test('without drying, friction counts as a wave of 2μΔ', async () => {
  const { time } = await waterStep({ cfl: 0.4, physics: { manning: 5 }, initial: { h: 1, u: 1, v: 0 } });
  expectWithin(time, 0.4 / (2 * 4 * 5 ** 2), 1e-12);
});

test("with friction a half face goes from Rusanov's flux to the upwind one, by χ and β", async () => {
  const initial = { h: 'x < 0.5 ? 1 : 3', u: 'x < 0.5 ? 0.4 : 0.1', v: 0 };
  const { fields, time } = await waterStep({ physics: { manning: 1.5, dry_depth: 1e-9 }, initial });
  // The shallow cell has the larger m = μΔx/√(gh), and the deep one the larger wave speed.
  const [m, speed] = [(4 * 1.5 ** 2 * 0.4) / 8 / 2, 0.1 + Math.sqrt(12)];
  const [chi, beta] = [1 / (1 + (8 * m) ** 2), 1 - m ** 2 - (4 * 0.4) / speed];
  const [rusanov, upwind] = [(0.4 + 0.3 - 2 * speed) / 2, 0.4 + (beta * (0.1 - 0.4)) / 2];
  // The sum over the shallow half leaves only this face, and its twin on the periodic side.
  const back = chi * ((0.3 + 0.4 + 2 * speed) / 2) + (1 - chi) * 3 * (0.1 + (beta * (0.4 - 0.1)) / 2);
  const gain = fields.h.subarray(0, 4).reduce((sum, h) => sum + h - 1, 0) / time;
  expectWithin(gain, 8 * (back - (chi * rusanov + (1 - chi) * upwind)), 1e-8);
});

test("a pump takes at most half of a cell's water in a stage", async () => {
  const inlet = { pump: { where: 'x > -1', discharge: -1e6 } };
  const { fields } = await waterStep({ dt: 1e-3, inlet, initial: { h: 1, u: 0, v: 0 } });
  expectWithin(fields.h[3], 0.5, 1e-12);
});

/** What a flat solid adds to a field's rate, beyond what a wall does, in the cell that is left of x = 1/2 and on the floor. */
async function addedBySolid(field, initial, parameters = {}) {
  const rateOn = async (floor, row) => {
    const box = {
      equation: 'euler',
      end_time: 1,
      dt: 1e-4,
      integrator: 'euler',
      boundary: { bottom: 'wall', top: 'wall' },
    };
    const problem = loadCase({ ...box, parameters, initial: { v: 0, p: '1 / gamma', ...initial }, ...floor });
    const { fields, initial: start } = await solve(problem, 'reference', { steps: 1 });
    return (fields[field][8 * row + 3] - start[field][8 * row + 3]) / 1e-4;
  };
  const solid = { domain: { x: [0, 1], y: [-0.25, 0.5] }, cells: [8, 6], solid: { where: 'y < 0' } };
  return (await rateOn(solid, 2)) - (await rateOn({ domain: { x: [0, 1], y: [0, 0.5] }, cells: [8, 4] }, 0));
}

// The solid closes the cell's lower face, so both of its eastern corners count. Each gives it −k·(q − q̄)/4Δ², with k = 2Δ times the speed.
test('on a solid the Lax–Friedrichs term has a quarter of the speed of the flow', async () => {
  expectWithin(await addedBySolid('rho', { rho: 'x < 0.5 ? 1 : 2', u: 0.3 }), 8 * (0.3 / 4) * 0.5, 1e-8);
});

test.each([
  [1, 1 / 16],
  [4, 1 / 8],
])('under a gravity of %d, cut cells smooth the velocity at min(drop/c, c/8) = %f', async (g, speed) => {
  const under = (accel_y) => addedBySolid('rhou', { rho: 1, u: 'x < 0.5 ? -1e-5 : 1e-5' }, { accel_y });
  // What gravity's work adds changes its sign with it.
  expectWithin(((await under(g)) + (await under(-g))) / 2, 8 * speed * 1e-5, 1e-4);
});

test.each([0.1, 0.4])('a no-slip wall at %f of a cell counts as at least a quarter away', (distance) => {
  const [solid, fluid] = [0, 1].map((open) => ({ apertureX: open, apertureY: open, weight: open, distance }));
  const [, shear] = new WeightedCorner([solid, solid, fluid, fluid], { dx: 1, dy: 1 }).velocityGradient(
    [0, 0, 1, 1],
    false,
  );
  expectWithin(shear, 1 / Math.max(distance, 0.25), 0.01);
});

test.each([0.24, 0.26])(
  'gas is heated only under a scale height of a quarter of a cell, here %f',
  async (height) => {
    const column = {
      cells: [1, 8],
      scheme: 'gf-shock',
      integrator: 'euler',
      dt: 1e-5,
      boundary: { bottom: 'wall', top: 'wall' },
    };
    // The corner between the layers has ρ̄ = 1.5.
    const more = {
      parameters: { accel_y: -8 / (1.5 * height) },
      monitor: { energy: 'integral(total_energy)' },
    };
    const { before, after } = await gas({ rho: 'y < 0.5 ? 2 : 1' }, { ...column, ...more }, { steps: 1 });
    expect(Math.abs(after.monitors.energy - before.monitors.energy) > 1e-10).toBe(height < 0.25);
  },
);
