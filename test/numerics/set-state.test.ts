import { describe, expect, onTestFinished, test } from 'vitest';
import { deriveField, InputError, loadCase, parseCase } from '../../src/node/index.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { checkpointOf } from '../support/checkpoint.js';
import { ENGINES } from '../support/engines.js';
import { distance, expectWithin, largest, peak, smallest } from '../support/numbers.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';
import { start } from '../support/solve.js';

const BOX = { domain: { x: [0, 1], y: [0, 1] }, cells: [8, 6], end_time: 1 };
const SWIRL = {
  rho: '1 + 0.2 * sin(2 * pi * x)',
  u: '0.3 * cos(2 * pi * y)',
  v: 0.1,
  p: '1 + 0.1 * cos(2 * pi * x)',
};
const gas = (initial = {}, more = {}) =>
  loadCase({
    ...BOX,
    equation: 'euler',
    initial: { ...SWIRL, ...initial },
    boundary: { all: 'periodic' },
    ...more,
  });

const POND = `equation = "shallow-water"
domain = { x = [0, 2], y = [0, 1] }
cells = [8, 6]
end_time = 1
bed.b = "0.1 * x"
initial = { eta = "1 + 0.1 * cos(pi * x)", u = 0.2, v = 0, dye = "y" }
boundary = { all = "wall", right = "extrapolate" }
`;

async function running(problem, backend = 'reference', precision = 'double', options = {}) {
  const sim = await start(problem, backend, { precision, ...options });
  onTestFinished(() => sim.destroy());
  return sim;
}

async function fieldsOf(sim, ...names) {
  const snapshot = await sim.snapshot();
  return names.map((name) => deriveField(sim.problem, snapshot, name));
}

eachOf(
  describe,
  ENGINES,
  isGpu,
)('on the %s in %s', (backend, precision) => {
  const rounding = precision === 'single' ? 2e-6 : precision === 'extended' ? 1e-7 : 1e-13;

  test('a run goes on from the new state as one that starts from it, however fast that is', async () => {
    const sim = await running(gas(), backend, precision);
    for (const factor of [1, 1000, 0.001]) {
      await sim.advanceSteps(2);
      const [{ time, steps }, engine] = [sim, sim.engine];
      const initial = {
        rho: '1 + 0.1 * cos(2 * pi * y)',
        u: 0.2 * factor,
        v: `0.3 * ${factor} * sin(2 * pi * x)`,
        p: factor ** 2,
      };
      await sim.setState(initial);
      expect([sim.time, sim.steps]).toEqual([time, steps]);
      expect(sim.engine === engine).toBe(factor === 1 || precision === 'double');
      const fresh = await running(gas(initial));
      await Promise.all([sim.advanceTo(time + 0.3 / factor), fresh.advanceTo(0.3 / factor)]);
      expect(sim.steps - steps).toBe(fresh.steps);
      const [actual, expected] = await Promise.all([sim, fresh].map((run) => fieldsOf(run, 'rho', 'v', 'p')));
      // The time itself is rounded, and the fast flow starts late.
      for (const k of [0, 1, 2])
        expect(distance(actual[k], expected[k]) / peak(expected[k])).toBeLessThan(rounding + 1e-12);
    }
    expect(sim.notes).toEqual([]);
  });

  test('the budget counts each change, and the dye keeps its concentration or takes a new range', async () => {
    const text = `${POND}perturbation = { time = 0.05, h = 0.01 }`;
    const sim = await running(parseCase(text), backend, precision);
    await sim.advanceTo(0.02);
    const [h, dye] = await fieldsOf(sim, 'h', 'dye');
    await sim.setState({ h: h.map((depth) => depth + 0.25) });
    expect(distance((await fieldsOf(sim, 'dye'))[0], dye)).toBeLessThan(rounding);
    await sim.advanceTo(0.1);

    const { inflow } = (await sim.diagnostics()).waterBudget;
    await sim.setState({ dye: 'x < 1 ? 5 : -2' });
    const [marked] = await fieldsOf(sim, 'dye');
    expect(
      distance(
        marked,
        marked.map((_, cell) => (cell % 8 < 4 ? 5 : -2)),
      ),
    ).toBeLessThan(rounding);
    expectWithin((await sim.diagnostics()).waterBudget.inflow.right, inflow.right, rounding);
    await sim.advanceTo(0.15);
    const { waterBudget } = await sim.diagnostics();
    expectWithin(waterBudget.added, 2 * 0.26, rounding);
    expect(Math.abs(waterBudget.remainder)).toBeLessThan(rounding);

    const resumed = await resumeFrom(await checkpointOf(sim, text), { backend: 'reference' });
    const [carried] = await fieldsOf(resumed, 'dye');
    expect(largest(carried)).toBeCloseTo(5, 2);
    expect(smallest(carried)).toBeCloseTo(-2, 2);
  });
});

test.each([
  [{ rho: 2 }, ['u', 'v', 'p'], []],
  [{ u: '-y' }, ['p'], ['rho', 'rhov']],
  [{ rhou: 0.5 }, ['p'], ['rho', 'rhov']],
  [{ p: 3 }, [], ['rho', 'rhou', 'rhov']],
  [{ rho: 2, rhoE: 5 }, ['u', 'v'], []],
  [{ dye: 0.5 }, [], ['rho', 'rhou', 'rhov', 'rhoE']],
])('%o keeps %o, and %o to the bit', async (changes, close, same) => {
  const sim = await running(gas({ dye: 'x' }));
  await sim.advanceSteps(3);
  const [closeBefore, sameBefore] = [await fieldsOf(sim, ...close), await fieldsOf(sim, ...same)];
  await sim.setState(changes);
  expect(await fieldsOf(sim, ...same)).toEqual(sameBefore);
  (await fieldsOf(sim, ...close)).forEach((field, k) =>
    expect(distance(field, closeBefore[k])).toBeLessThan(1e-15),
  );
  for (const [name, value] of Object.entries(changes))
    expect((await fieldsOf(sim, name))[0][0]).toBeCloseTo(value === '-y' ? -1 / 12 : value, 14);
});

test("functions and expressions get the bed, the present time and the case's names, once for each cell", async () => {
  const sim = await running(parseCase(`${POND}parameters.lift = 2\ndefine.tilt = "lift * x"`));
  await sim.advanceTo(0.25);
  let calls = 0;
  await sim.setState({ eta: '1 + tilt * t', v: (x, y, b, t) => (calls++, x + y + b + t) });
  const [eta, v] = await fieldsOf(sim, 'eta', 'v');
  expect(eta[0]).toBeCloseTo(1 + 2 * 0.125 * 0.25, 14);
  expect(v[0]).toBeCloseTo(0.125 + 1 / 12 + 0.0125 + 0.25, 14);
  expect(calls).toBe(48);
});

eachOf(
  test,
  ENGINES.slice(0, 3),
  isGpu,
)('on the %s in %s a coast takes its own snapshot back', async (backend, precision) => {
  const beach = parseCase(POND.replace('0.1 * x', '0.8 * x'));
  const sim = await running(beach, backend, precision);
  await sim.advanceSteps(5);
  const [{ fields }, { integrals }] = [await sim.snapshot(), await sim.diagnostics()];
  expect(Object.keys(fields)).toEqual(['h', 'hu', 'hv', 'dye', 'h_max']);
  expect(smallest(fields.h)).toBe(0);
  await sim.setState(fields);
  expect((await sim.diagnostics()).integrals).toEqual(integrals);
  // Thin water has less velocity than hu/h, and must not lose its discharge to that.
  await sim.setState({ v: 0 });
  expect((await sim.snapshot()).fields.hu).toEqual(fields.hu);

  await sim.setState({ eta: 2 });
  await sim.setState({ eta: 0.5 });
  const [h, greatest] = await fieldsOf(sim, 'h', 'h_max');
  expect(h[7]).toBe(0);
  expect(greatest[7]).toBeCloseTo(2 - 0.8 * 1.875, 6);
  await sim.setState({ h_max: 0 });
  expect(distance((await fieldsOf(sim, 'h_max'))[0], h)).toBeLessThan(1e-15);
  expect(sim.notes.join()).not.toContain('setState');
});

test('bad input is refused, and leaves the run as it was', async () => {
  const [sim, untouched] = [await running(gas()), await running(gas())];
  await Promise.all([sim.advanceSteps(1), untouched.advanceSteps(1)]);
  for (const [fields, message] of [
    [{ rho: [1, 2] }, 'setState.rho: the array has 2 values, but the grid has 8 × 6 = 48 cells'],
    [{ u: new Float64Array(48).with(47, NaN) }, /setState.u: the value is NaN .* cell \(7, 5\)/],
    [{ p: 'y < 0.9 ? 2 : -1' }, /setState.p: p = -1 .* cell \(0, 5\), but must be positive/],
    [{ rhoE: 1e-3 }, /setState.rhoE: p = -/],
    [{ rho: 0 }, /setState.rho: rho = 0/],
    [{ rhoo: 1 }, 'did you mean "rho"'],
    [{ u: 1, rhou: 1 }, 'give either rhou or u, not both'],
    [{ u: 'speed' }, 'setState.u: unknown name "speed"'],
    [{ dye: 1 }, 'the case has no dye'],
    [{ p: 1e40 }, 'the clock cannot count'],
    [{}, 'give at least one of'],
    [undefined, 'expected a table'],
  ]) {
    const error = await sim.setState(fields).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
  await Promise.all([sim.advanceSteps(2), untouched.advanceSteps(2)]);
  expect(await sim.snapshot()).toEqual(await untouched.snapshot());
});

test('it may be called while the run advances', async () => {
  const sim = await running(gas({ u: 0, rho: 1, p: 1 }));
  const kick = async () => sim.setState({ u: 0.01 * sim.steps });
  await sim.advanceSteps(4, { onProgress: kick, batchSeconds: 0 });
  expect((await sim.diagnostics()).integrals.rhou).toBeCloseTo(0.04, 14);
});

test('a new state gets the notes of an initial one, once', async () => {
  const sim = await running(gas());
  for (const rho of [10, 20]) await sim.setState({ rho: `x < 0.5 ? ${rho} : 1` });
  expect(sim.notes).toEqual([
    expect.stringMatching(/^after setState at t = 0, the density jumps by a factor of 10 /),
  ]);
});

eachOf(
  describe,
  ['cpu', 'gpu'],
  isGpu,
)('in single on the %s', (backend) => {
  test('a faint flow on another background keeps its digits, and a lost change gets a note', async () => {
    const sim = await running(gas(), backend, 'single');
    await sim.setState({ rho: 1, u: '1e-5 * sin(2 * pi * x)', v: 0, p: '1.5 + 1e-5 * x' });
    expectWithin((await fieldsOf(sim, 'p'))[0][7] - 1.5, 1e-5 * (15 / 16), 1e-6);
    expect(sim.notes).toEqual([]);
    const [u] = await fieldsOf(sim, 'u');
    await sim.setState({ u: u.map((speed) => speed + 1e-14) });
    expect(sim.notes).toEqual([
      expect.stringMatching(/single precision may .* rounding alters the change by 100%/),
    ]);
  });

  test('what f32 cannot hold is refused, and what it hardly can gets a note', async () => {
    const sim = await running(gas({ dye: 'x' }), backend, 'single');
    const before = await sim.snapshot();
    await expect(sim.setState({ rho: 'x < 0.5 ? 1.2 : 1e-12' })).rejects.toThrow('cannot hold this state');
    await expect(sim.setState({ dye: 1e40 })).rejects.toThrow('single precision cannot hold');
    await expect(sim.setState({ rho: 1e28, p: 1e28, dye: 0 })).rejects.toThrow('f32 can work with');
    expect(await sim.snapshot()).toEqual(before);
    await sim.setState({ u: 100 });
    expect(sim.notes).toEqual([expect.stringContaining('its heat is only')]);
  });
});

test.each([
  ['cpu', { threads: 2 }],
  ['gpu', { device: undefined, kernel: 'fused' }],
])(
  'the %s backend is set up again with %o, and can be destroyed meanwhile',
  SLOW,
  async (backend, options) => {
    const sim = await running(
      gas({ dye: 0 }, { monitor: { most: 'maximum(dye)' } }),
      backend,
      'single',
      options,
    );
    const { kernel } = sim;
    await sim.diagnostics();
    await sim.setState({ dye: 3 });
    await sim.advanceSteps(2);
    expect((await sim.diagnostics()).monitors.most).toBeCloseTo(3, 5);
    expect([sim.kernel, sim.engine.threads]).toEqual([kernel, options.threads]);
    const pending = sim.setState({ dye: 4 });
    setTimeout(() => sim.destroy(), 5);
    await expect(pending).rejects.toThrow();
  },
);
