// Monitors that the CPU compiles, against the host's closures on the same state.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellArea } from '../../src/model/grid.js';
import { fieldRecipes } from '../../src/model/observing/derived.js';
import { loadCase } from '../../src/node/index.js';
import { measureRow } from '../../src/simulation/measuring/monitors.js';
import { Solver } from '../../src/simulation/solver.js';
import { expressionsOf, variantsOf } from '../support/expressions.js';
import { eachOf } from '../support/slow.js';

const start = (definition, options) => Solver.create(loadCase(definition), { backend: 'cpu', ...options });

const onHost = ({ problem, engine, unperturbed }) =>
  measureRow({ problem, unperturbed, engine: Object.create(engine, { measure: { value: undefined } }) });

/** The totals, and each monitor that the program vouches for. */
async function compiled({ problem, engine }) {
  const { totals, results } = await engine.measure();
  const monitors = {};
  for (const {
    name,
    reductions: [reduction],
  } of problem.monitors)
    if (results.has(reduction))
      monitors[name] = results.get(reduction) * (reduction.kind === 'integral' ? cellArea(problem.grid) : 1);
  return { monitors, totals };
}

const SQUARE = { domain: { x: [0, 1], y: [0, 1] }, cells: [7, 37], end_time: 1 };
const GAS = {
  ...SQUARE,
  equation: 'euler',
  initial: {
    rho: '1 + x * y',
    u: 'cos(3 * y + x)',
    v: 'x * x - y',
    p: '1e4 + x',
    dye: 'max(0, sin(7 * x * y))',
  },
};
const WATER = { ...SQUARE, equation: 'shallow-water', boundary: { all: 'wall' } };
const FLOWS = [
  ['a periodic gas with a dye', GAS],
  ['a gas in one row', { ...GAS, cells: [9, 1], boundary: { all: 'extrapolate' } }],
  ['a lake', { ...WATER, bed: { b: '20 + x * y' }, initial: { eta: '23 + 0.1 * y', u: 'y', v: 'x * x' } }],
  [
    'a shore',
    {
      ...WATER,
      bed: { b: '20 + x - 0.2 * sin(9 * y)' },
      initial: { eta: '20.5 + 0.1 * y', u: 'y', v: 'x', dye: 'x' },
    },
  ],
  [
    'a dry floor',
    { ...WATER, physics: { dry_depth: 1e-3 }, initial: { h: 'y < 0.5 ? 0.3 + x : 0', u: 'y', v: 0 } },
  ],
];

test.each(FLOWS.flatMap((flow) => ['single', 'double'].map((precision) => flow.toSpliced(1, 0, precision))))(
  'every field and total of %s in %s',
  async (_, precision, definition) => {
    const names = [...fieldRecipes(loadCase(definition)).keys()];
    const monitor = Object.fromEntries(
      names.flatMap((name) => [
        [`weighted_${name}`, `integral(abs(${name}) * exp(x + t) * (2 + sin(9 * y)))`],
        [`zeros_${name}`, `integral(${name} == 0)`],
        [`largest_${name}`, `maximum(${name})`],
      ]),
    );
    const solver = await start({ ...definition, monitor }, { precision });
    await solver.advanceSteps(3);
    const [found, expected] = [await compiled(solver), await onHost(solver)];
    solver.destroy();
    const isClose = (value) =>
      expect.toSatisfy((other) => Math.abs(other - value) <= 1e-14 * Math.abs(value));
    const closeTo = (values) =>
      Object.fromEntries(Object.entries(values).map(([name, value]) => [name, isClose(value)]));
    const { kinetic, dye } = expected.totals;
    expect(found).toEqual({
      monitors: closeTo(expected.monitors),
      totals: {
        ...expected.totals,
        kinetic: kinetic.map(isClose),
        dye: dye && { ...dye, hidden: isClose(dye.hidden) },
      },
    });
  },
);

test('threads, slabs and earlier rows change no bit, and the host takes over what the program lacks', async () => {
  const forHost = {
    noise: 'integral(random(x, y, 0) * rho)',
    change: 'maximum(delta_rho)',
    undefined: 'integral(0 * log(v))',
    infinite: 'minimum(log(dye))',
    large: `integral(${'erf('.repeat(101)}u${')'.repeat(101)})`,
    gauge: 'at(u, 0.5, 0.25)',
  };
  const monitor = { enstrophy: 'integral(vorticity^2)', peak: 'maximum(mach * cos(y - t))', ...forHost };
  const definition = { ...GAS, cells: [65, 64], perturbation: { time: 0, rho: '0.1 * x' }, monitor };
  const solvers = [
    await start(definition, { threads: 1 }),
    await start(definition, { threads: 2, slabBytes: 2 ** 17 }),
  ];
  await solvers[0].engine.measure();
  for (const solver of solvers) await solver.advanceSteps(2);
  const [one, two] = [await solvers[0].diagnostics(), await solvers[1].diagnostics()];
  const [{ monitors: vouched }, { monitors: expected }] = [
    await compiled(solvers[0]),
    await onHost(solvers[0]),
  ];
  for (const solver of solvers) solver.destroy();
  expect(two).toEqual(one);
  expect(Object.keys(vouched)).toEqual(['enstrophy', 'peak']);
  expect(one.monitors).toEqual({ ...expected, ...vouched });
  expect(one.monitors).toMatchObject({ undefined: NaN, infinite: -Infinity });
});

const NUMBERS = [0, 1, -1, 2, 3, 0.5, -2.5, 0.1, 7, 30, 720, 1e-170, 1e160];
/** What a function may be off by: 256 ULP, which a power needs where its result is far from 1. */
const SLACK = 2 ** -44;

eachOf(
  test,
  [300, 3000],
  (count) => count > 300,
)('%i random expressions are right to rounding, or left to the host', async (count) => {
  const EACH = 20;
  const expressions = fc.sample(
    fc.noBias(expressionsOf(3, ['u', 'u', 'u', 'v', 'v', 'p', 'x', 'y'], NUMBERS)),
    { seed: 31, numRuns: count },
  );
  let [finite, vouched] = [0, 0];
  for (let first = 0; first < expressions.length; first += EACH) {
    const kindOf = (n) => ['integral', 'maximum', 'minimum'][n % 3];
    const variants = expressions
      .slice(first, first + EACH)
      .map((write, n) => variantsOf(write, SLACK).map((text) => `${kindOf(n)}(${text})`));
    const caseOf = (texts) => ({
      ...SQUARE,
      equation: 'acoustics',
      cells: [3, 1],
      define: { r: `2 * random(x, y, ${first}) - 1` },
      initial: { u: `${1 + (first % 3) ** 3} * r`, v: 'floor(3 * r + 1.5)', p: 'exp(12 * r)' },
      monitor: Object.fromEntries(texts.map((text, n) => [`m${n}`, text])),
    });
    const solver = await start(caseOf(variants.map(([text]) => text)));
    const { monitors } = await compiled(solver);
    const all = Object.values(
      (await onHost({ problem: loadCase(caseOf(variants.flat())), engine: solver.engine })).monitors,
    );
    solver.destroy();
    variants.forEach(([text, ...others], n) => {
      const [expected, ...blurred] = all.splice(0, 1 + others.length);
      finite += Number(Number.isFinite(expected));
      if (!(`m${n}` in monitors)) return;
      // NaN where rounding alone decides whether it is defined.
      const spread = Math.max(...blurred.map((value) => Math.abs(value - expected)));
      if (Math.abs(monitors[`m${n}`] - expected) > spread || ![expected, ...blurred].some(Number.isFinite))
        expect.fail(`${text} is ${monitors[`m${n}`]}, and on the host ${expected}`);
      vouched++;
    });
  }
  expect(vouched / finite).toBeGreaterThan(0.85);
});
