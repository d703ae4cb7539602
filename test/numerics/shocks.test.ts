import { describe, expect, test } from 'vitest';
import { deriveField, loadCase, parseCase, UnphysicalStateError } from '../../src/index.js';
import { exactDensity } from '../support/exact-riemann.js';
import { COLD_BLAST } from '../support/faint-flows.js';
import { largest, smallest } from '../support/numbers.js';
import { eachOf, slowIf } from '../support/slow.js';
import { BACKENDS, describeOnBackends, solve, solveCase, start } from '../support/solve.js';

function tube([rho_left, u_left, p_left], [rho_right, u_right, p_right], endTime, split = 0.5) {
  const parameters = { rho_left, u_left, p_left, rho_right, u_right, p_right, split };
  return (scheme) => loadCase('shock-tube', { scheme, endTime, parameters });
}

function square(initial, end_time, all, parameters = {}) {
  const domain = { x: [-0.5, 0.5], y: [-0.5, 0.5] };
  return (scheme) =>
    loadCase({
      equation: 'euler',
      scheme,
      domain,
      cells: 64,
      end_time,
      parameters,
      define: { r: 'hypot(x, y)' },
      initial,
      boundary: { all },
    });
}

const quadrants = (ne, nw, sw, se) => `y > 0 ? (x > 0 ? ${ne} : ${nw}) : (x > 0 ? ${se} : ${sw})`;
const damBreak = (inside, outside) => (scheme) =>
  loadCase('dam-break', { scheme, cells: 64, parameters: { inside, outside } });

const FATAL_TO_GF = {
  'a sharp circular Sod problem': square(
    { rho: 'r < 0.25 ? 1 : 0.125', u: 0, v: 0, p: 'r < 0.25 ? 1 : 0.1' },
    0.1,
    'extrapolate',
  ),
  'a 4:1 dam break': damBreak(2, 0.5),
  "Toro's 123 problem": tube([1, -2, 0.4], [1, 2, 0.4], 0.15),
  'Riemann configuration 6': square(
    {
      rho: quadrants(1, 2, 1, 3),
      u: quadrants(0.75, 0.75, -0.75, -0.75),
      v: quadrants(-0.5, 0.5, 0.5, -0.5),
      p: 1,
    },
    0.3,
    'extrapolate',
  ),
};

const HARDER = {
  "Noh's problem": square({ rho: 1, u: '-x / r', v: '-y / r', p: 1e-6 }, 0.3, 'extrapolate', {
    gamma: '5 / 3',
  }),
  'a 10⁵:1 blast in 1D': tube([1, 0, 1000], [1, 0, 0.01], 0.012),
  'a 10⁵:1 blast in 2D': square({ rho: 1, u: 0, v: 0, p: 'r < 0.1 ? 1000 : 0.01' }, 0.02, 'wall'),
  'an implosion': square(
    { rho: 'x + y < -0.5 ? 0.125 : 1', u: 0, v: 0, p: 'x + y < -0.5 ? 0.14 : 1' },
    2,
    'wall',
  ),
  'a 100:1 dam break': damBreak(2, 0.02),
};

const contact = (ratio) => square({ rho: `r < 0.2 ? ${ratio} : 1`, u: 1, v: 0.5, p: 1 }, 0.5, 'periodic');
const FOR_GF2 = {
  'a Sedov blast into 1e-9': (scheme) => parseCase(COLD_BLAST, { scheme }),
  'a moving contact of 10:1': contact(10),
  'a moving contact of 100:1': contact(100),
  'slip lines at Mach 5': square(
    { rho: 1.4, u: 'abs(y) < 0.25 ? 5 : -5', v: '0.01 * sin(4 * pi * x)', p: 1 },
    0.5,
    'periodic',
  ),
};

const FOR_GF4 = {
  'the Shu–Osher problem': (scheme) =>
    loadCase('shock-tube', {
      scheme,
      endTime: 0.18,
      initial: {
        rho: 'x < 0.1 ? 3.857143 : 1 + 0.2 * sin(50 * x - 25)',
        u: 'x < 0.1 ? 2.629369 : 0',
        p: 'x < 0.1 ? 10.33333 : 1',
      },
    }),
  'Riemann configuration 3': (scheme) => loadCase('riemann-2d', { scheme, cells: 64 }),
  'a jet at speed 20': square({ rho: 1, u: 'x < -0.4 && abs(y) < 0.05 ? 20 : 0', v: 0, p: 1 }, 0.06, 'fixed'),
};

function expectPositive({ problem, snapshot, time }) {
  expect(time).toBe(problem.endTime);
  for (const name of problem.equation === 'euler' ? ['rho', 'p'] : ['h']) {
    const values = deriveField(problem, snapshot, name);
    expect(smallest(values)).toBeGreaterThan(0);
    expect(largest(values)).toBeLessThan(Infinity);
  }
}

for (const backend of BACKENDS) {
  test.each(Object.entries({ ...FATAL_TO_GF, ...HARDER, ...FOR_GF2, ...FOR_GF4 }))(
    `gf4 survives %s on the ${backend}`,
    slowIf(backend === 'gpu'),
    async (_, problemFor) => expectPositive(await solve(problemFor('gf4'), backend)),
  );
}

eachOf(
  describe,
  [
    ['gf-shock', { ...FATAL_TO_GF, ...HARDER }],
    ['gf2', { ...FATAL_TO_GF, ...HARDER, ...FOR_GF2 }],
  ],
  (scheme) => scheme === 'gf2',
)('%s', (scheme, problems) => {
  test.each(Object.entries(problems))('survives %s on the GPU', async (_, problemFor) => {
    expectPositive(await solve(problemFor(scheme), 'gpu'));
  });
});

describeOnBackends((backend) => {
  test.each(Object.entries(FATAL_TO_GF))(
    'gf reports its failure on %s, and gives no result',
    async (_, problemFor) => {
      const problem = problemFor('gf');
      const sim = await start(problem, backend);
      await expect(sim.advanceTo(problem.endTime)).rejects.toThrow(
        /unphysical state at step \d+, t = .* in cell \(\d+, \d+\).*gf2/,
      );
      await expect(sim.snapshot()).rejects.toBeInstanceOf(UnphysicalStateError);
      sim.destroy();
    },
  );

  test('the report gives the step, time, cell and field', async () => {
    const { fault } = await solveCase('sod-circular', { cells: 50 }, backend).catch((error) => error);
    expect(fault.time).toBeCloseTo(0.13, 2);
    expect(fault.field).toBe('p');
    expect(fault.value).toBeLessThanOrEqual(0);
    expect(fault.position[0]).toBeCloseTo(-1 + (fault.cell[0] + 0.5) / 25);
    // One step earlier all is well.
    await solve(loadCase('sod-circular', { cells: 50 }), backend, { steps: fault.step - 1 });
  });

  test.each(['euler', 'rk2'])('an unstable %s run of acoustics is caught too', async (integrator) => {
    await expect(solveCase('acoustic-vortex', { cfl: 5, integrator, endTime: 500 }, backend)).rejects.toThrow(
      /unphysical state.*a cfl of 5 is above the stable limit of 1/,
    );
  });

  test('gf-shock leaves no expansion shock in a sonic rarefaction', async () => {
    const { fields, x } = await solve(tube([1, 0.75, 1], [0.125, 0, 0.1], 0.2, 0.3)('gf-shock'), backend);
    const exact = exactDensity({ rho: 1, u: 0.75, p: 1 }, { rho: 0.125, u: 0, p: 0.1 });
    const nearSonicPoint = [...x.keys()].filter((i) => Math.abs(x[i] - 0.3) < 0.03);
    const steepest = (rho) => largest(nearSonicPoint.map((i) => Math.abs(rho[i + 1] - rho[i])));
    expect(steepest(fields.rho)).toBeLessThan(
      1.5 * steepest(x.map((position) => exact((position - 0.3) / 0.2))),
    );
  });
});

test('fv2 fails alike on both backends where it reconstructs a negative pressure', async () => {
  const problem = FATAL_TO_GF["Toro's 123 problem"]('fv2');
  for (const backend of BACKENDS) {
    await expect(solve(problem, backend)).rejects.toMatchObject({
      fault: { step: 1, cell: [198, 0], field: 'rho', value: NaN },
    });
  }
});
