// [statistic]: fields that are gathered at every step.

import { describe, expect, onTestFinished, test } from 'vitest';
import { planLayout } from '../../src/gpu/state/layout.js';
import { unitOf } from '../../src/io/output/units.js';
import { shownValues } from '../../src/io/pictures/picture.js';
import { isLand } from '../../src/io/pictures/terrain.js';
import { deriveField, parseCase } from '../../src/node/index.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { checkpointOf } from '../support/checkpoint.js';
import { ENGINES } from '../support/engines.js';
import { distance, largest, peak } from '../support/numbers.js';
import { eachOf, isGpu, SLOW } from '../support/slow.js';
import { device, solve, start } from '../support/solve.js';

async function started(problem, backend, options) {
  const solver = await start(problem, backend, { threads: 1, tune: false, ...options });
  onTestFinished(() => solver.destroy());
  return solver;
}

const table = (statistics) =>
  `\n[statistic]\n${Object.entries(statistics)
    .map(([name, [kind, text, from]]) => `${name} = "${kind}(${text}${from ? `, ${from}` : ''})"`)
    .join('\n')}`;

/** The definition, from a cell's [time, value] at every step. */
function byDefinition(kind, from, samples) {
  const later = samples.filter(([time]) => time > from);
  const [[t0, a], [t1, b]] = [samples.at(-later.length - 1), later[0]];
  const points = [[from, a + ((b - a) * (from - t0)) / (t1 - t0)], ...later];
  const values = points.map(([, value]) => value);
  const area = later.reduce(
    (sum, [time, value], n) => sum + ((time - points[n][0]) * (value + values[n])) / 2,
    0,
  );
  // For a condition: the stretches of time in which its margin is positive.
  const spells = later.flatMap(([end, after], n) => {
    const [begin, before] = points[n];
    const zero = begin + ((end - begin) * before) / (before - after);
    return before > 0 || after > 0 ? [[before > 0 ? begin : zero, after > 0 ? end : zero]] : [];
  });
  return {
    greatest: Math.max(...values),
    least: Math.min(...values),
    mean: area / (later.at(-1)[0] - from),
    duration: spells.reduce((sum, [begin, end]) => sum + (end - begin), 0),
    first: spells[0]?.[0] ?? NaN,
  }[kind];
}

/** Steps one at a time, and gives each statistic as its definition has it. */
async function follow(solver, statistics, steps) {
  const snapshots = [await solver.snapshot()];
  while (snapshots.length <= steps) {
    await solver.advanceSteps(1);
    snapshots.push(await solver.snapshot());
  }
  const entries = Object.entries(statistics).map(([name, [kind, text, from = 0]]) => {
    const margin = /&&|\|\|/.test(text) ? `(${text}) - 0.5` : text.replace('>', '-');
    const maps = snapshots.map((snapshot) => deriveField(solver.problem, snapshot, margin));
    const samplesIn = (cell) => snapshots.map(({ time }, n) => [time, maps[n][cell]]);
    return [name, maps[0].map((first, cell) => first * 0 + byDefinition(kind, from, samplesIn(cell)))];
  });
  return { expected: Object.fromEntries(entries), snapshots };
}

/** The same cells are NaN, and the others agree to a share of the field's own variation. */
function expectSame(actual, expected, share, label) {
  expect(Array.from(actual, Number.isNaN), label).toEqual(Array.from(expected, Number.isNaN));
  const [got, wanted] = [actual, expected].map((values) => values.filter((value) => !Number.isNaN(value)));
  const variation = peak(wanted.map((value) => value - wanted[0]));
  expect(variation, label).toBeGreaterThan(0);
  expect(distance(got, wanted), label).toBeLessThanOrEqual(share * variation + 1e-14 * peak(wanted));
}

// A slow flow, in which f32 would have two digits left of the pressure's changes.
const GAS = `equation = "euler"
domain = { x = [1000, 1001], y = [0, 1] }
cells = [13, 22]
end_time = 1
parameters.p0 = 1e5
initial = { rho = "1 + 0.1 * cos(2 * pi * y)", u = "0.1 * sin(2 * pi * y)", v = "0.1 * cos(5 * x)", p = "p0 + sin(7 * x)", dye = "y" }
boundary = { left = "wall", right = "extrapolate" }
field.excess = "(p - p0) * rho"`;
const OF_GAS = {
  highest: ['greatest', 'p'],
  lowest: ['least', 'excess * dye + sin(x - 900 * t)', 0.00037],
  mean: ['mean', '2 * p - vorticity * 10', 0.00021],
  first: ['first', 'p > p0 + 5 && y > 0.2', 0.00012],
  duration: ['duration', 'u > 0.02 || t > 1e-3', 0.00005],
  high: ['duration', 'p > (p0 + 5)', 0.0001],
};

const FLOOD = `equation = "shallow-water"
scheme = "gf2"
domain = { x = [0, 10], y = [0, 1] }
cells = [25, 2]
end_time = 1
bed.b = "100 + 0.05 * x"
physics.dry_depth = 1e-4
initial = { h = "x < 3 ? 1 : 0", u = 0, v = 0 }
boundary.all = "wall"`;
const OF_FLOOD = {
  level: ['greatest', 'eta'],
  fastest: ['greatest', 'speed'],
  usual: ['mean', 'h', 0.05],
  arrival: ['first', 'h > 0.05'],
  flooded: ['duration', 'h > 0.05'],
};

eachOf(
  describe,
  ENGINES,
  isGpu,
)('on the %s in %s', (backend, precision) => {
  const share = { double: 1e-9, single: 1e-5, extended: 1e-6 }[precision];

  test('each kind follows its definition, from a start between two steps, and survives a restart', async () => {
    const text = GAS + table(OF_GAS);
    const solver = await started(parseCase(text), backend, { precision });
    const { expected, snapshots } = await follow(solver, OF_GAS, 24);
    for (const name of Object.keys(OF_GAS))
      expectSame(snapshots[24].fields[name], expected[name], share, name);
    expect(snapshots[1].fields.mean.every(Number.isNaN)).toBe(true);
    expect(snapshots[24].fields.first.some(Number.isNaN)).toBe(true);
    if (isGpu(backend)) return;

    const broken = await started(parseCase(text), backend, { precision });
    await broken.advanceSteps(4);
    const resumed = await resumeFrom(await checkpointOf(broken, text), { backend, precision, threads: 1 });
    onTestFinished(() => resumed.destroy());
    await resumed.advanceSteps(20);
    expect(await resumed.snapshot()).toEqual(snapshots[24]);
    const { fields } = await solve(parseCase(GAS), backend, { precision, threads: 1, steps: 24 });
    expect(snapshots[24].fields).toMatchObject(fields);
  });

  test('a sum keeps gains that are under its last digit, and an undefined sample stays', SLOW, async () => {
    const problem = parseCase(`equation = "acoustics"
domain = { x = [1, 2], y = [0, 1] }
cells = [4, 1]
dt = 1e-3
end_time = 0.5
initial = { u = 0, v = 0, p = 0 }
[statistic]
creep = "mean(x * (1 + 4e-5 * t))"
gap = "greatest(sqrt(abs(t - 0.2) + x - 1.2))"
late = "first(t >= x / 3.3)"
later = "mean(sqrt(t + x - 1.3) * 0 + t, 0.2501)"`);
    const { x, fields } = await solve(problem, backend, { precision, threads: 1 });
    expect(
      distance(
        fields.creep,
        x.map((at) => at * (1 + 1e-5)),
      ),
    ).toBeLessThan(2e-7);
    expect(
      distance(
        fields.late.subarray(0, 3),
        x.map((at) => at / 3.3),
      ),
    ).toBeLessThan(1e-7);
    expect(Array.from(fields.gap, Number.isNaN)).toEqual([true, false, false, false]);
    expect(distance(fields.later, x.fill((0.2501 + 0.5) / 2))).toBeLessThan(1e-7);
  });
});

eachOf(
  test,
  ENGINES.filter(([, precision]) => precision !== 'extended'),
  isGpu,
)('on the %s in %s a flood has its maps', async (backend, precision) => {
  const solver = await started(parseCase(FLOOD + table(OF_FLOOD)), backend, { precision });
  const wanted = { ...OF_FLOOD, h_max: ['greatest', 'h'] };
  const { expected, snapshots } = await follow(solver, wanted, 30);
  for (const name of Object.keys(wanted))
    expectSame(snapshots[30].fields[name], expected[name], precision === 'double' ? 1e-12 : 1e-6, name);
});

describe('around a body, with steps that are taken again', () => {
  const text = `equation = "euler"
scheme = "gf2"
domain = { x = [0, 1], y = [0, 1] }
cells = 32
end_time = 0.1
parameters.gamma = "5/3"
define.clump = "hypot(x - 0.5, y - 0.5) < 0.15"
solid.where = "hypot(x - 0.15, y - 0.8) < 0.1"
initial = { rho = "clump ? 10 : 1", u = 0, v = "3 * clump", p = 0.6, dye = "clump" }`;
  const statistics = { spin: ['mean', 'vorticity + dye * x', 0.002], thinnest: ['least', 'rho'] };
  const problem = parseCase(text + table(statistics));
  const cuts = { cpu: { threads: 2, slabBytes: 2 ** 15 }, gpu: { bindingBytes: 64 * 1024 } };

  test.each(['cpu', 'gpu'])(
    'the %s gives the same bits in slabs or bands, and after a restart',
    SLOW,
    async (backend) => {
      const options = { precision: 'single', tune: false };
      const whole = await started(problem, backend, options);
      const { expected, snapshots } = await follow(whole, statistics, 20);
      expect(whole.retakenSteps).toBeGreaterThan(0);
      for (const name of Object.keys(statistics))
        expectSame(snapshots[20].fields[name], expected[name], 1e-5, name);

      expect(planLayout(problem, 'two-pass', cuts.gpu.bindingBytes).bands.length).toBeGreaterThan(1);
      const broken = await started(problem, backend, options);
      await broken.advanceSteps(7);
      const saved = await checkpointOf(broken, text + table(statistics));
      const cut = await resumeFrom(saved, { backend, device, ...options, ...cuts[backend] });
      onTestFinished(() => cut.destroy());
      await cut.advanceSteps(13);
      expect(await cut.snapshot()).toEqual(snapshots[20]);
    },
  );
});

test('the mean of an oscillation is right after a million steps in single', SLOW, async () => {
  const problem = parseCase(`equation = "acoustics"
scheme = "gf"
domain = { x = [0, 1], y = [0, 1] }
cells = [4, 1]
dt = 1e-3
end_time = 1000
initial = { u = 1, v = 0, p = 0 }
statistic = { wave = "mean(u * (x + sin(3 * t + x))^2)", lit = "duration(u > 0)" }`);
  const { x, steps, fields } = await solve(problem, 'cpu', { precision: 'single', threads: 1 });
  const integral = (at, phase) =>
    (at * at + 0.5) * phase - 2 * at * Math.cos(phase) - Math.sin(2 * phase) / 4;
  expect(steps).toBeGreaterThanOrEqual(1e6);
  expect(
    distance(
      fields.wave,
      x.map((at) => (integral(at, 3000 + at) - integral(at, at)) / 3000),
    ),
  ).toBeLessThan(1e-6);
  expect(distance(fields.lit, x.fill(1000))).toBeLessThan(1e-4);
});

test("a dam break arrives at Ritter's time", async () => {
  const problem = parseCase(`equation = "shallow-water"
scheme = "gf2"
domain = { x = [-5, 5], y = [0, 1] }
cells = [800, 1]
end_time = 1
physics.dry_depth = 1e-5
initial = { h = "x < 0 ? 1 : 0", u = 0, v = 0 }
boundary = { left = "wall", right = "extrapolate" }
statistic = { arrival = "first(h > 0.1)", wet = "duration(h > 0.1)" }`);
  const { x, fields } = await solve(problem, 'cpu', { precision: 'single', threads: 1 });
  // The depth h travels at 2√(gH) − 3√(gh).
  const speed = Math.sqrt(problem.parameters.gravity) * (2 - 3 * Math.sqrt(0.1));
  x.forEach((at, i) => {
    if (at < 0) expect(fields.arrival[i]).toBe(0);
    else if (at > speed + 0.05) expect([fields.arrival[i], fields.wet[i]]).toEqual([NaN, 0]);
    else if (at < speed - 0.05) {
      expect(Math.abs(fields.arrival[i] - at / speed)).toBeLessThan(0.01);
      expect(Math.abs(fields.wet[i] - (1 - at / speed))).toBeLessThan(0.01);
    }
  });
});

test('monitors and pictures leave out the cells that are not reached, without a note', async () => {
  const problem = parseCase(`${FLOOD}
field.minutes = "arrival / 60"
[monitor]
latest = "maximum(minutes)"
early = "integral(arrival < 0.2)"
far = "at(arrival, 9, 0.5)"
twice = "2 * far"
peak = "at(fastest, 0.8, 0.5)"
none = "minimum(never)"
volume = "integral(usual)"
${table({ ...OF_FLOOD, never: ['first', 'h > 9'] })}`);
  const solver = await started(problem, 'cpu');
  expect((await solver.diagnostics()).monitors.volume).toBeNaN();
  await solver.advanceTo(0.4);
  const [{ monitors, integrals }, snapshot] = [await solver.diagnostics(), await solver.snapshot()];
  const reached = snapshot.fields.arrival.filter((time) => time >= 0);
  expect(monitors).toMatchObject({ latest: largest(reached) / 60, far: NaN, twice: NaN, none: NaN });
  expect(monitors.early).toBeCloseTo(0.2 * reached.filter((time) => time < 0.2).length, 12);
  expect(monitors.volume).toBeCloseTo(integrals.h, 6);
  expect(solver.notes).toEqual([]);

  await solver.setState({ h: 'x < 0.8 ? 1 : 0' });
  expect((await solver.diagnostics()).monitors.peak).toBe(monitors.peak);
  const { land } = shownValues(problem, await solver.snapshot(), 'minutes');
  expect(Array.from(land, isLand)).toEqual(Array.from(snapshot.fields.arrival, Number.isNaN));
});

test.each(['single', 'double'])(
  'in %s a new state is one more sample, and a value replaces what was gathered',
  async (precision) => {
    const solver = await started(parseCase(FLOOD + table(OF_FLOOD)), 'cpu', { precision });
    await solver.advanceTo(0.2);
    const { fields: before } = await solver.snapshot();
    await solver.setState(before);
    await solver.setState({ h: 'x > 9 ? 2 : 0', u: 0 });
    const { fields } = await solver.snapshot();
    for (const name of ['fastest', 'usual', 'flooded']) expectSame(fields[name], before[name], 1e-6, name);
    expect([before.arrival[24], fields.arrival[0]]).toEqual([NaN, 0]);
    expect(fields.arrival[24]).toBeCloseTo(0.2, 6);
    expect(fields.level[24]).toBeCloseTo(102.49, 5);

    await solver.setState({ arrival: NaN, fastest: 0, flooded: 0, usual: 3 });
    await solver.advanceTo(0.35);
    const { fields: after } = await solver.snapshot();
    expect([after.arrival[0], after.fastest[0], after.flooded[0]]).toEqual([NaN, 0, 0]);
    expect(after.flooded[24]).toBeCloseTo(0.15, 6);
    expect(after.usual[0]).toBeCloseTo(1.5, 6);
    await expect(solver.setState({ level: Infinity })).rejects.toThrow('the value is Infinity');
  },
);

test('a perturbation is a sample, and a wet case may ask for h_max', async () => {
  const { fields } = await solve(
    parseCase(`equation = "shallow-water"
domain = { x = [0, 1], y = [0, 1] }
cells = [9, 1]
end_time = 0.1
initial = { h = 1, u = 0, v = 0 }
perturbation = { time = 0, h = "abs(x - 0.5) < 0.05" }
statistic = { top = "greatest(h)", h_max = "greatest(h)" }`),
  );
  expect(fields.top[4]).toBeCloseTo(2, 12);
  expect(fields.h_max[3]).toBeGreaterThan(1.1);
  expect(fields.h_max[3]).toBeCloseTo(fields.top[3], 12);
});

test('a statistic has the unit of its field, or of the time', () => {
  const problem = parseCase(
    `${FLOOD}\nparameters.gravity = 9.81${table({ ...OF_FLOOD, square: ['mean', 'h^2'] })}`,
  );
  const units = ['level', 'fastest', 'arrival', 'square'].map((name) => unitOf(problem, name));
  expect(units).toEqual(['m', 'm s-1', 's', undefined]);
});

test("the names of the kinds stay free for a case's own use", () => {
  const names = 'parameters = { mean = 2, least = 1 }\ndefine.first = "x"\nfield.duration = "mean * first"';
  const problem = parseCase(`${FLOOD}\n${names}\nstatistic.greatest = "mean(duration + mean, least)"`);
  expect(problem.statistics).toEqual([{ name: 'greatest', kind: 'mean', start: 1 }]);
});

test.each([
  ['statistic.s = "2 * mean(h)"', 'with nothing around it'],
  ['statistic.s = "mean(h, 1, 2)"', 'an optional start time, not 3 arguments'],
  ['statistic.s = "mean(h, x)"', 'the start time cannot depend on x'],
  ['statistic.s = "mean(h, -1)"', 'not negative'],
  ['statistic.s = "greatest(mean(h))"', 'cannot stand inside another statistic'],
  ['statistic.s = "mean(f)"\nfield.f = "s + 1"', 'f reads s: a statistic cannot read the statistic s'],
  ['statistic.s = "first(h_max > 1)"', 'cannot read the statistic h_max'],
  ['statistic.s = "mean(h)"\nsource.hu = "s"', 'a source cannot depend on s'],
  ['statistic.s = "mean(h)"\ndefine.d = "s"', 's is a field'],
  ['statistic.s = "mean(h)"\nfield.s = 1', 'already taken'],
  ['statistic.speed = "mean(speed)"', 'is a built-in field'],
  ['statistic.h_max = "greatest(h, 5)"', 'is a built-in field'],
])('%j is refused', (lines, reason) => {
  expect(() => parseCase(`${FLOOD}\n${lines}`)).toThrow(reason);
});
