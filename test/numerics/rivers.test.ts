// What comes in through a side, against the exact volume, and the budget that accounts for it.

import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createSimulation, loadCase, parseCase } from '../../src/node/index.js';
import { describeDischarges } from '../../src/model/messages/rivers.js';
import { SCHEME_NAMES } from '../../src/model/schemes.js';
import { resumeFrom } from '../../src/simulation/checkpoint/reader.js';
import { probeProblem } from '../../src/simulation/cross-check/matrix.js';
import { checkpointOf } from '../support/checkpoint.js';
import { distance, expectWithin, largest, smallest } from '../support/numbers.js';
import { eachOf, isGpu, SLOW, slowIf } from '../support/slow.js';
import { device, solve, start } from '../support/solve.js';

const ENGINES = [
  ['reference', 'double', 1e-10],
  ['cpu', 'double', 1e-10],
  ['cpu', 'single', 1e-4],
  ['gpu', 'single', 1e-4],
];

const channel = (length, cells, more, options) =>
  loadCase(
    { equation: 'shallow-water', domain: { x: [0, length], y: [0, 1] }, cells: [cells, 1], ...more },
    options,
  );
const still = (h) => ({ h, u: 0, v: 0 });
const DRYING = { manning: 0.03, dry_depth: 1e-4 };

const steepChannel = (value, options) =>
  channel(
    1000,
    50,
    {
      end_time: 600,
      physics: DRYING,
      bed: { b: '0.05 * (1000 - x)' },
      initial: still(0.1),
      boundary: { left: { kind: 'discharge', value }, right: 'wall' },
    },
    options,
  );

const outlet = (right) =>
  channel(2000, 100, {
    end_time: 12000,
    physics: DRYING,
    bed: { b: '0.001 * (2000 - x)' },
    initial: still(1.469),
    boundary: { left: { kind: 'discharge', value: 2 }, right },
  });

/** A rough valley that falls away from `side`. Its stream is 4 of the side's 12 cells wide. */
function valley(side, value, more = {}) {
  const [along, across] = side === 'left' || side === 'right' ? ['x', 'y'] : ['y', 'x'];
  const fall = side === 'left' || side === 'bottom' ? `(60 - ${along})` : along;
  return loadCase({
    equation: 'shallow-water',
    domain: { [along]: [0, 60], [across]: [-6, 6] },
    cells: along === 'x' ? [20, 12] : [12, 20],
    end_time: 30,
    physics: DRYING,
    bed: { b: `0.1 * ${fall} + 0.05 * ${across}^2 + 0.05 * random(x, y, 1)` },
    initial: { ...still(`abs(${across}) < 2 ? 0.1 : 0`), dye: 1 },
    boundary: { all: 'wall', [side]: { kind: 'discharge', value } },
    ...more,
  });
}

function expectGain({ before, after }, volume, share) {
  expectWithin(after.integrals.h - before.integrals.h, volume, share);
  const { inflow, remainder } = after.waterBudget;
  expectWithin(inflow.left + inflow.right + inflow.bottom + inflow.top, volume, share);
  expect(Math.abs(remainder)).toBeLessThan(share * Math.abs(volume));
}

eachOf(
  describe,
  ENGINES,
  isGpu,
)('on the %s in %s', (backend, precision, share) => {
  const run = (problem) => solve(problem, backend, { precision });

  test('a discharge lets in its volume on a steep bed', async () => {
    expectGain(await run(steepChannel(0.2)), 120, share);
  });

  test('so does a hydrograph, as a formula with a jump and as a series', async () => {
    const formula = 't < 433.3 ? 0.3 * sin(pi * t / 500) : 0';
    const exact = ((0.3 * 500) / Math.PI) * (1 - Math.cos((Math.PI * 433.3) / 500));
    expectGain(await run(steepChannel(formula)), exact, share);
    const readFile = () => new TextEncoder().encode('0,0\n100.1,0.5\n100.2,3\n100.3,0.5\n333,0\n600,0');
    const series = channel(
      100,
      20,
      {
        end_time: 400,
        initial: still(1),
        boundary: { left: 'wall', right: { kind: 'discharge', file: 'q.csv' } },
      },
      { readFile },
    );
    expectGain(await run(series), 0.25 * 100.1 + 0.35 + 0.25 * 232.7, share);
  });

  for (const side of ['left', 'right', 'bottom', 'top']) {
    const isSlow = backend !== 'cpu' && side !== 'top';
    test(
      `so does the ${side} side between dry banks, and its dye comes in with it`,
      slowIf(isSlow),
      async () => {
        const result = await run(valley(side, '0.2 + 0.01 * t'));
        expectGain(result, 4 * 10.5, share);
        expectWithin(result.after.integrals.hdye, result.after.integrals.h, share);
        expect(smallest(result.fields.h)).toBeGreaterThanOrEqual(0);
      },
    );
  }

  test.each(['gf', 'fv1', 'fv2'])('under %s a negative discharge takes out its volume', async (scheme) => {
    const boundary = { left: { kind: 'discharge', value: '-0.01 * t' }, right: 'wall' };
    expectGain(await run(channel(100, 20, { scheme, end_time: 40, initial: still(1), boundary })), -8, share);
  });

  test('a slope boundary lets a river out at its normal depth', slowIf(backend !== 'cpu'), async () => {
    const { fields, after } = await run(outlet({ kind: 'slope', value: 0.001 }));
    const normal = ((2 * 0.03) / Math.sqrt(0.001)) ** 0.6;
    for (const depth of [smallest(fields.h), largest(fields.h)]) expectWithin(depth, normal, 1e-3);
    expect(Math.abs(after.waterBudget.remainder)).toBeLessThan(share * after.waterBudget.inflow.left);
  });
});

eachOf(
  test,
  [
    ['cpu', 0.9],
    ['cpu', 0.45],
    ['cpu', 0.1],
    ['gpu', 0.45],
  ],
  isGpu,
)('on the %s at cfl %f, a level of 1 over dry land runs up to 2.25', async (backend, cfl) => {
  const problem = channel(300, 300, {
    cfl,
    end_time: 120,
    physics: { manning: 0.02, dry_depth: 1e-4 },
    bed: { b: 'x < 50 ? 0 : 0.05 * (x - 50)' },
    initial: { eta: 0.001, u: 0, v: 0 },
    boundary: { left: { kind: 'level', value: 1 }, right: 'wall' },
    monitor: { runup: 'maximum(h_max > 0.01 ? b : 0)' },
  });
  expectWithin((await solve(problem, backend)).after.monitors.runup, 2.25, 0.02);
});

describe.each(SCHEME_NAMES)('under %s the budget closes over every kind of side', (scheme) => {
  const sides = { left: 'fixed', right: 'outflow', bottom: 'extrapolate', top: 'wall' };
  const problem = probeProblem('shallow-water', sides, { scheme, cells: [21, 22] });
  test.each([
    ['cpu', { threads: 2 }, 1e-13],
    ['gpu', { bindingBytes: 44 * 1024 }, 1e-6],
  ])('on the %s with %j', async (backend, options, roundOff) => {
    const [expected, found] = await Promise.all(
      [solve(problem, 'reference', { steps: 12 }), solve(problem, backend, { ...options, steps: 12 })].map(
        async (run) => (await run).after.waterBudget,
      ),
    );
    expect(Math.abs(expected.remainder)).toBeLessThan(1e-13);
    expect(Math.abs(found.remainder)).toBeLessThan(roundOff);
    for (const side of ['left', 'right', 'bottom'])
      expectWithin(found.inflow[side], expected.inflow[side], 1e3 * roundOff);
  });
});

const POND = `equation = "shallow-water"
scheme = "gf2"
cfl = 8
domain = { x = [0, 10], y = [0, 2] }
cells = [20, 3]
end_time = 2
initial = { h = "x < 3 ? 2 : 0.01", u = 0, v = 0 }
boundary = { left = { kind = "discharge", value = 1 }, right = "extrapolate" }
perturbation = { time = 0.9, h = 0.5 }`;

test.each(['cpu', 'gpu'])(
  'on the %s it counts a retaken step once, a perturbation, and both parts of a resumed run',
  async (backend) => {
    const solver = await start(parseCase(POND), backend, { precision: 'single' });
    onTestFinished(() => solver.destroy());
    await solver.advanceTo(1);
    const checkpoint = await checkpointOf(solver, POND);
    const resumed = await resumeFrom(checkpoint, { backend, device });
    onTestFinished(() => resumed.destroy());
    await resumed.advanceTo(1.5);
    expect(resumed.retakenSteps).toBeGreaterThan(0);
    expect((await resumed.diagnostics()).waterBudget).toMatchObject({
      since: 0,
      start: expect.closeTo(12.14, 4),
      inflow: { left: expect.closeTo(3, 5), bottom: 0, top: 0 },
      added: expect.closeTo(10, 4),
      remainder: expect.closeTo(0, 4),
    });
  },
);

async function notesOf(problem, time = 0) {
  const simulation = await createSimulation(problem, { backend: 'cpu', onNote() {} });
  await simulation.advanceTo(time);
  simulation.destroy();
  return simulation.notes;
}

test('an open side that dams a river gets a note, and one that starts with its flow gets none', async () => {
  expect(await notesOf(outlet('open'))).toEqual([
    expect.stringMatching(/right boundary is open.* dam .*"slope"/),
  ]);
  expect(await notesOf(loadCase('macdonald-channel'))).toEqual([]);
});

test('so does a stream that is shallower than the steps of its bed, unless land can fall dry', async () => {
  const stream = (dry_depth) =>
    channel(400, 40, {
      end_time: 60,
      physics: { manning: 0.03, dry_depth },
      bed: { b: '0.02 * (400 - x)' },
      initial: { h: 0.3, hu: 0.63, v: 0 },
      boundary: { left: { kind: 'discharge', value: 0.63 }, right: { kind: 'slope', value: 0.02 } },
    });
  expect(await notesOf(stream(0), 60)).toEqual([
    expect.stringMatching(/bed drops by more than half the depth.*set dry_depth/),
  ]);
  expect(await notesOf(stream(1e-4), 60)).toEqual([]);
});

test('a discharge that takes out more than there is stops the run, and says so', async () => {
  const boundary = { left: { kind: 'discharge', value: -5 }, right: 'wall' };
  const problem = channel(100, 20, { end_time: 40, physics: DRYING, initial: still(1), boundary });
  await expect(solve(problem)).rejects.toThrow(/may take out more water than reaches it/);
});

test('the ground falls behind a slope side in a case without a bed, as in one whose bed is 0', async () => {
  const pond = { end_time: 20, physics: DRYING, initial: still(1) };
  const boundary = { left: 'wall', right: { kind: 'slope', value: 0.002 } };
  const flat = await solve(channel(50, 10, { ...pond, boundary, bed: { b: 0 } }, { scheme: 'gf' }));
  for (const backend of ['reference', 'cpu']) {
    const { fields } = await solve(channel(50, 10, { ...pond, boundary }, { scheme: 'gf' }), backend);
    expect(distance(fields.hu, flat.fields.hu), backend).toBeLessThan(1e-12);
  }
});

test('a slope side needs friction, and a positive slope', async () => {
  const boundary = { left: 'wall', right: { kind: 'slope', value: 0.001 } };
  expect(() => channel(1, 4, { end_time: 1, initial: still(1), boundary })).toThrow(/needs manning/);
  await expect(solve(outlet({ kind: 'slope', value: -0.001 }))).rejects.toThrow(
    /slope is -0.001 .* must be positive/,
  );
});

test('a discharge side says its width and its total, and names [inlet] where it shares that badly or is dry', async () => {
  const flood = (h) => valley('left', '0.2 + 0.01 * t', { initial: still(h) });
  const solver = await start(flood('abs(y) < 2 ? 0.1 : 0'), 'reference');
  solver.destroy();
  expect(describeDischarges(solver.problem, solver.engine.bed)).toEqual([
    expect.stringMatching(/left boundary .* width of 4, .* total of 0.8 to 2\./),
  ]);
  expect(solver.notes).toEqual([]);
  expect(await notesOf(flood('abs(y) < 2 ? 2.3 : 0.3'))).toEqual([
    expect.stringMatching(/from 0.3 to 2.3.*\[inlet\]/),
  ]);
  await expect(start(flood(0), 'reference')).rejects.toThrow(/has none.*\[inlet\]/);
});

test(
  "the tutorial's river starts dry, and settles at its normal depth with the volumes on the page",
  SLOW,
  async () => {
    const page = readFileSync(new URL('../../docs/coasts.md', import.meta.url), 'utf8');
    const printed = (label) => Number(new RegExp(`^${label} +(\\S+)$`, 'm').exec(page)[1]);
    const { before, after } = await solve(parseCase(/^title = "A straight river"[^`]*/m.exec(page)[0]));
    expect(before.integrals.h).toBe(0);
    expectWithin(after.monitors.depth, ((2 * 0.03) / Math.sqrt(0.001)) ** 0.6, 1e-4);
    expectWithin(after.monitors.outflow, 100, 1e-4);
    expectWithin(after.waterBudget.inlets.river, printed('inlet river'), 1e-10);
    expectWithin(after.waterBudget.end, printed('at the end'), 1e-4);
  },
);
